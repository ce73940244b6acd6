// Made-up flows and prices, with the positions that balance them: input for scheduled exchanges with no auction behind it.
import { readMarket } from '../../dist/market/read.js';

const round = (value) => Number(value.toFixed(6)) + 0;

/** `draw(low, high)` gives a whole number. */
export function randomNetwork(draw) {
  const some = (items) => items.filter(() => draw(0, 1) === 1);
  const zones = Array.from({ length: draw(1, 5) }, (_, z) => ({
    id: `Z${z}`,
    mtuMinutes: [15, 30, 60, 60][draw(0, 3)],
    minPrice: -500,
    maxPrice: 4000,
    schedulingAreas: Array.from({ length: [0, 0, 1, 2, 3, 4][draw(0, 5)] }, (_, a) => ({ id: `Z${z}a${a}` })),
  }));
  const areasOf = (zone) => (zone.schedulingAreas.length > 0 ? zone.schedulingAreas : [zone]).map(({ id }) => id);
  const pairsOf = (items) => items.flatMap((a, k) => items.slice(k + 1).map((b) => [a, b]));
  const orderBooks = zones.flatMap((zone, z) =>
    (z === 0 ? ['N1', 'N2'] : some(['N1', 'N2', 'N3'])).map((nemo) => ({
      nemo,
      zone: zone.id,
      schedulingArea: areasOf(zone)[draw(0, 1) * draw(0, areasOf(zone).length - 1)],
    })),
  );
  const ids = zones.map(({ id }) => id);
  const lines = some([...pairsOf(ids), ...pairsOf(ids.toReversed())]).map(([from, to], k) => ({
    id: `L${k}`,
    from,
    to,
    forward: 1000,
    backward: 1000,
    loss: [0, 0.03][draw(0, 1)],
  }));
  const members = some(ids);
  const flowBased = members.length > 1 ? [{ id: 'R', zones: members, borders: some(pairsOf(members)) }] : [];
  const joined = new Set([...lines.map(({ from, to }) => [from, to]), ...(flowBased[0]?.borders ?? [])].map(String));
  const areaBorders = some(pairsOf(zones.flatMap(areasOf)))
    .filter((pair) => {
      const [a, b] = pair.map((area) => area.slice(0, 2));
      return a === b || joined.has(`${a},${b}`) || joined.has(`${b},${a}`);
    })
    .map(([from, to]) => ({ from, to, thermalCapacity: draw(1, 9) * 100 }));
  return readMarket({ deliveryDay: '2026-03-29', zones, lines, flowBased, orderBooks, areaBorders });
}

/** Nothing flows at a zone without books, which could not balance. */
export function randomOutcome(market, draw) {
  const series = (mtu, make) => Array.from({ length: market.dayMinutes / mtu }, make);
  const trades = (zone) => market.books.some((book) => book.zone === zone);
  const amount = (wanted) => (wanted && draw(0, 4) > 0 ? draw(-900_000, 900_000) / 1000 : 0);
  const zones = market.zones.map(({ id, mtu }) => ({
    id,
    price: series(mtu, () => [50, 50, 50.000001, 50.002, draw(-50_000, 400_000) / 100][draw(0, 4)]),
    netPosition: series(mtu, () => 0),
  }));
  const add = (zone, mtu, mwOf) => {
    const { netPosition } = zones[zone];
    for (const t of netPosition.keys()) netPosition[t] += mwOf(Math.floor((t * market.zones[zone].mtu) / mtu));
  };
  const lines = market.lines.map(({ id, from, to, mtu, loss }) => {
    const flow = series(mtu, () => amount(trades(from) && trades(to)));
    const received = flow.map((mw) => round(mw * (1 - loss)));
    add(from, mtu, (t) => (flow[t] > 0 ? flow[t] : received[t]));
    add(to, mtu, (t) => -(flow[t] > 0 ? received[t] : flow[t]));
    return { id, flow, received };
  });
  const flowBased = market.regions.map(({ id, mtu, zones: members, borders }) => {
    const positions = new Map(members.map((zone) => [zone, series(mtu, () => 0)]));
    const exchange = ({ from, to }) => {
      const flow = series(mtu, () => amount(trades(from) && trades(to)));
      for (const [t, mw] of flow.entries()) {
        positions.get(from)[t] = round(positions.get(from)[t] + mw);
        positions.get(to)[t] = round(positions.get(to)[t] - mw);
      }
      return { from: zones[from].id, to: zones[to].id, flow };
    };
    const exchanges = borders.map(exchange);
    if (borders.length < members.length - 1) for (const to of members.slice(1)) exchange({ from: members[0], to });
    for (const [zone, mw] of positions) add(zone, mtu, (t) => mw[t]);
    const netPosition = Object.fromEntries([...positions].map(([zone, mw]) => [zones[zone].id, mw]));
    return { id, netPosition, exchanges };
  });
  const leftMw = zones.map(({ netPosition }) => [...netPosition]);
  const hubs = market.books.map(({ zone, nemo }, index) => {
    const isLast = market.books[index + 1]?.zone !== zone;
    const netPosition = leftMw[zone].map((mw) => round(isLast ? mw : amount(true)));
    leftMw[zone] = leftMw[zone].map((mw, t) => mw - netPosition[t]);
    return { zone: zones[zone].id, nemo, netPosition };
  });
  return { zones, lines, flowBased, hubs };
}
