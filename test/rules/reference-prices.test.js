import { block, buy, day, line, MAX, pricedAt, region, sell } from '../support/orders.js';
import { worked } from '../support/worked.js';

const referenceRegions = [{ id: 'G', zones: ['A', 'B'] }];
const A = [
  sell('a', [
    [10, 100],
    [30, 100],
    [45, 100],
  ]),
];
const B = [sell('b', [[70, 300]]), buy('d', [[MAX, 150]])];

worked(
  'the region’s price without its inner capacities',
  day({ A, B }, { lines: [line('A', 'B', 50)], referenceRegions }),
  {
    prices: { A: [10], B: [70] },
    flows: { AB: [50] },
    references: { G: [30] },
  },
);

worked(
  'flow-based constraints between its zones are lifted too',
  day({ A, B }, { flowBased: [region(['A', 'B'], [[25, { A: 0.5 }]])], referenceRegions }),
  { prices: { A: [10], B: [70] }, references: { G: [30] } },
);

worked('without congestion it is the zones’ price', day({ A, B }, { lines: [line('A', 'B', 500)], referenceRegions }), {
  prices: { A: [30], B: [30] },
  references: { G: [30] },
});

worked(
  'an accepted block stays, though it would lose at the reference price',
  day({ A, B: [...B, block('k', 'sell', 60, [60])] }, { lines: [line('A', 'B', 50)], referenceRegions }),
  { ratios: { k: 1 }, references: { G: [10] } },
);

worked(
  'exchanges with the outside stay as cleared',
  day({ A, B, C: pricedAt('C', [20]) }, { lines: [line('A', 'B', 50), line('A', 'C', 500)], referenceRegions }),
  { flows: { AC: [50] }, prices: { A: [20] }, references: { G: [37.5] } },
);

worked(
  'it has the coarsest MTU of its zones',
  day(
    { A: pricedAt('A', [10, 30]), B: [sell('b', [[70, 300]]), buy('d', [[MAX, 150]])] },
    { zones: { A: { mtuMinutes: 30 } }, lines: [line('A', 'B', 50)], referenceRegions },
  ),
  { prices: { B: [70] }, references: { G: [20] } },
);
