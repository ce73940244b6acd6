// The local search and the tree, which only large sessions reach.
import t from 'tap';
import { clear, replay } from '../../dist/index.js';
import { europeSession } from '../../dist-bench/europe/session.js';
import { BEST_WELFARE_EUR, hardDay } from '../support/hard-day.js';
import { block, buy, day, sell } from '../support/orders.js';
import { range, seeded } from '../support/random.js';

/** Idle zones make the network count as large, and change nothing else. */
function padded(session) {
  const idle = range(11).map((k) => ({ id: `idle-${k}`, mtuMinutes: 15, minPrice: -500, maxPrice: 4000 }));
  return { ...session, zones: [...session.zones, ...idle] };
}

function blockBook(seed) {
  const random = seeded(seed);
  const steps = () => range(6).map(() => [random.integer(10, 90), random.integer(10, 40)]);
  const curves = [1, 2].flatMap((period) => [
    buy(`b${period}`, steps(), { period }),
    sell(`s${period}`, steps(), { period }),
  ]);
  const blocks = range(6).map((k) =>
    block(`k${k}`, random.pick(['buy', 'sell']), random.integer(35, 65), [
      random.integer(10, 70),
      random.integer(10, 70),
    ]),
  );
  return day({ A: [...curves, ...blocks] });
}

t.test('the tree proves the same optimum as the master problem', async (t) => {
  const { result, audit } = await clear(padded(hardDay()));
  t.match(result, { status: 'optimal', welfare: { total: BEST_WELFARE_EUR } });
  t.ok(audit.counts.node > 0 && !audit.counts['master-problem']);
  for (const seed of range(10)) {
    const [small, large] = [await clear(blockBook(seed)), await clear(padded(blockBook(seed)))];
    t.match(large.result, { status: 'optimal', welfare: { total: small.result.welfare.total } }, `seed ${seed}`);
  }
});

t.test('on a small Europe, the tree lowers the bound, and a stopped search replays', async (t) => {
  const session = europeSession({ mtu: 60, segments: 30, blocks: 1500, complex: 5, seed: 2 });
  let checkpoints = 35;
  const { result, resultJson, audit } = await clear(session, { publishNow: () => checkpoints-- <= 0 });
  const first = (kind) => audit.events.find((event) => event.kind === kind);
  t.equal(audit.stop.reason, 'publish-now');
  t.ok(audit.counts['local-search'] > 0);
  t.ok(result.welfare.upperBound < first('bound').upperBound - 1);
  t.equal(first('refused'), undefined);
  t.equal((await replay(session, audit)).resultJson, resultJson);
});
