// The price of a decoupled zone that takes its neighbours' where it has no orders.
import { orderPresence } from '../../market/presence.js';
import type { Inspection } from '../core/inspection.js';
import { sum } from '../core/periods.js';
import { PRICE } from '../tolerances.js';

export function checkBorrowedPrices(inspection: Inspection): void {
  const { market, result } = inspection;
  let present: boolean[][] | undefined;
  market.zones.forEach(({ priceLenders, mtu, minPrice, maxPrice }, z) => {
    if (!priceLenders) return;
    present ??= orderPresence(market);
    const expected = present[z].map((hasOrders, t) => {
      const mean = sum(priceLenders.map((other) => inspection.price(other, mtu, t))) / priceLenders.length;
      return hasOrders ? result.zones[z].price[t] : Math.min(maxPrice, Math.max(minPrice, mean));
    });
    inspection.compare('decoupled-price', inspection.zoneName(z), 'price', result.zones[z].price, expected, PRICE);
  });
}
