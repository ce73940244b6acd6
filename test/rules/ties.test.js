import t from 'tap';
import { clear } from '../../dist/index.js';
import { block, buy, day, line, MAX, region, sell } from '../support/orders.js';
import { worked } from '../support/worked.js';

const vertical = day({
  A: [
    sell('s', [
      [10, 100],
      [50, 100],
    ]),
    buy('b', [[80, 100]]),
  ],
});
worked('a free price is the middle of its interval, or of its limits', vertical, { prices: { A: [30, 1750] } });

worked('curves that do not cross', day({ A: [sell('s', [[60, 100]]), buy('b', [[20, 100]])] }), {
  prices: { A: [40] },
  welfare: 0,
});

worked(
  'a residue of volume sets no price',
  day({
    A: [
      sell('s', [
        [10, 0.1],
        [20, 0.2],
        [60, 5],
      ]),
      buy('b', [[80, 0.3]]),
    ],
  }),
  { prices: { A: [40] } },
);

const across = (mw, A, B) => day({ A: [sell('s', A)], B: [buy('b', B)] }, { lines: [line('A', 'B', mw)] });
worked('a line with room narrows both intervals to one', across(500, [[10, 100]], [[50, 100]]), {
  prices: { A: [30], B: [30] },
});
worked(
  'a full line orders them',
  across(
    100,
    [
      [10, 100],
      [70, 100],
    ],
    [
      [50, 100],
      [0, 100],
    ],
  ),
  { prices: { A: [30], B: [30] } },
);
worked(
  'and leaves ordered ones alone',
  across(
    100,
    [
      [10, 100],
      [20, 100],
    ],
    [
      [90, 100],
      [60, 100],
    ],
  ),
  { prices: { A: [15], B: [75] } },
);

worked(
  'a zone without curves adds no term, then goes nearest its own middle',
  day(
    { A: [sell('s', [[10, 200]])], B: [buy('b', [[90, 200]])], T: [] },
    { lines: [line('A', 'T', 100), line('T', 'B', 100)] },
  ),
  { prices: { A: [10], T: [50], B: [90] } },
);

const gap = (period, low) => [
  sell(
    `s${period}`,
    [
      [low, 50],
      [low + 20, 50],
    ],
    { period },
  ),
  buy(`b${period}`, [[MAX, 60]], { period }),
];
worked(
  'a block moves prices from their middles by least squares',
  day({ A: [...gap(1, 10), ...gap(2, 50), block('k', 'sell', 45, [10, 10])] }),
  { ratios: { k: 1 }, prices: { A: [25, 65] } },
);

worked('the most volume is traded', day({ A: [sell('s', [[30, 100]]), buy('b', [[30, 60]])] }), { matched: { s: 60 } });

worked(
  'least curtailment comes before the most volume',
  day(
    { A: [buy('taker', [[3000, 100]]), sell('s', [[10, 60]])], B: [buy('b', [[3000, 100]])] },
    { zones: { A: { maxPrice: 3000 } }, lines: [line('A', 'B', 100)] },
  ),
  { matched: { taker: 60, b: 0 } },
);

worked(
  'the lowest merit order goes first, and a curve without one last',
  day({
    A: [
      sell('none', [[20, 100]]),
      sell('second', [[20, 100]], { meritOrder: 7 }),
      sell('first', [[20, 100]], { meritOrder: 2 }),
      buy('b', [[MAX, 130]]),
    ],
  }),
  { matched: { first: 100, second: 30, none: 0 } },
);

const tiedZones = (mw, more) =>
  day(
    { A: [sell('a', [[20, 100]]), buy('d', [[MAX, 200]])], B: [sell('b', [[20, 300]], more)] },
    { lines: [line('A', 'B', mw)] },
  );
worked('pro rata holds across zones', tiedZones(500), { matched: { a: 50, b: 150 }, flows: { AB: [-150] } });
worked('as far as the line allows', tiedZones(120), { matched: { a: 80, b: 120 } });
worked('and so does merit order', tiedZones(500, { meritOrder: 1 }), { matched: { a: 0, b: 200 } });

worked(
  'pro rata holds across hubs',
  day({ A: [sell('a', [[20, 100]]), sell('b', [[20, 300]], { nemo: 'N2' }), buy('d', [[MAX, 200]])] }),
  { matched: { a: 50, b: 150 } },
);

const ends = { A: [sell('s', [[10, 1000]])], B: [], C: [buy('b', [[90, 800]])] };
const triangle = (direct) =>
  day(ends, { lines: [line('A', 'B', 900), line('B', 'C', 900), line('A', 'C', 900, direct)] });
// 1 + 0.002 × 700 = 2 × (1 + 0.002 × 100)
worked('flows take the routes of least cost', triangle(), { flows: { AC: [700], AB: [100], BC: [100] } });
// 3.4 + 0 = 2 × (1 + 0.002 × 350)
worked('by each line’s own costs', triangle({ linearCost: 3.4, quadraticCost: 0 }), {
  flows: { AC: [450], AB: [350] },
});
worked('and so do flow-based exchanges', day(ends, { flowBased: [region(['A', 'B', 'C'], [])] }), {
  exchanges: { AC: [700], AB: [100], BC: [100] },
});

t.test('the audit trail counts the tie rules and reports a price held at its limit', async (t) => {
  const uses = async (session) => Object.values((await clear(session)).audit.counts).reduce((a, b) => a + b, 0);
  const untied = day({ A: [sell('a', [[20, 100]]), sell('b', [[21, 300]]), buy('d', [[MAX, 200]])] });
  const tied = day({ A: [sell('a', [[20, 100]]), sell('b', [[20, 300]]), buy('d', [[MAX, 200]])] });
  t.ok((await uses(tied)) > (await uses(untied)));
  const held = across(500, [[10, 100]], [[3500, 200]]);
  held.zones[0].maxPrice = 3000;
  const { result, audit } = await clear(held);
  t.same(
    result.zones.map(({ price }) => price[0]),
    [3000, 3500],
  );
  t.ok(audit.events.some(({ kind }) => kind === 'price-limit'));
});

// Each line carries 50 MW, so the plain one has room, although a solver may well fill it first.
for (const [plain, ramped] of [
  ['L1', 'L2'],
  ['L2', 'L1'],
]) {
  worked(
    `the published flows say whether a line has room, with the plain line called ${plain}`,
    day(
      {
        A: [
          sell('s', [
            [10, 100],
            [20, 100],
          ]),
        ],
        B: [
          buy('b', [
            [90, 100],
            [15, 100],
          ]),
        ],
      },
      { lines: [line('A', 'B', 100, { id: plain }), line('A', 'B', 100, { id: ramped, rampUp: 500 })] },
    ),
    { flows: { L1: [50], L2: [50] }, prices: { A: [17.5], B: [17.5] } },
  );
}
