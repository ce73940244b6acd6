import t from 'tap';
import { explain } from '../../dist/reports/explain/explain.js';
import { buy, day, pricedAt, region, sell } from '../support/orders.js';
import { outcomeOf, rowsOf } from '../support/reported-day.js';
import { cleared, pointersOf } from '../support/tamper.js';
import { worked } from '../support/worked.js';

const right = (from, to, forward, backward = 0) => ({ from, to, forward, backward });

const blend = (mw) =>
  day(
    {
      A: [sell('a', [[10, 300]])],
      B: [sell('b', [[30, 1000]])],
      C: [sell('c', [[100, 1000]]), buy('d', [[200, 600]])],
    },
    {
      flowBased: [
        region(
          ['A', 'B', 'C'],
          [
            [150, { A: 0.75, B: 0.25 }],
            [150, { A: 0.25, B: 0.75 }],
          ],
          { longTerm: [right('A', 'C', mw)] },
        ),
      ],
    },
  );

/** A at 10 and B at 50, with one constraint on A's exports. */
const pair = (ram, more, rest) =>
  day(
    { A: pricedAt('a', [10]), B: pricedAt('b', [50]) },
    { flowBased: [region(['A', 'B'], [[ram, { A: 1 }]], { longTerm: [right('A', 'B', 300)], ...more })], ...rest },
  );

worked('the two domains blend where they earn the same', blend(400), {
  alpha: { R: [0.4, 1] },
  longTerm: { AC: [240, 0] },
  positions: { A: [300], B: [60] },
  prices: { A: [58], B: [30], C: [100] },
  constraints: {
    'X1/1': { shadowPrice: 28, flow: 240, remainingMargin: -90 },
    'X2/1': { shadowPrice: 84, remainingMargin: 30 },
  },
  welfare: 91200,
});
worked('a right that earns less than the domain is not used', blend(200), {
  alpha: { R: [1] },
  longTerm: { AC: [0] },
  positions: { A: [150], B: [150] },
  prices: { A: [10], B: [30], C: [100] },
});
worked('one that earns more has all the weight', pair(100), {
  alpha: { R: [0] },
  longTerm: { AB: [300] },
  exchanges: { AB: [300] },
});
worked('a right may be written from its other end', pair(100, { longTerm: [right('B', 'A', 0, 300)] }), {
  longTerm: { BA: [-300] },
});
worked('RAM is net of the pre-existing flow', pair(400, { zeroBalanced: true, preExisting: { A: 250, B: -250 } }), {
  alpha: { R: [0] },
  positions: { A: [300] },
});
worked('a negative RAM forces nothing', pair(-100, { longTerm: [right('A', 'B', 0)] }), {
  alpha: { R: [0] },
  positions: { A: [0] },
});
worked('a RAM that stands for no limit', pair(1e9), { alpha: { R: [1] }, positions: { A: [500] } });
worked('a right that stands for no limit', pair(100, { longTerm: [right('A', 'B', 99999)] }), {
  alpha: { R: [1 - 400 / 99899] },
  positions: { A: [500] },
});
worked(
  "a decoupled zone's rights lapse",
  pair(100, {}, { zones: { B: { decouplable: true } }, decoupled: { zones: ['B'] } }),
  { alpha: { R: [1] }, longTerm: { AB: [0] }, positions: { A: [0] } },
);

const shut = [{ A: 1 }, { A: -1 }, { B: 1 }, { B: -1 }].map((ptdf) => [0, ptdf]);
const triangle = day(
  { A: [sell('a', [[10, 1000]])], B: [], C: [buy('c', [[80, 90]])] },
  {
    flowBased: [
      region(['A', 'B', 'C'], shut, { longTerm: [right('A', 'C', 100), right('A', 'B', 100), right('B', 'C', 100)] }),
    ],
  },
);
worked('alpha is as large as it can be, so both routes are full', triangle, {
  alpha: { R: [0.55] },
  longTerm: { AC: [45], AB: [45], BC: [45] },
});
const narrowing = day(
  { A: [sell('a', [[10, 1000]])], B: [], C: [], D: [buy('d', [[80, 90]])] },
  {
    flowBased: [
      region(['A', 'B', 'C', 'D'], [...shut, [0, { C: 1 }], [0, { C: -1 }]], {
        longTerm: [right('A', 'C', 900), right('A', 'B', 900), right('B', 'C', 900), right('C', 'D', 100)],
      }),
    ],
  },
);
worked('and then the flows on the rights are the least', narrowing, {
  alpha: { R: [0.1] },
  longTerm: { AC: [60], AB: [30], BC: [30], CD: [90] },
});

t.test('the verifier refuses another split of the same positions', async (t) => {
  const split =
    (alpha, flows) =>
    ({ flowBased: [own] }) => {
      own.alpha[0] = alpha;
      for (const { from, to, flow } of own.longTerm) flow[0] = flows[from + to];
    };
  t.same(await (await cleared(triangle)).broken(split(0.4, { AC: 60, AB: 30, BC: 30 })), ['tie-long-term']);
  t.same(await (await cleared(narrowing)).broken(split(0.1, { AC: 58, AB: 32, BC: 32, CD: 90 })), ['tie-long-term']);
});

t.test('the verifier refuses what the rule forbids', async (t) => {
  const { broken, replaysAlike } = await cleared(blend(400));
  const set = (field, value) =>
    broken(({ flowBased: [own] }) => Object.assign(field === 'alpha' ? own.alpha : own.longTerm[0].flow, value));
  t.ok(await replaysAlike());
  t.match(await set('alpha', [0.5]), ['shadow-price', 'long-term-limit']);
  t.match(await set('flow', [200]), ['flow-based-limit']);
  t.same(await set('alpha', [0.4, 1.5]), ['long-term-limit']);
  t.same(await set('alpha', [0.4, 0.5]), ['tie-long-term']);
  t.same(await broken(({ flowBased: [own] }) => delete own.alpha), ['completeness']);
  t.same(await (await cleared(blend(200))).broken(() => {}, blend(400)), ['long-term-price'], 'F < L at alpha = 1');
});

t.test('the report and the explanations show it', async (t) => {
  const outcome = await outcomeOf(blend(400));
  t.match(rowsOf(outcome, 'long-term')[0], {
    region: 'R',
    from: 'A',
    to: 'C',
    period: 1,
    alpha: 0.4,
    flow: 240,
    forwardCapacity: 400,
  });
  const { steps } = explain(outcome, { about: 'price', zone: 'A', period: 1 }, () => true);
  t.match(steps.slice(-2), [{ text: /they count for 60%/ }, { value: 400 * (100 - 58) }]);
});

t.test('bad values are named', async (t) => {
  const longTerm = [right('A', 'X', 1), right('A', 'A', 1), right('A', 'B', -1, [1, 2]), right('B', 'A', 1)];
  const pointers = [
    'longTerm/2/forward',
    'constraints/0/ram',
    'longTerm',
    'longTerm/0/to',
    'longTerm/1',
    'longTerm/2/backward',
    'longTerm/3',
  ];
  t.same(
    await pointersOf(pair(1e12, { longTerm, mode: 'intuitive' })),
    pointers.map((field) => `/flowBased/0/${field}`),
  );
});
