// A day whose result is written out rather than cleared, so that each indicator can be worked out on paper.
import { readMarket } from '../../dist/market/read.js';
import { summarise } from '../../dist/reports/kpis/summary.js';

export const zone = (id, more = {}) => ({ id, mtuMinutes: 60, minPrice: -500, maxPrice: 4000, ...more });

const AUDIT = {
  options: { timeLimitSeconds: 60, extensionSeconds: 600, gapEur: 1 },
  events: [],
  counts: {},
  extensions: [],
  stop: { reason: 'gap-reached', step: 1 },
  timing: { totalSeconds: 2, firstResultSeconds: 1, phaseSeconds: {}, progress: [] },
};

/** `cleared.zones` and `cleared.lines` give each series' first periods by id; the rest of the day is 0. */
export function workedDay(session, cleared = {}, audit = {}) {
  const market = readMarket({ deliveryDay: '2026-03-11', ...session });
  const series = (names, mtu, given = {}) =>
    Object.fromEntries(
      names.map((name) => [name, Array.from({ length: market.dayMinutes / mtu }, (_, t) => given[name]?.[t] ?? 0)]),
    );
  const zones = market.zones.map(({ id, mtu }) => {
    const names = ['price', 'netPosition', 'matchedBuy', 'curtailedBuy', 'curtailedSell'];
    const values = series(names, mtu, cleared.zones?.[id]);
    return { id, mtuMinutes: mtu, ...values, priceRounded: values.price, netPositionRounded: values.netPosition };
  });
  const result = {
    status: cleared.status ?? 'optimal',
    welfare: { total: 0, upperBound: 0, consumer: 0, producer: 0, congestionIncome: 0, ...cleared.welfare },
    zones,
    lines: market.lines.map(({ id, mtu }) => ({
      id,
      ...series(['flow', 'congestionIncome'], mtu, cleared.lines?.[id]),
    })),
    flowBased: cleared.flowBased ?? [],
    referencePrices: [],
    orderBooks: (cleared.orderBooks ?? []).map((book) => ({
      curves: [],
      blocks: [],
      flexibleOrders: [],
      complexOrders: [],
      ...book,
    })),
  };
  return { market, result, audit: { ...AUDIT, ...audit } };
}

export function summariseDay(...day) {
  const { market, result, audit } = workedDay(...day);
  return summarise(market, result, audit);
}
