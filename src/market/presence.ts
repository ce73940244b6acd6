import { periodCount } from './calendar.js';
import type { Market } from './market.js';
import { ORDER_LISTS, type OrderList, PRODUCTS } from './products/products.js';

/** By zone and period: whether any order of these lists offers volume there. */
export function orderPresence(market: Market, lists: OrderList[] = ORDER_LISTS): boolean[][] {
  const present = market.zones.map(({ mtu }) => new Array<boolean>(periodCount(market, mtu)).fill(false));
  for (const book of market.books) {
    for (const list of lists) {
      for (const order of book[list]) {
        const count = order.mtu / market.zones[book.zone].mtu;
        for (const t of PRODUCTS[list].periods(order)) present[book.zone].fill(true, t * count, (t + 1) * count);
      }
    }
  }
  return present;
}
