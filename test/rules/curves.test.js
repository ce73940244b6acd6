import t from 'tap';
import { clear } from '../../dist/index.js';
import { buy, day, line, MAX, pricedAt, sell } from '../support/orders.js';
import { worked } from '../support/worked.js';

worked(
  'the marginal step sets the price',
  day({
    A: [
      sell('s', [
        [50, 100],
        [10, 100],
      ]),
      buy('b', [[80, 150]]),
    ],
  }),
  {
    prices: { A: [50] },
    matched: { s: 150, b: 150 },
    surplus: { A: { consumer: 150 * 30, producer: 100 * 40 } },
    welfare: 8500,
  },
);

worked(
  'prices may be negative',
  day({
    A: [
      sell('s', [[-80, 100]]),
      buy('b', [
        [-20, 60],
        [-90, 60],
      ]),
    ],
  }),
  {
    prices: { A: [-80] },
    matched: { b: 60 },
    welfare: 3600,
  },
);

worked(
  'two slopes meet where the true curves cross',
  day({
    A: [
      sell('s', null, {
        points: [
          [0, 0],
          [100, 300],
        ],
      }),
      buy('b', null, {
        points: [
          [100, 0],
          [0, 600],
        ],
      }),
    ],
  }),
  { prices: { A: [200 / 3] }, matched: { s: 200 }, welfare: 10000 },
);

const hybrid = sell('s', null, {
  points: [
    [10, 0],
    [10, 100],
    [30, 200],
    [50, 200],
    [50, 300],
  ],
});
worked('a hybrid curve on its slope', day({ A: [hybrid, buy('b', [[100, 150]])] }), {
  prices: { A: [20] },
  welfare: 150 * 100 - 100 * 10 - 50 * 15,
});
worked('a hybrid curve at its jump', day({ A: [hybrid, buy('b', [[100, 200]])] }), { prices: { A: [40] } });

worked(
  'hubs share one price and each has its own position',
  day({ A: [sell('s', [[10, 100]]), buy('b', [[90, 30]]), buy('c', [[90, 50]], { nemo: 'N2' })] }),
  { prices: { A: [10] }, hubs: { 'A/N1': [50], 'A/N2': [-50] }, netPosition: { A: [0] } },
);

const quarterly = { zones: { A: { mtuMinutes: 15 } } };
worked(
  'a coarser curve sees the mean price and takes one MW figure',
  day(
    {
      A: [
        ...pricedAt('A', [10, 20, 30, 60]),
        buy(
          'hour',
          [
            [31, 50],
            [29, 70],
          ],
          { mtuMinutes: 60 },
        ),
        sell(
          'half',
          [
            [44, 5],
            [46, 9],
          ],
          { mtuMinutes: 30, period: 2 },
        ),
      ],
    },
    quarterly,
  ),
  { prices: { A: [10, 20, 30, 60] }, matched: { hour: 50, half: 5 }, matchedBuy: { A: [550, 550, 550, 550, 0] } },
);

worked(
  'a coarser curve at the money sets the mean price',
  day(
    {
      A: [
        sell('s1', [[10, 200]]),
        sell('s2', [[30, 100]], { period: 2 }),
        buy('hour', [[50, 150]], { mtuMinutes: 60 }),
      ],
    },
    { zones: { A: { mtuMinutes: 30 } } },
  ),
  { prices: { A: [10, 90] }, matched: { hour: 100 }, welfare: 3000 },
);

worked(
  'a line has the coarser MTU of its ends',
  day(
    { A: pricedAt('A', [10, 20, 30, 60]), B: [buy('b', [[MAX, 40]])] },
    { ...quarterly, lines: [line('A', 'B', 100)] },
  ),
  { prices: { B: [30] }, flows: { AB: [40, 0] }, netPosition: { A: [40, 40, 40, 40, 0] } },
);

t.test('a day has 23, 24 or 25 hours', async (t) => {
  for (const [deliveryDay, period] of [
    ['2026-03-29', 92],
    ['2028-02-29', 96],
    ['2026-10-25', 100],
  ]) {
    const orders = [sell('s', [[7, 10]], { period }), buy('b', [[15, 4]], { period })];
    const { result } = await clear(day({ A: orders }, { ...quarterly, deliveryDay }));
    t.same([result.zones[0].price.length, result.zones[0].price.at(-1), result.welfare.total], [period, 7, 8]);
  }
});

for (const [rounding, price, mw] of [
  ['half-up', 1.01, 10.3],
  ['half-even', 1, 10.2],
  ['down', 1, 10.2],
]) {
  const zone = { rounding };
  worked(
    `rounding ${rounding} comes last, in decimal`,
    day(
      { A: [sell('s', [[1.005, 100]])], B: [buy('b', [[90, 10.25]])] },
      { zones: { A: zone, B: zone }, lines: [line('A', 'B', 100)] },
    ),
    { prices: { A: [1.005] }, priceRounded: { A: [price] }, netPositionRounded: { A: [mw], B: [-mw] } },
  );
}
