import t from 'tap';
import { scheduleExchanges } from '../../dist/clearing/exchanges/schedule.js';
import { readMarket } from '../../dist/market/read.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { exchangeViolations } from '../../dist/verify/exchanges/check.js';
import { line, startingWith } from '../support/orders.js';

const solver = await loadSolver();

/** One hour's prices, flows and positions. A hub is keyed `zone/nemo`, or `zone/nemo/area`. */
function schedule({ prices, areas = {}, hubs, flows = {}, positions, ...network }) {
  const hour = (value) => startingWith([value]);
  const books = Object.entries(hubs).map(([key, mw]) => [...key.split('/'), undefined].slice(0, 3).concat(mw));
  const market = readMarket({
    deliveryDay: '2026-03-11',
    zones: Object.keys(prices).map((id) => ({
      id,
      mtuMinutes: 60,
      minPrice: -500,
      maxPrice: 4000,
      schedulingAreas: (areas[id] ?? []).map((area) => ({ id: area })),
    })),
    orderBooks: books.map(([zone, nemo, area]) => ({ zone, nemo, ...(area ? { schedulingArea: area } : {}) })),
    ...network,
  });
  const totalIn = (id) => books.reduce((mw, book) => mw + (book[0] === id ? book[3] : 0), 0);
  const netPosition = Object.fromEntries(Object.entries(positions ?? {}).map(([zone, mw]) => [zone, hour(mw)]));
  const cleared = {
    zones: market.zones.map(({ id }) => ({ id, price: hour(prices[id]), netPosition: hour(totalIn(id)) })),
    hubs: books.map(([zone, nemo, , mw]) => ({ zone, nemo, netPosition: hour(mw) })),
    lines: market.lines.map(({ id, loss }) => ({ id, flow: hour(flows[id]), received: hour(flows[id] * (1 - loss)) })),
    flowBased: market.regions.map(({ id }) => ({ id, netPosition, exchanges: [] })),
  };
  const result = { ...cleared, ...scheduleExchanges(market, cleared, solver) };
  const name = ({ zone, area = zone, nemo }) => (nemo ? `${area}/${nemo}` : area);
  const level = (which) =>
    Object.fromEntries(
      result.scheduledExchanges[which].map(({ from, to, flow, received }) => {
        const [sent, arrived] = [flow, received ?? flow].map(([mw]) => Number(mw.toFixed(3)));
        return [`${name(from)} ${name(to)}`, received ? [sent, arrived] : sent];
      }),
    );
  const rulesBrokenBy = (tamper) => {
    const copy = structuredClone(result);
    tamper(copy.scheduledExchanges, copy);
    return [...new Set(exchangeViolations(market, copy, solver).map(({ rule }) => rule))];
  };
  t.same(
    rulesBrokenBy(() => undefined),
    [],
    'the verifier accepts it',
  );
  return { result, level, rulesBrokenBy };
}

const twoZones = (prices, hubs) => schedule({ prices, hubs, lines: [line('A', 'B', 100)], flows: { AB: 100 } });

/** Replaces the hubs' exchanges by [from, to, MW], where a hub is `zone/nemo`. */
function reroute(exchanges, routes, exposureEur) {
  const party = ([zone, nemo]) => ({ zone, area: zone, nemo });
  exchanges.hubs = routes.map(([from, to, mw]) => ({
    from: party(from.split('/')),
    to: party(to.split('/')),
    ...(from[0] === to[0] ? {} : { line: 'AB' }),
    mtuMinutes: 60,
    flow: startingWith([mw]),
  }));
  exchanges.exposures = [
    { nemo: 'N1', exposure: exposureEur },
    { nemo: 'N2', exposure: -exposureEur },
  ];
}

t.test('a border is split by thermal capacity, losses included, and the zone then balances', async (t) => {
  const { result, level, rulesBrokenBy } = schedule({
    prices: { A: 20, B: 60 },
    areas: { A: ['north', 'south'] },
    hubs: { 'A/N1/north': 700, 'A/N2/south': -300, 'B/N2': -380 },
    lines: [line('A', 'B', 400, { loss: 0.05 })],
    flows: { AB: 400 },
    areaBorders: [
      { from: 'north', to: 'B', thermalCapacity: 3000 },
      { from: 'B', to: 'south', thermalCapacity: 1000 },
    ],
  });
  t.same(level('zones'), { 'A B': [400, 380] });
  t.same(level('areas'), { 'north B': [300, 285], 'south B': [100, 95], 'north south': 400 });
  t.same(level('hubs'), { 'north/N1 B/N2': [300, 285], 'south/N2 B/N2': [100, 95], 'north/N1 south/N2': 400 });
  t.same(
    result.schedulingAreas.map(({ id, netPosition }) => `${id} ${netPosition[0]}`),
    ['B -380', 'north 700', 'south -300'],
  );
  t.same(result.scheduledExchanges.exposures[0], { nemo: 'N1', exposure: 400 * 20 + 285 * 60 });

  const faults = {
    'area-position': (_, { schedulingAreas }) => schedulingAreas.pop(),
    rounding: (_, { schedulingAreas }) => schedulingAreas[1].netPositionRounded.fill(700.1, 0, 1),
    'exchange-form': ({ hubs }) => Object.assign(hubs[0].to, { nemo: 'N3' }),
    'exchange-loss': ({ zones }) => zones[0].received.fill(400, 0, 1),
    'exchange-balance': ({ areas }) => areas[2].flow.fill(399, 0, 1),
    'exchange-sum': ({ hubs }) => hubs.shift(),
    'area-split': ({ areas }) => Object.assign(areas[0], { flow: areas[1].flow, received: areas[1].received }),
    'hub-exposure': ({ exposures }) => Object.assign(exposures[0], { exposure: 25_000 }),
  };
  for (const [rule, tamper] of Object.entries(faults)) t.ok(rulesBrokenBy(tamper).includes(rule), `${rule} is caught`);
});

t.test('meshed areas balance at least cost', async (t) => {
  // The marginal costs meet: 1 + 0.002 × direct = 2 × (1 + 0.002 × detour).
  const { level, rulesBrokenBy } = schedule({
    prices: { A: 20 },
    areas: { A: ['a', 'b', 'c'] },
    hubs: { 'A/N1/a': 900, 'A/N2/c': -900 },
  });
  t.same(level('areas'), { 'a b': 133.333, 'a c': 766.667, 'b c': 133.333 });
  t.same(level('hubs'), { 'a/N1 b': 133.333, 'a/N1 c/N2': 766.667, 'b c/N2': 133.333 }, 'b is only in transit');
  const direct = ({ areas, hubs }) => {
    for (const list of [areas, hubs]) for (const [k, mw] of [0, 900, 0].entries()) list[k].flow[0] = mw;
  };
  t.same(rulesBrokenBy(direct), ['area-cost']);
});

t.test('areas exchange only over the borders that are given', async (t) => {
  const { level } = schedule({
    prices: { A: 20 },
    areas: { A: ['a', 'b', 'c'] },
    hubs: { 'A/N1/a': 900, 'A/N2/c': -900 },
    areaBorders: ['a', 'c'].map((from) => ({ from, to: 'b', thermalCapacity: 1 })),
  });
  t.same(level('areas'), { 'a b': 900, 'b c': 900 });
});

t.test('exposure comes before volume', async (t) => {
  // N2 buys in A at 20 and ships to itself, rather than owing N1 60 for delivery in B.
  const { result, level, rulesBrokenBy } = twoZones({ A: 20, B: 60 }, { 'A/N1': 100, 'A/N2': 0, 'B/N2': -100 });
  t.same(level('hubs'), { 'A/N1 A/N2': 100, 'A/N2 B/N2': 100 });
  t.equal(result.scheduledExchanges.exposures[0].exposure, 2000);
  t.same(
    rulesBrokenBy((exchanges) => reroute(exchanges, [['A/N1', 'B/N2', 100]], 6000)),
    ['hub-exposure'],
  );
});

t.test('at equal exposure, the least volume', async (t) => {
  const { level, rulesBrokenBy } = twoZones({ A: 20, B: 20 }, { 'A/N1': 100, 'A/N2': 0, 'B/N2': -100 });
  t.same(level('hubs'), { 'A/N1 B/N2': 100 });
  const detour = [
    ['A/N1', 'A/N2', 100],
    ['A/N2', 'B/N2', 100],
  ];
  t.same(
    rulesBrokenBy((exchanges) => reroute(exchanges, detour, 2000)),
    ['hub-volume'],
  );
});

t.test('a NEMO ships just enough to owe nothing', async (t) => {
  // N1 is owed 30 × 20 − 40 × 60 + 40 × what it ships, which is 0 at 45 MW.
  const { result, level } = twoZones({ A: 20, B: 60 }, { 'A/N1': 30, 'A/N2': 70, 'B/N1': -40, 'B/N2': -60 });
  t.same(level('hubs'), { 'A/N1 B/N1': 40, 'A/N1 B/N2': 5, 'A/N2 B/N2': 55, 'A/N1 A/N2': -15 });
  t.equal(result.scheduledExchanges.exposures[0].exposure, 0);
});

t.test('a region without borders exchanges pro rata, and earns on its positions', async (t) => {
  const { result, level, rulesBrokenBy } = schedule({
    prices: { A: 10, B: 30, C: 50 },
    hubs: { 'A/N1': 300, 'B/N1': -100, 'C/N1': -200 },
    flowBased: [{ id: 'R', zones: ['A', 'B', 'C'] }],
    positions: { A: 300, B: -100, C: -200 },
  });
  t.same(level('zones'), { 'A B': 100, 'A C': 200 });
  t.equal(result.congestionIncomeByRegion[0].congestionIncome[0], 100 * 20 + 200 * 40);
  t.same(
    rulesBrokenBy((_, { congestionIncomeByRegion }) => congestionIncomeByRegion[0].congestionIncome.fill(9999, 0, 1)),
    ['region-income'],
  );
});
