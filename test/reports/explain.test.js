import t from 'tap';
import { tryOutWith } from '../../dist/auction/try-out.js';
import { explain } from '../../dist/reports/explain/explain.js';
import { loadSolver } from '../../dist/solver/highs.js';
import {
  block,
  buy,
  complex,
  day,
  flexible,
  line,
  MAX,
  pricedAt,
  region,
  sell,
  startingWith,
  storage,
} from '../support/orders.js';
import { outcomeOf, refusalOf, reportedDay, rowsOf } from '../support/reported-day.js';

const solver = await loadSolver();
const all = () => true;
const price = (zone, period = 1) => ({ about: 'price', zone, period });
const order = (id) => ({ about: 'order', order: id });
const flow = (border, period = 1) => ({ about: 'flow', border, period });

/** Each case is a question, its reason, and texts that the answer holds. */
function explains(name, session, ...cases) {
  t.test(name, async (t) => {
    const outcome = await outcomeOf(session);
    for (const [question, reason, ...texts] of cases) {
      const answer = explain(outcome, question, all, tryOutWith(solver, outcome));
      const lines = answer.steps.flatMap(({ text, formula, value }) => [text, `${formula} = ${value}`]);
      t.equal(answer.reason, reason, answer.summary);
      for (const text of texts) t.match([answer.summary, ...lines].join('\n'), text);
    }
  });
}

const load = (mw, more) => buy(`load-${more?.period ?? 1}`, [[MAX, mw]], more);
const cheapAndDear = { A: pricedAt('a', [10]), B: pricedAt('b', [50]) };

explains(
  'a sloped curve at the margin',
  day({
    A: [
      load(50),
      sell('slope', null, {
        points: [
          [20, 0],
          [40, 200],
        ],
      }),
      sell('dear', [[90, 10]]),
    ],
  }),
  [price('A'), 'marginal-order', 'sell order slope', '20 + (40 - 20) * 50 / 200 = 25'],
  [order('slope'), 'partly-in-the-money', '50 * 25 - 50 * (20 + 25) / 2 = 125'],
  [order('dear'), 'out-of-the-money'],
  [order('load-1'), 'in-the-money', '50 * 4000 - 50 * 25 = 198750'],
);

explains(
  'a price that follows a neighbour over a lossy line',
  day({ A: [sell('s', [[38, 900]])], B: [load(95)] }, { lines: [line('A', 'B', 500, { loss: 0.05, tariff: 1.9 })] }),
  [
    price('B'),
    'neighbour',
    'which puts A at 38.00 EUR/MWh, and B is 4.00 EUR/MWh dearer than A: all of it from the 5% loss and 1.90 EUR/MWh tariff of line AB',
    '(38 + 1.9) / (1 - 0.05) = 42',
  ],
  [order('s'), 'at-the-money', '100 / 900'],
  [flow('A-B'), 'not-adverse'],
);

explains(
  'the middle of an interval',
  day({
    A: [
      sell('s', [
        [10, 100],
        [50, 100],
      ]),
      buy('b', [[80, 100]]),
    ],
  }),
  [price('A'), 'tie-rule', '(10 + 50) / 2 = 30'],
);

explains(
  'an interval that a line narrows',
  day({ A: [sell('s', [[10, 100]])], B: [buy('b', [[80, 100]])] }, { lines: [line('A', 'B', 500)] }),
  [price('A'), 'tie-rule', '(10 + 80) / 2 = 45'],
);

explains(
  'zones of a region share the mean of their middles',
  day(
    { A: [sell('s', [[10, 100]]), buy('b', [[50, 100]])], B: [sell('s2', [[20, 100]]), buy('b2', [[60, 100]])] },
    { flowBased: [region(['A', 'B'], [])] },
  ),
  [price('A'), 'tie-rule', '(30 + 40) / 2 = 35'],
);

explains(
  'curtailment',
  day({ A: [load(100), sell('s', [[10, 60]])] }),
  [price('A'), 'curtailment', '40 MW of price-taking demand'],
  [order('load-1'), 'curtailment', '60 / 100 = 0.6'],
);

explains(
  'an hourly order sets the mean of half-hours',
  day(
    {
      A: [
        sell('hourly', [[30, 500]], { mtuMinutes: 60 }),
        load(100),
        load(200, { period: 2 }),
        sell('peak', [[50, 500]], { period: 2 }),
      ],
    },
    { zones: { A: { mtuMinutes: 30 } } },
  ),
  [price('A'), 'coarser-order', '2 * 30 - 50 = 10'],
);

explains(
  'a block that just breaks even holds a price',
  day({ A: [buy('b', [[100, 50]]), sell('s', [[10, 20]]), block('k', 'sell', 90, [30])] }),
  [price('A'), 'order-condition', 'sell order k'],
);

// A MW from A to C loads X1 by 0.5 and gains 40, so its shadow price is 80. B relieves it, and is at 50 + 0.25 × 80.
explains(
  'flow-based prices, and an exchange that relieves a constraint',
  day(
    { A: pricedAt('a', [10]), B: [sell('b', [[60, 100]])], C: pricedAt('c', [50]) },
    {
      flowBased: [
        region(['A', 'B', 'C'], [[50, { A: 0.5, B: -0.25 }]], {
          borders: [
            ['A', 'C'],
            ['B', 'C'],
          ],
        }),
      ],
    },
  ),
  [price('B'), 'flow-based', 'puts C at 50.00', '80 * (0 - (-0.25)) = 20', '50 + 20 = 70'],
  [flow('B-C'), 'flow-based', 'relieves constraint X1', '80 * (-0.25) = -20'],
);

const back = (more) => ({ lines: [line('B', 'A', 300, more)] });
explains('a forced flow', day(cheapAndDear, back({ backward: startingWith([-30]) })), [
  flow('BA'),
  'forced-flow',
  'a negative capacity forces 30 MW from B to A',
  '10 - 50 = -40',
]);
explains('a ramp', day(cheapAndDear, back({ previousFlow: 150, rampDown: 100 })), [
  flow('BA'),
  'ramp',
  '50 - 150 = -100',
]);
explains(
  'a line set',
  day(cheapAndDear, { ...back(), lineSets: [{ id: 'S', lines: { BA: -1 }, max: startingWith([-30]) }] }),
  [flow('BA'), 'line-set', 'line set S must carry at least 30 MW backward'],
);
explains(
  'a net position limit',
  day(cheapAndDear, { ...back(), zones: { B: { netPosition: { min: startingWith([30]) } } } }),
  [flow('BA'), 'net-position'],
);
explains(
  'a minimum stable flow',
  day(cheapAndDear, back({ backward: 0, nomination: startingWith([20]), minStableFlow: 50 })),
  [flow('BA'), 'minimum-stable-flow', '30 + 20 = 50'],
);

explains(
  'blocks and their families',
  day({
    A: [
      ...pricedAt('a', [40, 60]),
      block('good', 'sell', 50, [10, 30]),
      block('bad', 'sell', 56, [10, 30]),
      block('parent', 'sell', 45, [10]),
      block('child', 'sell', 20, [10], { parents: ['parent'] }),
      block('orphan', 'sell', 39, [10], { parents: ['bad'] }),
      block('first', 'sell', 10, [10], { exclusiveGroup: 'G' }),
      block('second', 'sell', 20, [10], { exclusiveGroup: 'G' }),
      block('pump', 'buy', 30, [10], { loop: 'L' }),
      block('turbine', 'sell', 30, [0, 10], { loop: 'L' }),
      block('huge', 'sell', 39, [600]),
      flexible('peaker', 'sell', 50, 10, { periods: [1, 2] }),
      flexible('idle', 'sell', 70, 10, { periods: [1, 2] }),
    ],
  }),
  [order('good'), 'in-the-money', '10 * 40 + 30 * 60 = 2200', '2200 / 40 = 55', '2200 - 40 * 50 = 200'],
  [order('bad'), 'out-of-the-money', '2200 - 40 * 56 = -40'],
  [order('parent'), 'covered-by-descendants', '(-50) + 200 = 150'],
  [order('orphan'), 'parent', 'its parent bad, and together they would lose 30.00 EUR'],
  [order('second'), 'exclusive-group', 'went to first, which earns 300.00 EUR where it would earn 200.00 EUR'],
  [order('pump'), 'loop', '(-100) + 300 = 200'],
  [order('huge'), 'paradoxically-rejected', '24000 - 600 * 39 = 600'],
  [order('peaker'), 'in-the-money', '(60 - 50) * 10 = 100'],
  [order('idle'), 'out-of-the-money', '(60 - 70) * 10 = -100'],
);

const offers = [[[50, 100]], [[50, 100]]];
explains(
  'complex orders',
  day({
    A: [
      ...pricedAt('a', [40, 60]),
      complex('on', 'sell', offers, { minQuantity: 20, fixedTerm: 500 }),
      complex('off', 'sell', offers, { fixedTerm: 600, variableTerm: 55 }),
    ],
  }),
  [
    order('on'),
    'condition-met',
    '6800 - 6000 - 500 = 300',
    'minimum quantity makes it trade out of the money in 00:00–01:00',
  ],
  [order('off'), 'condition-missed', '6000 - 55 * 100 - 600 = -100', 'misses its break-even price of 61.00'],
);

explains(
  'a full line says whose exports are full, whichever way it is drawn',
  day(cheapAndDear, back()),
  [
    flow('BA'),
    'not-adverse',
    '300 MW flows from A to B in period 1 (00:00–01:00), and B is 40.00 EUR/MWh dearer than A, because exports from A to B are full, at the 300 MW of line BA.',
  ],
  [price('A'), 'marginal-order', 'exports from A to B are full'],
);

explains(
  'the hour that occurs twice has its offset',
  day({ A: pricedAt('a', [1, 2, 3, 4.005]) }, { deliveryDay: '2026-10-25' }),
  [price('A', 3), 'marginal-order', 'in period 3 (02:00–03:00 UTC+02:00) is 3.00 EUR/MWh'],
  [price('A', 4), 'marginal-order', 'in period 4 (02:00–03:00 UTC+01:00) is 4.01 EUR/MWh'],
  [price('A', 25), 'tie-rule', '(23:00–24:00)'],
);

t.test('zones that share a price are given one cause, and none follows another', async (t) => {
  const orders = { A: [load(100)], B: [sell('hydro', [[30, 900]])], C: [buy('c', [[MAX, 50]])] };
  const outcome = await outcomeOf(day(orders, { lines: [line('A', 'B', 500), line('A', 'C', 500)] }));
  const answers = ['A', 'B', 'C'].map((zone) => explain(outcome, price(zone), all));
  t.equal(
    answers[2].summary,
    'The price of C in period 1 (00:00–01:00) is 30.00 EUR/MWh, shared with A and B, because sell order hydro of B/N1 is partly accepted.',
  );
  t.same(
    answers.map(({ reason, sharedWith, setIn }) => `${reason} ${sharedWith} ${setIn}`),
    ['neighbour B,C B', 'marginal-order A,C B', 'neighbour A,B B'],
  );
  t.same(
    answers.map(({ steps }) => steps),
    Array(3).fill(answers[0].steps),
  );
});

t.test('a flow-based spread is split among its constraints', async (t) => {
  // C is the hub: 10 = 50 − 0.5 μ₁ − 0.25 μ₂ at A, and 20 = 50 − 0.25 μ₁ − 0.5 μ₂ at B. So μ is 66.67 and 26.67.
  const rows = [
    [62.5, { A: 0.5, B: 0.25 }],
    [50, { A: 0.25, B: 0.5 }],
  ];
  const flowBased = [
    region(['A', 'B', 'C'], rows, {
      borders: [
        ['A', 'C'],
        ['B', 'C'],
      ],
    }),
  ];
  const outcome = await outcomeOf(
    day({ A: pricedAt('a', [10]), B: pricedAt('b', [20]), C: pricedAt('c', [50]) }, { flowBased }),
  );
  const split = 'C is 40.00 EUR/MWh dearer than A: 33.33 from constraint X1 and 6.67 from constraint X2';
  t.match(explain(outcome, flow('A-C'), all), {
    summary: split,
    constraints: [
      { constraint: 'X1', ptdfDifference: 0.5 },
      { constraint: 'X2', ptdfDifference: 0.25 },
    ],
  });
  t.match(JSON.stringify(explain(outcome, price('A'), all).steps), split);
});

explains(
  'storage',
  day({
    A: [
      ...pricedAt('a', [20]),
      load(5, { period: 2 }),
      sell('peaker', [[80, 100]], { period: 2 }),
      storage('battery', 10, 10, { efficiency: 0.8, spread: 5 }),
      storage('leaky', 10, 10, { efficiency: 0.5, spread: 1 }),
    ],
  }),
  [
    price('A', 2),
    'marginal-order',
    'storage order battery of A/N1 discharges in part, and charges in part at 20.00 EUR/MWh in 00:00–01:00',
  ],
  [
    order('battery'),
    'at-the-money',
    'buys 6.25 MWh at a mean of 20.00 EUR/MWh and sells 5 MWh at a mean of 30.00 EUR/MWh',
  ],
  [order('leaky'), 'out-of-the-money', 'needs a price of 41.00 and gets 30.00 EUR/MWh in 01:00–02:00'],
);

explains(
  'two periods that only a store joins are not each the cause of the other',
  day({
    A: [sell('wind', [[10, 5]]), buy('town', [[90, 5]], { period: 2 }), storage('battery', 10, 10)],
  }),
  [price('A', 1), 'constrained-tie-rule'],
  [price('A', 2), 'constrained-tie-rule'],
);

explains(
  'an hourly neighbour sets the mean of half-hours',
  day(
    { A: [load(100), load(100, { period: 2 })], B: [sell('hydro', [[30, 500]])] },
    { zones: { A: { mtuMinutes: 30 } }, lines: [line('A', 'B', 500)] },
  ),
  [
    price('A'),
    'coarser-link',
    'because sell order hydro of B/N1 is partly accepted, the network ties A to B on average',
  ],
);

explains(
  'the later of two identical blocks',
  day({
    A: [
      load(60),
      sell('s', [[80, 100]]),
      block('early', 'sell', 30, [50], { modifiedAt: '2026-03-10T09:00:00Z' }),
      block('late', 'sell', 30, [50], { modifiedAt: '2026-03-10T10:00:00Z' }),
    ],
  }),
  [
    order('late'),
    'paradoxically-rejected',
    'the identical block early came first; both are not accepted, because the market',
  ],
);

t.test('adverse flows are listed with their reasons', async (t) => {
  const outcome = await outcomeOf(day(cheapAndDear, back({ backward: startingWith([-30]) })));
  t.same(
    rowsOf(outcome, 'adverse-flows').map(({ line: id, period, flow: mw, spread, reason }) => [
      id,
      period,
      mw,
      spread,
      reason,
    ]),
    [['BA', 1, 30, -40, 'forced-flow']],
  );
});

t.test("a rival's order is neither named nor found", async (t) => {
  const outcome = await outcomeOf(reportedDay());
  const ask = (question) => explain(outcome, question, ({ nemo }) => nemo === 'N1');
  t.match(explain(outcome, price('FR'), all).summary, 'sell order rival-gas of FR/N2');
  t.equal(ask(price('FR')).reason, 'marginal-order');
  t.notMatch(JSON.stringify(ask(price('FR'))), /rival|N2|1000|120/);
  const [hidden, absent] = ['rival-gas', 'no-such'].map((id) => refusalOf(() => ask(order(id))).replace(id, 'ID'));
  t.same([hidden, absent], Array(2).fill('/order: there is no order "ID" in the books asked for'));
  t.match(
    refusalOf(() => ask(price('FR', 25))),
    'has the periods 1 to 24',
  );
  t.match(
    refusalOf(() => ask(flow('DE-PL'))),
    'unknown border "DE-PL"; there are "cable"',
  );
});
