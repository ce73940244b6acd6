// Long-term allocations, daily ramps and storage are convex, so a plain LP, written here from the session alone, has the
// welfare of the clearing. Deep orders at 1 and at 500 EUR/MWh keep prices positive and within their limits.
import t from 'tap';
import { clear } from '../../dist/index.js';
import { scaled, withMilp } from '../support/milp.js';
import { buy, day, line, sell, startingWith } from '../support/orders.js';
import { range, seeded } from '../support/random.js';

const COUNT = Number(process.env.SESSIONS ?? 200);
const HOURS = 3;
const IDS = ['A', 'B', 'C', 'D'];
const REGION = IDS.slice(0, 3);

function drawSession(seed) {
  const { integer, chance, some, shuffled } = seeded(`plain ${seed}`);
  const trading = (low, high) => startingWith(range(HOURS).map(() => integer(low, high)));
  const steps = () => range(2).map(() => [integer(5, 120), integer(20, 200)]);
  const ordersOf = () => [
    ...range(HOURS, 1).flatMap((period) => [
      sell(`s${period}`, [...steps(), [500, 5000]], { period }),
      buy(`b${period}`, [...steps(), [1, 5000]], { period }),
    ]),
    ...(chance(0.4) ? [drawStorage()] : []),
  ];
  const drawStorage = () => ({
    list: 'storageOrders',
    id: 'store',
    maxCharge: trading(0, 60),
    maxDischarge: trading(0, 60),
    capacity: 80,
    initialLevel: integer(0, 80),
    efficiency: integer(7, 10) / 10,
    spread: integer(0, 5),
  });
  const drawRamps = () => ({
    ...Object.fromEntries(
      some(['dailyRampUp', 'dailyRampDown'], 1).map((field) => [
        field,
        { threshold: integer(0, 40), allowance: integer(20, 80) },
      ]),
    ),
    ...(chance(0.5) ? { previous: integer(-20, 20) } : {}),
  });
  const constraints = range(HOURS, 1).flatMap((period) =>
    range(4).map((k) => ({
      id: `X${k}`,
      period,
      ram: integer(-5, 40),
      ptdf: Object.fromEntries(REGION.map((zone) => [zone, integer(-6, 6) / 10])),
    })),
  );
  const pairs = REGION.map((zone, k) => shuffled([zone, REGION[(k + 1) % 3]]));
  const longTerm = some(pairs, 1).map(([from, to]) => ({
    from,
    to,
    forward: trading(0, 120),
    backward: trading(0, 120),
  }));
  return day(Object.fromEntries(IDS.map((id) => [id, ordersOf()])), {
    zones: Object.fromEntries(IDS.filter(() => chance(0.4)).map((id) => [id, { netPosition: drawRamps() }])),
    lines: [line('C', 'D', integer(10, 100))],
    flowBased: [{ id: 'R', zones: REGION, constraints, longTerm }],
  });
}

function addBook(lp, { curves, storageOrders = [] }) {
  const sales = range(HOURS).map(() => []);
  for (const { side, period, steps } of curves) {
    const sign = side === 'sell' ? 1 : -1;
    for (const [price, mw] of steps) sales[period - 1].push([lp.column(0, mw, -sign * price), sign]);
  }
  for (const { maxCharge, maxDischarge, capacity, initialLevel, efficiency, spread } of storageOrders) {
    const stored = [];
    for (const hour of range(HOURS)) {
      const [charge, discharge] = [lp.column(0, maxCharge[hour]), lp.column(0, maxDischarge[hour], -spread)];
      sales[hour].push([charge, -1], [discharge, 1]);
      stored.push([charge, efficiency], [discharge, -1]);
      lp.row(stored, -initialLevel, capacity - initialLevel);
    }
    lp.row(stored, 0, 0);
  }
  return sales;
}

function addDailyRamps(lp, { previous, dailyRampUp, dailyRampDown }, sales) {
  for (const [sign, ramp] of [
    [1, dailyRampUp],
    [-1, dailyRampDown],
  ].filter(([, given]) => given)) {
    // The hour after the last order has a position of 0, and counts.
    const excesses = range(HOURS + 1)
      .slice(previous === undefined ? 1 : 0)
      .map((hour) => {
        const excess = lp.column(0, Infinity);
        const change = [...(sales[hour] ?? []), ...scaled(sales[hour - 1] ?? [], -1)];
        lp.row([...scaled(change, sign), [excess, -1]], -Infinity, ramp.threshold + (hour === 0 ? sign * previous : 0));
        return [excess, 1];
      });
    lp.row(excesses, 0, ramp.allowance);
  }
}

/** Returns what each zone exports. */
function addHour(lp, { lines: [cable], flowBased: [{ constraints, longTerm }] }, hour) {
  const exports = Object.fromEntries(IDS.map((id) => [id, []]));
  const send = (from, to, column) => {
    exports[from].push([column, 1]);
    exports[to].push([column, -1]);
  };
  send(cable.from, cable.to, lp.column(-cable.backward, cable.forward));
  const alpha = lp.column(0, 1);
  const y = REGION.map(() => lp.column(-Infinity, Infinity));
  for (const [k, zone] of REGION.entries()) exports[zone].push([y[k], 1]);
  lp.row(
    y.map((column) => [column, 1]),
    0,
    0,
  );
  for (const { ram, ptdf } of constraints.filter(({ period }) => period === hour + 1)) {
    lp.row([...REGION.map((zone, k) => [y[k], ptdf[zone]]), [alpha, -ram]], -Infinity, 0);
  }
  for (const { from, to, forward, backward } of longTerm) {
    for (const [a, b, mw] of [
      [from, to, forward[hour]],
      [to, from, backward[hour]],
    ]) {
      const flow = lp.column(0, Infinity);
      lp.row(
        [
          [flow, 1],
          [alpha, mw],
        ],
        -Infinity,
        mw,
      );
      send(a, b, flow);
    }
  }
  return exports;
}

const plainWelfare = (session) =>
  withMilp((lp) => {
    const exports = range(HOURS).map((hour) => addHour(lp, session, hour));
    for (const book of session.orderBooks) {
      const sales = addBook(lp, book);
      for (const hour of range(HOURS)) lp.row([...sales[hour], ...scaled(exports[hour][book.zone], -1)], 0, 0);
      addDailyRamps(lp, session.zones.find(({ id }) => id === book.zone).netPosition ?? {}, sales);
    }
    return lp.solve().objective;
  });

t.test(`${COUNT} sessions have the welfare of a plain LP`, async (t) => {
  const faults = [];
  const used = { blend: 0, ramp: 0, storage: 0 };
  for (const seed of range(COUNT, 1)) {
    const session = drawSession(seed);
    const { result, audit } = await clear(session, { gapEur: 0.001, threads: 1 });
    const expected = plainWelfare(session);
    const { total, upperBound } = result.welfare;
    if (Math.abs(total - expected) > 0.01 || upperBound < expected - 0.01)
      faults.push(`seed ${seed}: ${total}, not ${expected}`);
    if (audit.events.some(({ kind }) => kind === 'refused'))
      faults.push(`seed ${seed}: the verifier refused a candidate`);
    used.blend += result.flowBased[0].alpha.some((alpha) => alpha > 0 && alpha < 1);
    used.ramp += result.zones.some(({ netPositionShadowPrice }) => netPositionShadowPrice?.some(Boolean));
    used.storage += result.orderBooks.some(({ storageOrders }) => storageOrders?.[0].charge.some(Boolean));
  }
  t.same(faults, []);
  for (const [rule, count] of Object.entries(used)) t.ok(count > COUNT / 4, `${rule} matters in ${count}`);
});
