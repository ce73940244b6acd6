// A decoupled zone may take its neighbours' mean price where it has no orders. Nothing trades at that price.
import { orderPresence } from '../../market/presence.js';
import { clamp } from '../../solver/program.js';
import { meanOver, rowsUnder } from '../model/balance.js';
import type { AuctionModel } from '../model/model.js';

/** By balance row. */
export function withBorrowedPrices(model: AuctionModel, published: Float64Array): Float64Array {
  const { zones } = model.market;
  if (!zones.some(({ priceLenders }) => priceLenders)) return published;
  const present = orderPresence(model.market);
  const prices = published.slice();
  zones.forEach(({ priceLenders = [], mtu, minPrice, maxPrice }, zone) => {
    present[zone].forEach((hasOrders, period) => {
      if (hasOrders || priceLenders.length === 0) return;
      const lent = priceLenders.map((other) => {
        const span = Math.max(mtu, zones[other].mtu) as typeof mtu;
        return meanOver(rowsUnder(model, other, span, Math.floor((period * mtu) / span)), published);
      });
      prices[model.firstBalanceRow[zone] + period] = clamp(meanOver([...lent.keys()], lent), minPrice, maxPrice);
    });
  });
  return prices;
}
