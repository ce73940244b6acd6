import { block, buy, day, line, MAX, MIN, pricedAt, region, sell, startingWith } from '../support/orders.js';
import { worked } from '../support/worked.js';

const local = { curtailment: 'local' };

for (const [name, taker, giver, field, limitField, limit] of [
  ['shortage', buy, sell, 'curtailedBuy', 'maxPrice', MAX],
  ['over-supply', sell, buy, 'curtailedSell', 'minPrice', MIN],
]) {
  const short = (id, needMw, ownMw, price = limit) => [
    taker(`${id}-need`, [[price, needMw]]),
    giver(`${id}-own`, [[10, ownMw]]),
  ];
  const pair = (A, B, zones, mw = 1000) => day({ A, B }, { zones, lines: [line('A', 'B', mw)] });
  const curtailed = (A, B) => ({ [field]: { A: [A], B: [B] } });
  const [A, B] = [short('A', 100, 80), short('B', 300, 160)];

  worked(`${name}: zones that share get equal ratios`, pair(A, B), {
    ...curtailed(40, 120),
    prices: { A: [limit], B: [limit] },
  });
  worked(`${name}: as far as the line allows`, pair(A, B, {}, 5), curtailed(25, 135));
  worked(
    `${name}: a zone that could serve itself is never curtailed`,
    pair(short('A', 100, 120), B),
    curtailed(0, 120),
  );
  worked(`${name}: a local zone gives nothing at its own cost`, pair(A, B, { A: local }), curtailed(20, 140));
  worked(`${name}: and takes nothing at another’s`, pair(A, B, { B: local }), curtailed(20, 140));
  worked(`${name}: but takes what is spare`, pair(short('A', 100, 150), B, { B: local }), curtailed(0, 90));

  const narrow = limit * 0.75;
  const narrowly = (needMw, ownMw) => pair(short('A', needMw, ownMw, narrow), B, { A: { [limitField]: narrow } });
  const ownLimits = { prices: { A: [narrow], B: [limit] } };
  worked(`${name}: zones with different limits share, each at its own`, narrowly(100, 80), {
    ...curtailed(40, 120),
    ...ownLimits,
  });
  worked(`${name}: a wider limit does not undo local matching`, narrowly(100, 120), {
    ...curtailed(0, 120),
    ...ownLimits,
  });

  worked(
    `${name}: zones that share are served before a local zone`,
    day(
      { A: short('A', 100, 50), B: short('B', 100, 50), S: [giver('spare', [[10, 70]])] },
      { zones: { B: local }, lines: [line('S', 'A', 100), line('S', 'B', 100)] },
    ),
    curtailed(0, 30),
  );

  worked(
    `${name}: the largest ratio is least, and then the rest are equal`,
    day(
      { A: short('A', 100, 10), B: short('B', 100, 90), C: short('C', 200, 130) },
      { lines: [line('A', 'B', 10), line('B', 'C', 100)] },
    ),
    { [field]: { A: [80], B: [30], C: [60] } },
  );

  const sign = Math.sign(limit);
  // Most welfare would be 150 MW for A and none for B.
  worked(
    `${name}: sharing under flow-based coupling costs welfare`,
    day(
      { A: [taker('a', [[limit, 200]])], B: [taker('b', [[limit, 200]])], S: [giver('s', [[10, 1000]])] },
      { flowBased: [region(['A', 'B', 'S'], [[15, { A: -0.1 * sign, B: -0.4 * sign }]])] },
    ),
    { ...curtailed(170, 170), prices: { A: [limit], B: [limit], S: [10] }, welfare: 60 * Math.abs(limit - 10) },
  );
}

worked(
  'in a curtailed zone a block sells at the limit, and one that buys below it is rejected',
  day({
    A: [
      buy('d', [[MAX, 100]]),
      sell('s', [[10, 50]]),
      block('seller', 'sell', 3900, [20]),
      block('buyer', 'buy', 3999, [10]),
    ],
  }),
  { ratios: { seller: 1, buyer: 0 }, curtailedBuy: { A: [30] }, prices: { A: [MAX] } },
);

worked(
  'a block may not take what local matching promises, though welfare would rise',
  day({ A: [buy('d', [[MAX, 80]]), sell('s', [[10, 100]]), block('k', 'buy', MAX, [50])] }),
  { statuses: { k: 'paradoxically-rejected' }, curtailedBuy: { A: [0] }, prices: { A: [10] } },
);

const halfHourly = { A: { mtuMinutes: 30, maxPrice: 1000 }, B: { mtuMinutes: 30 } };
// The hourly seller would get (3000 + 20) / 2 in equilibrium, but (1000 + 20) / 2 is what it would be paid.
worked(
  'a price held at its limit never has a coarser curve paradoxically accepted',
  day(
    { A: [sell('hour', [[800, 50]], { mtuMinutes: 60 })], B: pricedAt('B', [3000, 20]) },
    { zones: halfHourly, lines: [line('A', 'B', 100)] },
  ),
  { matched: { hour: 0 }, prices: { A: [1000, 20], B: [3000, 20] } },
);

worked(
  'nor a block',
  day(
    { A: [block('k', 'sell', 800, [50, 50])], B: pricedAt('B', [3000, 20]) },
    { zones: halfHourly, lines: [line('A', 'B', 100)] },
  ),
  { ratios: { k: 0 }, prices: { A: [1000, 20] } },
);

// The hourly buyer is served for the sake of period 2, and B's own price-taking demand pays for that, not A's.
worked(
  'a local zone does not import at another’s cost to make up for its coarser orders',
  day(
    {
      A: [buy('a', [[MAX, 300]]), sell('sa', [[10, 40]])],
      B: [
        buy('b', [[MAX, 300]]),
        sell('sb', [[10, 100]]),
        buy('hour', [[MAX, 80]], { mtuMinutes: 60 }),
        sell('later', [[10, 200]], { period: 2 }),
      ],
    },
    { zones: { A: { mtuMinutes: 30 }, B: { mtuMinutes: 30, ...local } }, lines: [line('A', 'B', 100)] },
  ),
  { flows: { AB: [0] }, curtailedBuy: { A: [260] } },
);

// With its exports barred, A's block would be at the money at 3,000, while its idle line needs a price of 4,000.
worked(
  'a local zone shows its orders and its lines one price beyond its limit',
  day(
    {
      A: [buy('a', [[3000, 200]]), sell('sa', [[10, 40]]), block('k', 'sell', 3000, [100], { minRatio: 0.1 })],
      B: [buy('b', [[MAX, 300]]), sell('sb', [[10, 100]])],
    },
    { zones: { A: { ...local, maxPrice: 3000 } }, lines: [line('A', 'B', 100)] },
  ),
  { flows: { AB: [0] }, ratios: { k: 1 }, curtailedBuy: { A: [60], B: [200] } },
);

// Alone, period 2 would share equally with a flow of 50 MW. Period 1 cannot lead up to that: it starts from 0.
worked(
  'sharing goes as far as a ramp from an uncurtailed period allows',
  day(
    {
      A: [
        buy('early', [[3000, 500]]),
        sell('se', [[10, 1000]]),
        buy('a', [[3000, 200]], { period: 2 }),
        sell('sa', [[10, 50]], { period: 2 }),
      ],
      B: [...pricedAt('B', [10]), buy('b', [[MAX, 200]], { period: 2 }), sell('sb', [[10, 150]], { period: 2 })],
    },
    {
      zones: { A: { maxPrice: 3000 } },
      lines: [line('B', 'A', 100, { rampUp: startingWith([10, 10], 100), previousFlow: 0 })],
    },
  ),
  { flows: { BA: [10, 20] }, curtailedBuy: { A: [0, 130], B: [0, 70] } },
);
