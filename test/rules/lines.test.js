import { buy, day, line, MAX, pricedAt, sell, startingWith } from '../support/orders.js';
import { worked } from '../support/worked.js';

const pair = (A, B, cable, more) =>
  day({ A: pricedAt('A', A), B: pricedAt('B', B) }, { lines: [line('A', 'B', 100, cable)], ...more });

worked('a full line splits the prices and earns the spread', pair([10, 50], [50, 10], { backward: 70 }), {
  flows: { AB: [100, -70] },
  prices: { A: [10, 50], B: [50, 10] },
  congestionIncome: { AB: [4000, 2800] },
});

worked(
  'a very high capacity joins the prices',
  day({ A: [sell('s', [[10, 500]])], B: [buy('b', [[90, 300]])] }, { lines: [line('A', 'B', 1e9)] }),
  { flows: { AB: [300] }, prices: { A: [10], B: [10] } },
);

worked(
  'a null capacity takes the default',
  pair([10, 10], [50, 50], { forward: startingWith([20], null), defaultForward: 60 }),
  {
    flows: { AB: [20, 60] },
  },
);

worked('a negative capacity forces an adverse flow', pair([50], [10], { backward: startingWith([-30], 100) }), {
  flows: { AB: [30] },
  congestionIncome: { AB: [-1200] },
});

const cable = { loss: 0.05, tariff: 3.75 };
worked(
  'an uncongested cable’s spread pays its loss and tariff',
  day({ A: [buy('b', [[MAX, 95]])], B: [sell('s', [[20, 500]])] }, { lines: [line('A', 'B', 500, cable)] }),
  {
    flows: { AB: [-100] },
    received: { AB: [-95] },
    prices: { A: [25], B: [20] },
    congestionIncome: { AB: [0] },
    welfare: 95 * 4000 - 100 * 23.75,
  },
);
worked(
  'below that spread it carries nothing, and above it capacity limits the sending end',
  pair([20, 20], [24, 45], cable),
  {
    flows: { AB: [0, 100] },
    congestionIncome: { AB: [0, 95 * 45 - 100 * 23.75] },
  },
);

worked(
  'at negative prices a lossy line still flows one way',
  pair([-100], [-100], { loss: 0.1, forward: 30, backward: 50 }),
  {
    flows: { AB: [-50] },
    welfare: 1000 * 4100 + 5 * 100,
  },
);

worked('a ramp starts from yesterday’s flow', pair([10, 10, 10], [50, 50, 50], { rampUp: 40, previousFlow: -10 }), {
  flows: { AB: [30, 70, 100] },
});
worked('without yesterday’s flow period 1 is free', pair([10, 10], [50, 50], { rampUp: 40, rampDown: 40 }), {
  flows: { AB: [80, 40, 0] },
});
worked(
  'a ramp counts nominations',
  pair([10, 10], [50, 50], { rampUp: 40, previousFlow: 20, nomination: startingWith([30, 60]) }),
  { flows: { AB: [30, 40] } },
);
worked(
  'an adverse flow is taken where it pays an hour later',
  pair([20, 10], [10, 50], { rampUp: 40, previousFlow: 0 }),
  {
    flows: { AB: [40, 80] },
    congestionIncome: { AB: [-400, 3200] },
  },
);

worked(
  'a lossy ramped cable at negative prices',
  pair([-100, -100], [-100, -100], { loss: 0.1, backward: 30, rampUp: 40, previousFlow: 0 }),
  { flows: { AB: [40, 80, 0] }, received: { AB: [36, 72] }, welfare: 2000 * 4100 + 12 * 100 },
);

const thin = (bid, more) =>
  day(
    {
      A: pricedAt('A', [10]),
      B: [
        sell('s', [[50, 100]]),
        buy('b', [
          [MAX, 30],
          [bid, 100],
        ]),
      ],
    },
    { lines: [line('A', 'B', 100, { minStableFlow: 50, ...more })] },
  );
worked('a line runs at its stable minimum, adversely, where that pays', thin(5), {
  flows: { AB: [50] },
  prices: { A: [10], B: [5] },
});
worked('and is off where it does not', thin(-60), { flows: { AB: [0] }, prices: { A: [10], B: [50] } });
worked('a nomination counts toward the minimum', thin(-60, { nomination: startingWith([25]) }), {
  flows: { AB: [30] },
  prices: { B: [10] },
});

worked(
  'a decoupled line carries nothing, whatever it is forced to',
  pair([10], [50], { backward: -30 }, { decoupled: { lines: ['AB'] } }),
  {
    flows: { AB: [0] },
    prices: { A: [10], B: [50] },
  },
);
