// A storage order is reported as a purchase at no price of its own, and a sale that asks its spread.
import { hoursOf } from '../../market/calendar.js';
import type { Book, Order } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { carriedPrice, explainStorage, type Scheduled } from '../explain/storage.js';
import type { Fill } from '../fills.js';
import { paired } from '../kpis/outcome.js';
import { sum } from '../numbers.js';
import type { ReportedProduct } from './product.js';

export const storageOrders: ReportedProduct = {
  list: 'storageOrders',
  fills: (book, cleared) =>
    scheduledIn(book, cleared).flatMap(([order, { charge, discharge }]) => [
      fillOf({ ...order, side: 'sell' }, order.maxDischargeMw, discharge, order.spread),
      fillOf({ ...order, side: 'buy' }, order.maxChargeMw, charge, 0),
    ]),
  explain: (place, index) =>
    explainStorage(place, scheduledIn(place.book, place.outcome.bookResult(place.book))[index]),
  setsPrice(outcome, book, period, isPinned) {
    for (const scheduled of scheduledIn(book, outcome.bookResult(book))) {
      const found = carriedPrice(outcome, book.zone, scheduled, period, isPinned);
      if (found) return found;
    }
    return undefined;
  },
  uses: ['storageOrders'],
  laterUses: ['storageOrders'],
  usage: (book, cleared) =>
    scheduledIn(book, cleared).map(([{ mtu, maxChargeMw, maxDischargeMw }, { charge, discharge }]) => ({
      uses: ['storageOrders'],
      accepted: sum(charge) > 0,
      offeredMwh: sum([...maxChargeMw, ...maxDischargeMw]) * hoursOf(mtu),
      matchedMwh: sum([...charge, ...discharge]) * hoursOf(mtu),
    })),
};

function scheduledIn(book: Book, cleared: BookResult): Scheduled[] {
  return paired(book.storageOrders, cleared.storageOrders ?? []);
}

function fillOf(order: Order, offered: number[], matched: number[], askedPrice: number): Fill {
  const deliveries = offered
    .map((offeredMw, period) => ({
      period,
      offeredMw,
      matchedMw: matched[period],
      bidEurPerHour: matched[period] * askedPrice,
    }))
    .filter(({ offeredMw }) => offeredMw > 0);
  return { order, product: 'storage', status: sum(matched) > 0 ? 'accepted' : 'rejected', deliveries };
}
