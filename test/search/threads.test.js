import t from 'tap';
import { clear, replay } from '../../dist/index.js';
import { block, buy, day, line, sell } from '../support/orders.js';
import { range, seeded } from '../support/random.js';

t.setTimeout(300_000);

/** Three zones in a congested ring, with far more large blocks than a proof could go through. */
function ring() {
  const { integer, decimal, pick } = seeded('ring');
  const steps = (last) => [...range(12).map(() => [decimal(10, 110, 2), decimal(20, 90, 1)]), [last, 5000]];
  const ordersOf = (zone) => [
    ...range(8, 1).flatMap((period) => [
      sell(`s${period}`, steps(300), { period }),
      buy(`b${period}`, steps(-100), { period }),
    ]),
    ...range(60).map((k) => {
      const firstPeriod = integer(1, 6);
      const quantities = new Array(integer(2, 9 - firstPeriod)).fill(decimal(40, 400, 1));
      return block(`${zone}${k}`, pick(['sell', 'buy']), decimal(45, 75, 2), quantities, { firstPeriod });
    }),
  ];
  const lines = [line('A', 'B', 60), line('B', 'C', 60), line('C', 'A', 60)];
  return day({ A: ordersOf('A'), B: ordersOf('B'), C: ordersOf('C') }, { lines });
}

t.test('a search that a clock stops on three threads replays to the same bytes on one and on two', async (t) => {
  const { result, resultJson, audit } = await clear(ring(), { threads: 3, ...stoppingAfter(45) });
  const first = (kind) => audit.events.find((event) => event.kind === kind);
  t.equal(audit.stop.reason, 'time-limit');
  t.ok(result.welfare.total > first('incumbent').welfare + 1, 'the result has improved');
  t.ok(result.welfare.upperBound < first('bound').upperBound - 1, 'the bound has fallen');
  t.ok(
    audit.events.some(({ kind, detail }) => kind === 'branch' && /^Branched on/.test(detail)),
    'branching is logged',
  );
  for (const threads of [1, 2]) {
    const replayed = await replay(ring(), audit, { threads });
    t.equal(replayed.resultJson, resultJson, `${threads} threads`);
    t.same(replayed.audit.counts, audit.counts);
  }
});

/** A clock that runs on the search's own polls, and jumps past the limit some steps after the portfolio has begun. */
function stoppingAfter(steps) {
  let [ms, lastStep] = [0, Infinity];
  const onProgress = ({ phase, step }) => {
    if (phase === 'search') lastStep = Math.min(lastStep, step + steps);
    if (step > lastStep) ms += 1e12;
  };
  const now = () => {
    ms += 20;
    return ms;
  };
  return { timeLimitSeconds: 1e6, now, onProgress };
}
