// Rules over several lines at once: sets, net positions, balancing areas and decoupled zones.
import { day, line, pricedAt, startingWith } from '../support/orders.js';
import { worked } from '../support/worked.js';

/** A, at 10, can send 100 MW to each of B, at 50, and C, at 80. */
const fan = (more, cable) =>
  day(
    { A: pricedAt('A', [10, 10]), B: pricedAt('B', [50, 50]), C: pricedAt('C', [80, 80]) },
    { lines: [line('A', 'B', 100, cable), line('C', 'A', 100)], ...more },
  );
const set = (rules, cable) => fan({ lineSets: [{ id: 'S', lines: { AB: 1, CA: -1 }, ...rules }] }, cable);
const position = (zone, netPosition) => fan({ zones: { [zone]: { netPosition } } });

worked('a set gives its room to the line that earns most', set({ max: 150 }), { flows: { AB: [50], CA: [-100] } });
worked('a set may turn a line around', set({ max: 40 }), { flows: { AB: [-60], CA: [-100] } });
worked('a set’s minimum', fan({ lineSets: [{ id: 'S', lines: { CA: 1 }, min: -30 }] }), {
  flows: { AB: [100], CA: [-30] },
});
worked(
  'a set’s ramp counts yesterday and its lines’ nominations',
  set({ rampUp: 60, previousFlow: 80 }, { nomination: startingWith([20, 20]) }),
  { flows: { AB: [20, 80], CA: [-100, -100] } },
);
worked('a set that cannot reach its stable minimum nets to 0', set({ minStableFlow: 250 }), {
  flows: { AB: [-100], CA: [-100] },
});

worked('an export limit', position('A', { max: 120 }), {
  netPosition: { A: [120], B: [-20], C: [-100] },
  prices: { A: [10], B: [50] },
});
worked('an import limit', position('C', { min: -30 }), { netPosition: { A: [130], C: [-30] } });
worked('a net position ramp', position('A', { rampUp: 70, previous: 10 }), {
  netPosition: { A: [80, 150], B: [20, -50] },
});
worked('a net position that cannot reach its stable minimum is 0', position('B', { minStable: 120 }), {
  netPosition: { A: [100], B: [0] },
});

worked(
  'a balancing area nets to 0, but energy may pass through it',
  fan({ balancingAreas: [{ id: 'G', zones: ['A'] }] }),
  {
    netPosition: { A: [0], B: [100], C: [-100] },
  },
);
worked(
  'a balancing area covers its own losses',
  fan({ balancingAreas: [{ id: 'G', zones: ['A', 'B'] }] }, { loss: 0.1 }),
  { flows: { AB: [100], CA: [0] }, netPosition: { A: [100], B: [-90], C: [0] } },
);

worked(
  'a decoupled zone clears alone and the rest stays coupled',
  fan({ zones: { C: { decouplable: true } }, decoupled: { zones: ['C'] } }),
  {
    flows: { AB: [100], CA: [0] },
    prices: { C: [80] },
  },
);
