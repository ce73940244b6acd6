import t from 'tap';
import { day, line, pricedAt, region, startingWith } from '../support/orders.js';
import { atPrices, judge, publish, violationsOf } from '../support/publish.js';
import { range } from '../support/random.js';

/** Zones whose supply holds them at `prices` while they export `netMw`; both are `{zone: series}`. */
function held(prices, netMw, network, decisions) {
  const zones = Object.entries(prices);
  const session = day(Object.fromEntries(zones.map(([id, series]) => [id, pricedAt(id, series)])), network);
  const supplied = zones.map(([id, series]) => [id, series.map((price, k) => [price, 500 + (netMw[id]?.[k] ?? 0)])]);
  return [session, atPrices(Object.fromEntries(supplied), decisions)];
}

function overLine(A, B, flow, more = {}, network = {}) {
  const kept = 1 - (more.loss ?? 0);
  const netMw = { A: flow.map((mw) => (mw > 0 ? mw : kept * mw)), B: flow.map((mw) => (mw > 0 ? -kept * mw : -mw)) };
  return held({ A, B }, netMw, { lines: [line('A', 'B', 100, more)], ...network }, { flows: { AB: flow } });
}
const pair = (...given) => judge(...overLine(...given));

t.test('capacity', async (t) => {
  t.same(pair([10], [50], [100]), []);
  t.same(pair([50], [10], [-100]), []);
  t.same(pair([10], [10], [30]), []);
  t.same(pair([10], [50], [100.002]), ['line-limit']);
  t.same(pair([50], [10], [-100.002]), ['line-limit']);
  for (const flow of [99, 0, -50, -100]) t.same(pair([10], [50], [flow]), ['line-price'], `${flow} MW`);
  t.same(pair([50], [10], [100]), ['line-price'], 'full the wrong way');
  t.same(pair([50], [10], [30], { backward: startingWith([-30], 100) }), [], 'forced');
  t.same(pair([50], [10], [0], { backward: startingWith([-30], 100) }), ['line-limit']);
});

t.test('a wrong spread names the line and the period', async (t) => {
  const [session, decisions] = overLine([10, 10], [10, 12], [0, 60]);
  const detail = 'it carries 60 MW between prices of 10 and 12; sending more would gain 2 EUR/MWh';
  t.same(violationsOf(session, publish(session, decisions)), [
    { rule: 'line-price', where: 'line AB, period 2', detail },
  ]);
});

t.test('losses and tariffs', async (t) => {
  const cable = { loss: 0.05, tariff: 3.75 };
  t.same(pair([20], [25], [40], cable), []);
  t.same(pair([25], [20], [-40], cable), []);
  t.same(pair([20], [24], [0], cable), []);
  t.same(pair([20], [24], [40], cable), ['line-price']);
  t.same(pair([20], [26], [0], cable), ['line-price']);
  t.same(pair([-100], [-100], [100], { loss: 0.1 }), [], 'burning pays');
  t.same(pair([-100], [-100], [0], { loss: 0.1 }), ['line-price'], 'and pays both ways');
  t.same(pair([-80], [-100], [0], { loss: 0.1 }), [], 'one direction suffices');
});

t.test('ramps', async (t) => {
  const ramped = { rampUp: 40, previousFlow: 0 };
  t.same(pair([10, 10], [50, 50], [40, 80], ramped), []);
  t.same(pair([10, 10], [50, 50], [41, 81], ramped), ['line-ramp']);
  t.same(pair([10, 10], [50, 50], [40, 70], ramped), ['line-price']);
  t.same(pair([20, 10], [10, 50], [40, 80], ramped), [], 'an adverse flow that pays an hour later');
  t.same(pair([60, 10], [10, 50], [40, 80], ramped), ['line-price'], 'and one that does not');
  t.same(pair([10], [50], [100], { rampDown: 60 }), ['line-ramp']);
  t.same(pair([10], [50], [10], { ...ramped, nomination: 30 }), []);
  t.same(pair([10], [50], [40], { ...ramped, nomination: 30 }), ['line-ramp']);
});

t.test('minimum stable flow', async (t) => {
  const stable = { minStableFlow: 50 };
  t.same(pair([10], [50], [0], stable), [], 'off demands nothing of prices');
  t.same(pair([50], [10], [50], stable), [], 'adverse at the minimum');
  t.same(pair([10], [50], [-50], stable), []);
  t.same(pair([10], [50], [50], stable), ['line-price']);
  t.same(pair([10], [10], [49], stable), ['line-stable-flow']);
  t.same(pair([10], [10], [20], { ...stable, nomination: startingWith([30]) }), []);
});

t.test('a line set has one multiplier for all its lines', async (t) => {
  const fan = (AB, AC, set, C = 80) => {
    const network = {
      lines: [line('A', 'B', 100), line('C', 'A', 100)],
      lineSets: [{ id: 'S', lines: { AB: 1, CA: -1 }, ...set }],
    };
    return judge(
      ...held({ A: [10], B: [50], C: [C] }, { A: [AB + AC], B: [-AB], C: [-AC] }, network, {
        flows: { AB: [AB], CA: [-AC] },
      }),
    );
  };
  t.same(fan(50, 100, { max: 150 }), []);
  t.same(fan(100, 50, { max: 150 }), ['line-price']);
  t.same(fan(75, 75, { max: 150 }, 50), []);
  t.same(fan(50, 100, { max: 160 }), ['line-price']);
  t.same(fan(50, 100, { max: 140 }), ['line-set-limit']);
  t.same(fan(50, 100, { rampUp: 150, previousFlow: 0 }), []);
  t.same(fan(50, 100, { rampUp: 140, previousFlow: 0 }), ['line-set-ramp']);
  t.same(fan(100, 100, { minStableFlow: 250 }), ['line-set-stable-flow']);
});

t.test('net positions', async (t) => {
  const limited = (netPosition, flow, B = 50) => pair([10], [B], [flow], {}, { zones: { A: { netPosition } } });
  t.same(limited({ max: 60 }, 60), []);
  t.same(limited({ max: 60 }, 61), ['net-position-limit']);
  t.same(limited({ max: 60 }, 59), ['line-price']);
  t.same(limited({ max: 60 }, 60, 5), ['line-price'], 'an export limit cannot explain an adverse export');
  t.same(limited({ rampUp: 60, previous: 0 }, 60), []);
  t.same(limited({ rampUp: 60, previous: 0 }, 70), ['net-position-ramp']);
  t.same(limited({ minStable: 60 }, 30, 10), ['net-position-stable-flow']);
});

t.test('balancing areas and decoupling', async (t) => {
  const area = { balancingAreas: [{ id: 'G', zones: ['A'] }] };
  t.same(pair([10], [50], [0], {}, area), []);
  t.same(pair([10], [50], [100], {}, area), ['balancing-area']);
  t.same(pair([10], [50], [0], {}, { balancingAreas: [{ id: 'G', zones: ['A', 'B'] }] }), ['line-price']);
  t.same(pair([10], [50], [0], {}, { decoupled: { lines: ['AB'] } }), []);
  t.same(pair([10], [50], [1], {}, { decoupled: { lines: ['AB'] } }), ['decoupling']);
  const alone = {
    zones: { A: { decouplable: true } },
    decoupled: { zones: ['A'] },
    flowBased: [region(['A', 'B'], [])],
  };
  const exporting = (mw) =>
    judge(...held({ A: [10], B: [50] }, { A: [mw], B: [-mw] }, alone, { positions: { A: [mw], B: [-mw] } }));
  t.same([0, 1].map(exporting), [[], ['decoupling']]);
});

t.test('an hourly line sees the mean of a finer zone', async (t) => {
  const mixed = (B) => {
    const network = { zones: { A: { mtuMinutes: 15 } }, lines: [line('A', 'B', 100)] };
    return judge(
      ...held({ A: [10, 20, 30, 60], B: [B] }, { A: range(4).map(() => 40), B: [-40] }, network, {
        flows: { AB: [40] },
      }),
    );
  };
  t.same([30, 31].map(mixed), [[], ['line-price']]);
});

function meshed(prices, positions, constraint, more, decisions) {
  const [byZone, netMw] = [prices, positions].map((list) =>
    Object.fromEntries(list.map((value, k) => ['ABC'[k], [value]])),
  );
  return judge(
    ...held(
      byZone,
      netMw,
      { flowBased: [region(['A', 'B', 'C'], [constraint], more)] },
      { positions: netMw, ...decisions },
    ),
  );
}

t.test('plain flow-based', async (t) => {
  const ptdf = { A: 0.6, B: 0.2 };
  const plain = (prices, ram, X1, more) =>
    meshed(prices, [100, 100, -200], [ram, ptdf], more, { shadowPrices: { X1 } });
  t.same(plain([10, 30, 40], 80, 50), []);
  t.same(plain([10, 31, 40], 80, 50), ['flow-based-price']);
  t.same(plain([10, 30, 40], 80, 49), ['flow-based-price']);
  t.same(plain([10, 30, 40], 79, 50), ['flow-based-limit']);
  t.same(plain([10, 30, 40], 81, 50), ['shadow-price']);
  t.same(plain([70, 50, 40], 80, -50), ['shadow-price']);
  t.same(plain([10, 30, 40], 86, 50, { zeroBalanced: true, preExisting: { A: 10, C: -10 } }), []);
});

for (const published of [true, false]) {
  t.test(`intuitive modes, ${published ? 'with' : 'without'} published exchanges`, async (t) => {
    const constraint = [50, { A: 0.5, B: -0.5 }];
    const decisions = (X1, exchanges) => ({ shadowPrices: { X1 }, exchanges: published ? exchanges : undefined });
    // B, the dearest zone, exports to relieve the constraint.
    const adverse = (more) =>
      meshed([10, 110, 60], [200, 100, -300], constraint, more, decisions(100, { AC: [200], BC: [100] }));
    t.same(adverse({ mode: 'plain' }), []);
    t.same(adverse({ mode: 'intuitive' }), ['intuitive']);
    t.same(adverse({ mode: 'intuitive', intuitiveBorders: [['A', 'C']] }), []);
    // B exports at C's price; its relief is not counted.
    const unrelieved = (mode, mw, X1 = 100) =>
      meshed([10, 60, 60], [mw, 100, -100 - mw], constraint, { mode }, decisions(X1, { AC: [mw], BC: [100] }));
    t.same(unrelieved('intuitive', 100), []);
    t.same(unrelieved('intuitive', 100, 90), ['flow-based-price']);
    t.same(unrelieved('bilaterally-intuitive', 100), []);
    t.equal(unrelieved('bilaterally-intuitive', 200)[0], 'bilateral-limit');
    if (published) t.same(unrelieved('bilaterally-intuitive', 80), ['shadow-price']);
  });
}

t.test('an idle intuitive border may be closed only where a zone has rules of its own', async (t) => {
  const idle = (zones) => {
    const network = { zones, flowBased: [region(['A', 'B'], [], { mode: 'intuitive' })] };
    return judge(...held({ A: [10], B: [50] }, {}, network, { exchanges: {} }));
  };
  t.same([idle({}), idle({ A: { netPosition: { rampUp: 100 } } })], [['flow-based-price'], []]);
});
