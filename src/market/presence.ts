import { periodCount } from './calendar.js';
import type { Market, Mtu } from './market.js';

/** By zone and period: whether any order offers volume there. */
export function orderPresence(market: Market): boolean[][] {
  const present = market.zones.map(({ mtu }) => new Array<boolean>(periodCount(market, mtu)).fill(false));
  for (const book of market.books) {
    const mark = (mtu: Mtu, period: number): void => {
      const count = mtu / market.zones[book.zone].mtu;
      present[book.zone].fill(true, period * count, (period + 1) * count);
    };
    for (const { mtu, period, quantityMw } of book.curves) if (quantityMw.length > 0) mark(mtu, period);
    for (const { mtu, firstPeriod, quantitiesMw } of book.blocks) {
      for (const [k, mw] of quantitiesMw.entries()) if (mw > 0) mark(mtu, firstPeriod + k);
    }
    for (const { mtu, periods } of book.flexibleOrders) for (const period of periods) mark(mtu, period);
    for (const { mtu, periods } of book.complexOrders) for (const { period } of periods) mark(mtu, period);
  }
  return present;
}
