import t from 'tap';
import { summariseDay, zone } from '../support/worked-day.js';

const line = (from, to, more) => ({ id: from + to, from, to, forward: 100, backward: 100, ...more });
const use = (defined, binding, definedHours, bindingHours) => ({ defined, binding, definedHours, bindingHours });

t.test("a line's limits bind where the flow, with its nomination, sits on them", async (t) => {
  const nomination = Array.from({ length: 24 }, (_, period) => (period === 1 ? 10 : 0));
  const limits = { backward: 20, rampUp: 60, rampDown: 500, nomination, minStableFlow: 20, loss: 0.02 };
  const day = (more) =>
    summariseDay(
      { zones: [zone('A'), zone('B')], lines: [line('A', 'B', { ...limits, ...more })] },
      { lines: { AB: { flow: [50, 100, -20] } } },
    ).kpis.constraints;
  const constraints = day({});
  t.strictSame(constraints.lineCapacity, use(1, 1, 24, 2));
  t.strictSame(constraints.lineRamping, use(1, 1, 23, 1), 'the first period is free; 50 → 110 is the ramp');
  t.strictSame(day({ previousFlow: -10 }).lineRamping, use(1, 1, 24, 2));
  t.strictSame(constraints.lineMinStable, use(1, 1, 24, 22), 'off, or at the minimum');
  t.strictSame(constraints.lineLosses, use(1, 1, 24, 3));
  t.strictSame(constraints.lineTariffs, use(0, 0, 0, 0));
  t.strictSame(day({ tariff: 1 }).lineTariffs, use(1, 1, 24, 3));
});

t.test('sets add lines of different MTUs, and decoupled lines do not count', async (t) => {
  const quarter = { mtuMinutes: 15 };
  const { kpis, overview } = summariseDay(
    {
      zones: [zone('A', { ...quarter, netPosition: { max: 90 } }), zone('B', quarter), zone('C'), zone('D')],
      lines: [line('A', 'B'), line('C', 'A'), line('C', 'D')],
      lineSets: [{ id: 'out', lines: { AB: 1, CA: -1 }, max: 90 }],
      decoupled: { lines: ['CD'] },
    },
    {
      zones: { A: { netPosition: [90, 80, 90, 90, 60] }, D: { price: [70] } },
      lines: { AB: { flow: [60, 50, 60, 60, 60] }, CA: { flow: [-30] } },
    },
  );
  t.strictSame(kpis.constraints.lineSetLimit, use(1, 1, 24, 0.75));
  t.strictSame(kpis.constraints.netPositionLimit, use(1, 1, 24, 0.75));
  t.strictSame(kpis.constraints.lineCapacity, use(2, 0, 48, 0));
  t.match(kpis.size, { lines: 3, decoupledLines: 1 });
  t.match(overview.borders[2], { id: 'CD', decoupled: true, congestionPrice: [0] });
});

t.test('a spread that losses and tariff explain is not congestion', async (t) => {
  const { overview } = summariseDay(
    { zones: [zone('A'), zone('B')], lines: [line('A', 'B', { loss: 0.1, tariff: 2 })] },
    {
      zones: { A: { price: [88, 50, 100, 95, 50, 100, 100] }, B: { price: [100, 100, 50, 100, 100, 50, 50] } },
      lines: { AB: { flow: [30, 100, -100, 0, 0, 0, 10], congestionIncome: [0, 3800, 3800, 0, 0, 0, -570] } },
    },
  );
  t.strictSame(overview.borders[0].congestionPrice.slice(0, 8), [0, 38, -38, 0, 38, -38, -57, 0]);
  t.equal(overview.borders[0].congestionIncomeEur, 7030);
});

t.test('a flow-based constraint binds where it has a shadow price', async (t) => {
  const rows = [
    ['__proto__', 1, 12],
    ['__proto__', 2, 0],
    ['__proto__', 3, 4],
    ['slack', 1, 1e-9],
  ];
  const constraints = rows.map(([id, period]) => ({ id, period, ram: 10, ptdf: { A: 0.5 } }));
  const cleared = rows.map(([id, period, shadowPrice]) => ({ id, period, flow: 10, shadowPrice }));
  const { kpis, overview } = summariseDay(
    {
      zones: [zone('A', { mtuMinutes: 30 }), zone('B', { mtuMinutes: 15 }), zone('C')],
      flowBased: [{ id: 'R', zones: ['A', 'B'], borders: [['A', 'B']], constraints }],
    },
    { flowBased: [{ id: 'R', constraints: cleared }] },
  );
  t.strictSame(kpis.constraints.flowBased, use(2, 1, 2, 1));
  const periods = [
    { period: 1, flow: 10, shadowPrice: 12 },
    { period: 3, flow: 10, shadowPrice: 4 },
  ];
  t.strictSame(overview.constraints, [{ region: 'R', id: '__proto__', mtuMinutes: 30, periods }]);
  t.strictSame(
    overview.zones.map(({ region }) => region),
    ['R', 'R', null],
  );
});

t.test('a flow-based border between real zones earns its exchange times its spread', async (t) => {
  const zones = [
    zone('A', { mtuMinutes: 15 }),
    zone('B', { mtuMinutes: 30 }),
    zone('V', { mtuMinutes: 30, virtual: true }),
  ];
  const exchanges = ['B', 'V'].map((to) => ({ from: 'A', to, flow: [10, 4] }));
  const { overview } = summariseDay(
    {
      zones,
      flowBased: [
        {
          id: 'R',
          zones: ['A', 'B', 'V'],
          borders: [
            ['A', 'B'],
            ['A', 'V'],
          ],
          constraints: [],
        },
      ],
    },
    {
      zones: { A: { price: [10, 30, 50, 50] }, B: { price: [26, 45] } },
      flowBased: [{ id: 'R', constraints: [], exchanges }],
    },
  );
  t.equal(overview.borders.length, 1);
  t.has(overview.borders[0], { id: 'A-B', kind: 'flow-based', congestionPrice: [6, -5], congestionIncomeEur: 30 - 10 });
});

t.test('convergence counts each pair of real neighbours once, at the coarser MTU', async (t) => {
  const { kpis } = summariseDay(
    {
      deliveryDay: '2026-10-25',
      zones: [zone('A', { mtuMinutes: 30 }), zone('B'), zone('C'), zone('V', { virtual: true }), zone('Alone')],
      lines: [line('A', 'B'), line('B', 'A'), line('B', 'V'), line('V', 'C')],
    },
    { zones: { A: { price: [40, 60, 10, 10] }, B: { price: [50, 11] }, C: { price: [57, 53] }, V: { price: [999] } } },
  );
  // A–B spreads are 0 and 1, and B–C spreads 7 and 42, on a day of 25 hours.
  t.strictSame(kpis.convergence, {
    borderHours: 50,
    equalHours: 47,
    within1EurHours: 48,
    within10EurHours: 49,
    equalShare: 0.94,
    meanSpread: 1,
    maxSpread: 42,
  });
  t.equal(kpis.prices.max, 60, 'a virtual zone has no buyers or sellers to pay its price');
});

t.test('prices are weighted by the energy bought, and curtailment is in energy', async (t) => {
  const { kpis, overview } = summariseDay(
    { zones: [zone('A', { mtuMinutes: 15 }), zone('B'), zone('C')] },
    {
      zones: {
        A: { price: [4000, -10], matchedBuy: [4, 400], curtailedBuy: [20, 1e-9] },
        B: { price: [0, -500], matchedBuy: [98, 1], curtailedSell: [0, 3] },
      },
    },
  );
  t.strictSame(kpis.prices, {
    min: -500,
    max: 4000,
    mean: (4000 - 1000 - 500) / 200,
    tradedMwh: 200,
    negativeZoneHours: 1.25,
    atLimitZoneHours: 1.25,
  });
  t.strictSame(kpis.curtailment, { buyMwh: 5, sellMwh: 3, zoneHours: 1.25, zones: ['A', 'B'] });
  t.strictSame(
    overview.zones.map(({ curtailedPeriods }) => curtailedPeriods),
    [[1], [2], []],
  );
  t.match(kpis.convergence, { borderHours: 0, equalShare: null, meanSpread: null });
});
