// Writes out a result from its decisions, right or wrong, with every sum in order. So a test of the verifier needs
// no clearing, and can break one rule at a time.
import { readMarket } from '../../dist/market/read.js';
import { roundToTick } from '../../dist/market/rounding.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { verifyResult } from '../../dist/verify/verify.js';
import { range } from './random.js';

const solver = await loadSolver();

export const violationsOf = (session, result) => verifyResult(readMarket(session), result, solver);

/** The names of the rules that a result breaks, sorted. */
export const brokenRules = (session, result) =>
  [...new Set(violationsOf(session, result).map(({ rule }) => rule))].sort();

export const judge = (session, decisions) => brokenRules(session, publish(session, decisions));

/**
 * Each decision is keyed by id, a series gives its first periods, and what is left out is 0 or rejected: `prices`,
 * `matched`, `ratios`, `periods`, `statuses`, `flows`, `positions`, `shadowPrices`, `exchanges` and `references`.
 */
export function publish(session, decisions) {
  const market = readMarket(session);
  const series = (mtu, start = []) => range(market.dayMinutes / mtu).map((t) => start[t] ?? 0);
  const within = (z, mtu, period) => range(mtu / market.zones[z].mtu, (period * mtu) / market.zones[z].mtu);
  const zones = market.zones.map(({ id, mtu }) => ({
    id,
    mtuMinutes: mtu,
    price: series(mtu, decisions.prices?.[id]),
    ...Object.fromEntries(
      ['netPosition', 'matchedBuy', 'matchedSell', 'curtailedBuy', 'curtailedSell'].map((field) => [
        field,
        series(mtu),
      ]),
    ),
    surplus: { consumer: 0, producer: 0 },
  }));
  const price = (z, mtu, period) =>
    within(z, mtu, period).reduce((sum, t, _, all) => sum + zones[z].price[t] / all.length, 0);
  const desk = { market, decisions, series, within, zones, price, hubs: [], incomeEur: 0 };
  const orderBooks = market.books.map((book) => publishBook(desk, book));
  const lines = market.lines.map((line) => publishLine(desk, line));
  const flowBased = market.regions.map((region) => publishRegion(desk, region));
  for (const owner of [...zones, ...desk.hubs]) {
    const { priceTick, volumeTick, rounding } = market.zones.find(({ id }) => id === (owner.id ?? owner.zone));
    owner.netPositionRounded = owner.netPosition.map((mw) => roundToTick(mw, volumeTick, rounding));
    if (owner.price) owner.priceRounded = owner.price.map((value) => roundToTick(value, priceTick, rounding));
  }
  const [consumer, producer] = ['consumer', 'producer'].map((side) =>
    zones.reduce((sum, { surplus }) => sum + surplus[side], 0),
  );
  const total = consumer + producer + desk.incomeEur;
  return {
    status: 'optimal',
    welfare: { total, upperBound: total, consumer, producer, congestionIncome: desk.incomeEur },
    zones,
    hubs: desk.hubs,
    lines,
    flowBased,
    referencePrices: market.referenceRegions.map(({ id }) => ({ id, price: series(60, decisions.references?.[id]) })),
    orderBooks,
  };
}

/** The area under segments of [first price, last price, MW], up to `mw`. */
function area([segment, ...rest], mw) {
  if (!segment || mw <= 0) return 0;
  const [first, last, width] = segment;
  const taken = Math.min(mw, width);
  return taken * first + ((last - first) * taken ** 2) / (2 * width) + area(rest, mw - taken);
}

function publishBook({ market, decisions, series, within, zones, price, hubs }, book) {
  const { matched = {}, ratios = {}, periods = {}, statuses = {} } = decisions;
  const zone = zones[book.zone];
  const hub = { zone: zone.id, nemo: book.nemo, netPosition: series(zone.mtuMinutes) };
  hubs.push(hub);
  const party = ({ side }) => (side === 'sell' ? 'producer' : 'consumer');
  const trade = (order, period, mw, bid) => {
    const sign = order.side === 'sell' ? 1 : -1;
    for (const t of within(book.zone, order.mtu, period)) {
      zone[sign > 0 ? 'matchedSell' : 'matchedBuy'][t] += mw;
      zone.netPosition[t] += sign * mw;
      hub.netPosition[t] += sign * mw;
    }
    zone.surplus[party(order)] += (sign * (price(book.zone, order.mtu, period) * mw - bid) * order.mtu) / 60;
  };
  const status = (id, trades) => statuses[id] ?? (trades ? 'accepted' : 'rejected');
  const curves = book.curves.map((curve) => {
    const mw = matched[curve.id] ?? 0;
    const segments = curve.quantityMw.map((width, k) => [curve.startPrice[k], curve.endPrice[k], width]);
    trade(curve, curve.period, mw, area(segments, mw));
    const [limit, field] = curve.side === 'buy' ? ['maxPrice', 'curtailedBuy'] : ['minPrice', 'curtailedSell'];
    if (curve.mtu === zone.mtuMinutes && curve.endPrice[0] === market.zones[book.zone][limit]) {
      zone[field][curve.period] += Math.max(0, curve.quantityMw[0] - mw);
    }
    return { id: curve.id, matched: mw, unmatched: curve.quantityMw.reduce((a, b) => a + b) - mw };
  });
  const blocks = book.blocks.map((block) => {
    const ratio = ratios[block.id] ?? 0;
    for (const [k, mw] of block.quantitiesMw.entries())
      trade(block, block.firstPeriod + k, ratio * mw, ratio * mw * block.price);
    return { id: block.id, ratio, status: status(block.id, ratio) };
  });
  const flexibleOrders = book.flexibleOrders.map((order) => {
    const period = periods[order.id] ?? null;
    if (period) trade(order, period - 1, order.quantityMw, order.quantityMw * order.price);
    return { id: order.id, period, status: status(order.id, period) };
  });
  const complexOrders = book.complexOrders.map((order) => {
    const published = {
      id: order.id,
      status: status(order.id, matched[order.id]),
      matched: series(order.mtu, matched[order.id]),
    };
    published.matched.forEach((mw, t) => {
      const steps = order.periods.find(({ period }) => period === t)?.steps ?? [];
      trade(
        order,
        t,
        mw,
        area(
          steps.map((step) => [step.price, step.price, step.quantityMw]),
          mw,
        ),
      );
    });
    if (published.status === 'accepted' && order.variableTerm === undefined)
      zone.surplus[party(order)] -= order.fixedTermEur;
    return published;
  });
  return { nemo: book.nemo, zone: zone.id, curves, blocks, flexibleOrders, complexOrders };
}

function publishLine(desk, { id, from, to, mtu, loss, tariff }) {
  const flow = desk.series(mtu, desk.decisions.flows?.[id]);
  const received = flow.map((mw) => mw * (1 - loss));
  const congestionIncome = flow.map((mw, t) => {
    const [atFrom, atTo] = mw > 0 ? [mw, received[t]] : [received[t], mw];
    return ((atTo * desk.price(to, mtu, t) - atFrom * desk.price(from, mtu, t) - Math.abs(mw) * tariff[t]) * mtu) / 60;
  });
  desk.incomeEur += congestionIncome.reduce((a, b) => a + b);
  return { id, flow, received, congestionIncome };
}

function publishRegion(desk, { id, mtu, zones, borders, constraints }) {
  const { positions = {}, shadowPrices = {}, exchanges } = desk.decisions;
  const name = (z) => desk.zones[z].id;
  const series = zones.map((z) => desk.series(mtu, positions[name(z)]));
  zones.forEach((z, k) => {
    for (const [t, mw] of series[k].entries()) desk.incomeEur -= (mw * desk.price(z, mtu, t) * mtu) / 60;
  });
  const exchange = ({ from, to }) => ({
    from: name(from),
    to: name(to),
    flow: desk.series(mtu, exchanges[name(from) + name(to)]),
  });
  return {
    id,
    netPosition: Object.fromEntries(zones.map((z, k) => [name(z), series[k]])),
    constraints: constraints.map(({ id, period, ptdf, ramMw, preloadMw }) => {
      const flow = ptdf.reduce((sum, factor, k) => sum + factor * series[k][period], preloadMw);
      return { id, period: period + 1, flow, remainingMargin: ramMw - flow, shadowPrice: shadowPrices[id] ?? 0 };
    }),
    ...(exchanges ? { exchanges: borders.map(exchange) } : {}),
  };
}

/**
 * Decisions for zones whose orders include `pricedAt(id, …)`, from `{id: [[price, what the supply sells], …]}`.
 * `more` adds to them.
 */
export function atPrices(zones, more = {}) {
  const prices = {};
  const matched = {};
  for (const [id, periods] of Object.entries(zones)) {
    prices[id] = periods.map(([price]) => price);
    periods.forEach(([, suppliedMw], t) => {
      matched[`${id}-demand-${t + 1}`] = 500;
      matched[`${id}-supply-${t + 1}`] = suppliedMw;
    });
  }
  return { ...more, prices: { ...prices, ...more.prices }, matched: { ...matched, ...more.matched } };
}
