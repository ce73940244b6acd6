import { hoursOf } from '../../market/calendar.js';
import type { FlexibleOrder } from '../../market/market.js';
import type { ZoneResult } from '../../market/result.js';
import { breakingEven } from '../explain/break-even.js';
import { explainFlexible } from '../explain/flexible.js';
import { type Fill, flatDelivery } from '../fills.js';
import { paired } from '../kpis/outcome.js';
import { type Forgone, margin, paradoxical, type ReportedProduct } from './product.js';

export const flexibleOrders: ReportedProduct = {
  list: 'flexibleOrders',
  fills: (book, cleared) =>
    cleared.flexibleOrders.map(({ period, status }, index): Fill => {
      const order = book.flexibleOrders[index];
      // A rejected one was on offer once, not once a period: it counts in its first.
      const [when, ratio] = period === null ? [order.periods[0], 0] : [period - 1, 1];
      const deliveries = [flatDelivery(when, order.quantityMw, ratio, order.price)];
      return { order, product: 'flexible', status, limitPrice: order.price, deliveries };
    }),
  explain: (place, index) =>
    explainFlexible(
      place,
      place.book.flexibleOrders[index],
      place.outcome.bookResult(place.book).flexibleOrders[index],
    ),
  setsPrice: (occasion) => breakingEven(occasion, flexibleOrders.fills),
  uses: ['flexibleOrders'],
  usage: (book, cleared) =>
    paired(book.flexibleOrders, cleared.flexibleOrders).map(([{ quantityMw, mtu }, { status }]) => ({
      uses: ['flexibleOrders'],
      accepted: status === 'accepted',
      offeredMwh: quantityMw * hoursOf(mtu),
      matchedMwh: status === 'accepted' ? quantityMw * hoursOf(mtu) : 0,
    })),
  paradoxes: {
    flexibleOrders: (book, cleared, zone) =>
      paradoxical(book.flexibleOrders, cleared.flexibleOrders).map((order) => forgoneByFlexible(order, zone)),
  },
};

function forgoneByFlexible(order: FlexibleOrder, zone: ZoneResult): Forgone {
  const volumeMwh = order.quantityMw * hoursOf(order.mtu);
  const best = Math.max(...order.periods.map((period) => margin(order, order.price, zone, period)));
  return { volumeMwh, surplusEur: best * volumeMwh };
}
