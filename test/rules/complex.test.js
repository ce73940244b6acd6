import { buy, complex, day, pricedAt, sell } from '../support/orders.js';
import { worked } from '../support/worked.js';

const beside = (order) => day({ A: [...pricedAt('A', [40, 80]), order] });
/** The welfare of the zone without the order. */
const BASE = 1000 * 4000 - 500 * 40 - 500 * 80;
const steps = [
  [20, 10],
  [60, 10],
];
/** On its own terms it sells 10 MW at 40 and 20 MW at 80, which is 1,000 EUR above its steps. */
const seller = (more) => beside(complex('x', 'sell', [steps, steps], more));
const off = { statuses: { x: 'rejected' }, matched: { x: [0, 0] }, welfare: BASE };

worked('a scalable seller covers its fixed term, which welfare bears', seller({ fixedTerm: 900 }), {
  statuses: { x: 'accepted' },
  matched: { x: [10, 20, 0] },
  welfare: BASE + 100,
});
worked('or stays off', seller({ fixedTerm: 1100 }), off);

worked('a classic seller’s terms do not enter welfare', seller({ fixedTerm: 500, variableTerm: 50 }), {
  matched: { x: [10, 20] },
  welfare: BASE + 1000,
});
worked('but its income must meet them', seller({ fixedTerm: 500, variableTerm: 51 }), off);

worked('a minimum quantity forces a step out of the money', seller({ minQuantity: 15 }), {
  matched: { x: [15, 20] },
  welfare: BASE + 1000 - 5 * 20,
});

const uneven = [
  [20, 10],
  [50, 10],
];
worked(
  'a gradient forces a step out of the money; period 1 is free',
  beside(complex('x', 'sell', [uneven, uneven], { gradientUp: 4 })),
  {
    matched: { x: [16, 20] },
    welfare: BASE + 200 - 6 * 10 + 600 + 300,
  },
);
worked('a gradient runs into a period that the order leaves out', seller({ gradientDown: 12 }), {
  matched: { x: [10, 12, 0] },
});

worked('while off, the scheduled stop keeps the cheapest step', seller({ fixedTerm: 5000, scheduledStopPeriods: 2 }), {
  statuses: { x: 'rejected' },
  matched: { x: [10, 10] },
  welfare: BASE + 200 + 600,
});
worked(
  'for its first periods only, on a classic order too',
  seller({ fixedTerm: 5000, variableTerm: 0, scheduledStopPeriods: 1 }),
  {
    matched: { x: [10, 0] },
  },
);

const bids = [
  [100, 10],
  [60, 10],
];
/** It buys 20 MW at 40 and 10 MW at 80: 1,600 EUR for what it values at 2,600. */
const buyer = (more) => beside(complex('x', 'buy', [bids, bids], more));
worked('a scalable buyer gains at least its fixed term', buyer({ fixedTerm: 900 }), {
  matched: { x: [20, 10] },
  welfare: BASE + 100,
});
worked('or stays off', buyer({ fixedTerm: 1100 }), off);
worked('a classic buyer pays at most its maximum', buyer({ variableTerm: 60, fixedTerm: 200 }), {
  welfare: BASE + 1000,
});
worked('or stays off', buyer({ variableTerm: 60, fixedTerm: 201 }), off);
worked('a buyer’s scheduled stop keeps its highest step', buyer({ fixedTerm: 5000, scheduledStopPeriods: 1 }), {
  matched: { x: [10, 0] },
});

worked(
  'an order whose own volume would spoil its income is paradoxically rejected',
  day({ A: [buy('b', [[100, 50]]), sell('s', [[80, 100]]), complex('x', 'sell', [[[20, 70]]], { fixedTerm: 500 })] }),
  { statuses: { x: 'paradoxically-rejected' }, prices: { A: [80] }, welfare: 1000 },
);

worked(
  'a free price rises to meet the income',
  day({ A: [buy('b', [[100, 50]]), complex('x', 'sell', [[[20, 50]]], { fixedTerm: 3500 })] }),
  { statuses: { x: 'accepted' }, prices: { A: [90] }, welfare: 500 },
);
