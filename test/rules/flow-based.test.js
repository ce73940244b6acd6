import { buy, day, line, MAX, pricedAt, region, sell } from '../support/orders.js';
import { worked } from '../support/worked.js';

/** C needs 600 MW, which costs 100 at home; A and B each offer one step. */
const orders = (a, b) => ({
  A: [sell('a', [a])],
  B: [sell('b', [b])],
  C: [sell('c', [[100, 1000]]), buy('d', [[MAX, 600]])],
});
const meshed = (a, b, constraint, more, rest) =>
  day(orders(a, b), { flowBased: [region(['A', 'B', 'C'], [constraint], more)], ...rest });
const loaded = (more, rest) => meshed([10, 1000], [30, 1000], [240, { A: 0.6, B: 0.2 }], more, rest);

worked('prices differ by the shadow price times the PTDF', loaded(), {
  positions: { A: [300], B: [300], C: [-600] },
  prices: { A: [10], B: [30], C: [40] },
  constraints: { 'X1/1': { flow: 240, remainingMargin: 0, shadowPrice: 50 } },
  exchanges: { AB: [0], AC: [300], BC: [300] },
});

worked(
  'zero-balanced parameters count what already flows',
  loaded({ zeroBalanced: true, preExisting: { A: 100, C: -100 } }),
  {
    positions: { A: [150], B: [450] },
    constraints: { 'X1/1': { flow: 240 } },
  },
);

worked(
  'a decoupled member holds no position',
  loaded({}, { zones: { B: { decouplable: true } }, decoupled: { zones: ['B'] } }),
  {
    positions: { A: [400], B: [0], C: [-400] },
    prices: { A: [10], C: [100] },
    constraints: { 'X1/1': { shadowPrice: 150 } },
  },
);

worked('a line beside the region is not part of its positions', loaded({}, { lines: [line('A', 'C', 100)] }), {
  flows: { AC: [100] },
  positions: { A: [350], B: [150], C: [-500] },
  netPosition: { A: [450] },
});

worked(
  'a virtual zone puts a cable’s flow on the constraints',
  day(
    { C: pricedAt('C', [50]), D: pricedAt('D', [10]), V: [] },
    {
      zones: { V: { virtual: true } },
      lines: [line('D', 'V', 400)],
      flowBased: [region(['C', 'V'], [[100, { V: 0.5 }]])],
    },
  ),
  { flows: { DV: [200] }, positions: { V: [200] }, prices: { V: [10] }, constraints: { 'X1/1': { shadowPrice: 80 } } },
);

const quarters = [100, 100, 100, 50].map((ram, k) => ({ id: 'X', period: k + 1, ram, ptdf: { V: 0.5 } }));
worked(
  'an hourly line into a quarter-hourly region is held by its tightest quarter',
  day(
    { C: pricedAt('C', [50, 50, 50, 50]), D: pricedAt('D', [10]), V: [] },
    {
      zones: { C: { mtuMinutes: 15 }, V: { mtuMinutes: 15, virtual: true } },
      lines: [line('D', 'V', 400)],
      flowBased: [region(['C', 'V'], [], { constraints: quarters })],
    },
  ),
  {
    flows: { DV: [100] },
    prices: { V: [50, 50, 50, -110] },
    constraints: { 'X/1': { shadowPrice: 0, remainingMargin: 50 }, 'X/4': { shadowPrice: 320 } },
  },
);

const relief = [100, { A: 0.5, B: -0.5 }];
const dearRelief = (more) => meshed([10, 1000], [120, 1000], relief, more);
const adverse = { positions: { A: [400], B: [200] }, prices: { A: [10], B: [120], C: [65] } };
const withoutB = { positions: { A: [200], B: [0] }, prices: { A: [10], C: [100] } };
worked('plain: the dearest zone exports, to relieve a constraint', dearRelief(), adverse);
worked('intuitive: it may not', dearRelief({ mode: 'intuitive' }), withoutB);
worked('bilaterally intuitive: it may not', dearRelief({ mode: 'bilaterally-intuitive' }), withoutB);
worked(
  'it may over a border that is not intuitive',
  dearRelief({ mode: 'intuitive', intuitiveBorders: [['A', 'C']] }),
  adverse,
);

const rising = sell('b', undefined, {
  points: [
    [90, 0],
    [120, 300],
  ],
});
worked(
  'intuitive: relief flows until it has made the prices equal',
  day(
    { ...orders([10, 1000], [0, 1]), B: [rising] },
    { flowBased: [region(['A', 'B', 'C'], [relief], { mode: 'intuitive' })] },
  ),
  { positions: { A: [300], B: [100] }, prices: { A: [10], B: [100], C: [100] }, welfare: 2_367_500 },
);

const cheapRelief = (mode) => meshed([10, 300], [20, 200], relief, { mode });
worked('intuitive: relief between equal prices counts', cheapRelief('intuitive'), {
  positions: { A: [300], B: [200] },
  prices: { A: [100], B: [100], C: [100] },
});
worked('bilaterally intuitive: no relief counts', cheapRelief('bilaterally-intuitive'), {
  positions: { A: [200], B: [200] },
  prices: { A: [10], B: [100], C: [100] },
  constraints: { 'X1/1': { shadowPrice: 180, remainingMargin: 100 } },
});

const { A: D, B: E, C: F } = orders([10, 1000], [120, 1000]);
const twin = region(['D', 'E', 'F'], [[100, { D: 0.5, E: -0.5 }]], { id: 'S', mode: 'intuitive' });
worked(
  'each region has its own mode',
  day({ A: D, B: E, C: F, D, E, F }, { flowBased: [region(['A', 'B', 'C'], [relief]), twin] }),
  { positions: { A: [400], B: [200], D: [200], E: [0] } },
);
