// SESSIONS=500 node test/auction/decisions.test.js for a long run.
import t from 'tap';
import { clear, replay, replayDecisions } from '../../dist/index.js';
import { generateSession } from '../support/generator/session.js';
import { hardDay } from '../support/hard-day.js';
import { block, buy, complex, day, flexible, line, MAX, pricedAt, region, sell } from '../support/orders.js';
import { range } from '../support/random.js';
import { released, releasedWithRestrictions } from '../support/released.js';
import { shuffleSession } from '../support/shuffle.js';

const seeds = range(Number(process.env.SESSIONS ?? 30), 1);
t.setTimeout(Math.max(300_000, 5000 * seeds.length));

const mismatch = (message) => ({ code: 'replay-mismatch', message });
const asVersion1 = ({ decisions: _, ...audit }) => ({ ...audit, formatVersion: 1 });
const ref = (id) => ({ nemo: 'N1', zone: 'A', id });

async function stored(session, options) {
  const { result, resultJson, audit } = await clear(session, { threads: 1, ...options });
  return JSON.parse(JSON.stringify({ result, resultJson, audit }));
}

const halfHourly = { A: { mtuMinutes: 30, maxPrice: 1000 }, B: { mtuMinutes: 30 } };
const DAYS = {
  'every product': [
    day({
      A: [
        ...pricedAt('A', [40, 80]),
        block('in', 'buy', 30, [10], { loop: 'battery' }),
        block('out', 'sell', 65, [10], { firstPeriod: 2, loop: 'battery' }),
        block('dear', 'sell', 90, [10]),
        flexible('when', 'sell', 30, 10, { periods: [1, 2] }),
        complex('plant', 'sell', [[[20, 10]], [[20, 15]]], { fixedTerm: 100, variableTerm: 30 }),
      ],
    }),
    {
      blocks: { length: 2 },
      flexibleOrders: [{ ...ref('when'), period: 2 }],
      complexOrders: [{ ...ref('plant'), provisionalMatched: [10, 15, 0] }],
      localMatchingYielded: false,
    },
  ],
  'a minimum stable flow': [
    day(
      { A: pricedAt('A', [10, 50]), B: pricedAt('B', [50, 10]) },
      { lines: [line('A', 'B', 90, { minStableFlow: 50 })] },
    ),
    { stableFlows: [{ kind: 'line', id: 'AB', states: ['forward', 'backward', 'idle'] }] },
  ],
  'a lossy line at negative prices': [
    day(
      { A: pricedAt('A', [-100]), B: pricedAt('B', [-100]) },
      { lines: [line('A', 'B', 50, { backward: 90, loss: 0.1 })] },
    ),
    { lossyLines: [{ id: 'AB', states: ['backward', 'idle'] }] },
  ],
  'a forced exchange': [
    day(
      { A: [buy('d', [[MAX, 80]]), sell('s', [[10, 100]])], B: [buy('b', [[50, 100]])] },
      { lines: [line('A', 'B', 100, { backward: [-50, ...new Array(23).fill(0)] })] },
    ),
    { localMatchingYielded: true },
  ],
  'curtailment shared at a cost': [
    day(
      { A: [buy('a', [[MAX, 200]])], B: [buy('b', [[MAX, 200]])], S: [sell('s', [[10, 1000]])] },
      { flowBased: [region(['A', 'B', 'S'], [[15, { A: -0.1, B: -0.4 }]])] },
    ),
    { restrictions: [{ kind: 'price-taking', of: ['A', 'buy'], period: 1, min: Number }] },
  ],
  'a coarser curve withdrawn': [
    day(
      { A: [sell('hour', [[800, 50]], { mtuMinutes: 60 })], B: pricedAt('B', [3000, 20]) },
      { zones: halfHourly, lines: [line('A', 'B', 100)] },
    ),
    { restrictions: [{ kind: 'coarse-curves', of: ['A', 'sell', '60'], period: 1, max: Number }] },
  ],
  'an intuitive region': [
    day(
      {
        A: [sell('a', [[10, 1000]])],
        B: [sell('b', [[120, 1000]])],
        C: [sell('c', [[100, 1000]]), buy('d', [[MAX, 600]])],
      },
      { flowBased: [region(['A', 'B', 'C'], [[100, { A: 0.5, B: -0.5 }]], { mode: 'intuitive' })] },
    ),
    { restrictions: [{ period: 1, max: Number }], intuitiveBorders: [{}, { from: 'A', to: 'C', states: ['forward'] }] },
  ],
};

for (const [name, [session, decisions]] of Object.entries(DAYS)) {
  t.test(`${name}: the decisions are named, and give the same bytes`, async (t) => {
    const { result, resultJson, audit } = await stored(session);
    t.match(audit, { formatVersion: 2, decisions: { ...decisions, welfare: result.welfare.total } });
    t.hasStrict(await replayDecisions(shuffleSession(session, 1), audit), { resultJson, sameBytes: true });
    t.hasStrict(await replayDecisions(session, asVersion1(audit), result), { resultJson, sameBytes: true });
  });
}

t.test('generated sessions are re-created from their trails', async (t) => {
  const same = [];
  for (const seed of seeds) {
    const { session } = generateSession(seed);
    const cleared = await stored(session, { gapEur: 1e9 }).catch((error) => {
      if (error.name !== 'ClearingError') throw error;
    });
    if (cleared) same.push((await replayDecisions(session, cleared.audit, cleared.result)).sameBytes);
  }
  const count = same.filter(Boolean).length;
  t.ok(count > 0.85 * same.length, `${count} of ${same.length} to the same bytes`);
});

t.test('a result that is not the best stays as it was, with its bound', async (t) => {
  const { audit } = await stored(hardDay());
  const blocks = [{ ...ref('first'), provisionalRatio: 1 }];
  const decisions = { ...audit.decisions, blocks, welfare: 5200, upperBound: 8000 };
  t.hasStrict(await replayDecisions(hardDay(), { ...audit, decisions }), {
    sameBytes: false,
    result: { status: 'feasible', welfare: { total: 5200, upperBound: 8000 } },
  });
});

t.test('decisions that were changed are found out', async (t) => {
  const { audit } = await stored(hardDay());
  const having = (changes) => ({ ...audit, decisions: { ...audit.decisions, ...changes } });
  const accepting = (...ids) => having({ blocks: ids.map((id) => ({ ...ref(id), provisionalRatio: 1 })) });
  await t.rejects(replayDecisions(hardDay(), accepting('first')), mismatch(/welfare was 7855 EUR, and is 5200 EUR/));
  await t.rejects(replayDecisions(hardDay(), accepting('first', 'second')), mismatch(/no solution with valid prices/));
  await t.rejects(replay(hardDay(), accepting('first')), mismatch(/final decisions/));
  for (const [trail, pointer] of [
    [accepting('second', 'fourth'), '/decisions/blocks/1'],
    [
      having({ stableFlows: [{ kind: 'line', id: 'L', states: ['free', 'idle'] }] }),
      '/decisions/stableFlows/0/states/1',
    ],
    [having({ restrictions: [{ kind: 'line', of: ['L'], period: 1 }] }), '/decisions/restrictions/0'],
    [having({ intuitiveBorders: [{ region: 'R', from: 'A', to: 'B', states: [] }] }), '/decisions/intuitiveBorders/0'],
    [{ ...audit, decisions: undefined }, '/decisions'],
    [{ ...audit, formatVersion: 1 }, '/decisions'],
  ]) {
    await t.rejects(replayDecisions(hardDay(), trail), { name: 'InputError', problems: [{ pointer }] });
  }
});

t.test("release 0.1.0's day is re-created, and held to its result", async (t) => {
  const { session, result, resultJson, audit } = released();
  t.hasStrict(await replayDecisions(session, audit, result), { resultJson, sameBytes: true });
  await t.rejects(replay(session, audit), mismatch(/dayahead 0\.1\.0.*--decisions --result FILE/));
  await t.rejects(replayDecisions(session, audit), { name: 'InputError', message: /--result FILE/ });
  await t.rejects(replayDecisions(hardDay(), audit, result), mismatch(/not the session/));
  const moved = (field, by) => {
    const changed = structuredClone(result);
    changed.zones[0][field][5] += by;
    return replayDecisions(session, audit, changed);
  };
  for (const field of ['price', 'matchedBuy']) {
    await t.resolves(moved(field, 0.0009));
    await t.rejects(moved(field, 0.0011), mismatch(new RegExp(`/zones/0/${field}/5 is`)));
  }
  await t.rejects(moved('priceRounded', 0.01), mismatch(/priceRounded\/5 is/));
});

t.test("the restrictions that release 0.1.0's rules added are read off its results", async (t) => {
  for (const { name, session, result, audit } of releasedWithRestrictions())
    await t.resolves(replayDecisions(session, audit, result), name);
});

t.test(
  "no loop of exchanges, tie beyond a price limit or line at a price of 0 leaves a figure to the solver's path",
  async (t) => {
    for (const seed of [365, 434, 1472]) {
      const { session } = generateSession(seed, { more: true });
      if (seed === 434) {
        delete session.nationalPrices;
        for (const curve of session.orderBooks.flatMap(({ curves }) => curves)) delete curve.nationalPrice;
      }
      const { audit, result } = await stored(session, { publishNow: () => true });
      await t.resolves(replayDecisions(session, audit, result), `seed ${seed}`);
    }
  },
);
