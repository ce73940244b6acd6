import { hoursOf } from '../../market/calendar.js';
import type { ComplexOrder } from '../../market/market.js';
import type { ZoneResult } from '../../market/result.js';
import { breakingEven } from '../explain/break-even.js';
import { explainComplex } from '../explain/complex.js';
import { TOLERANCE } from '../explain/formula.js';
import { type Fill, slicedDelivery, stepSlices } from '../fills.js';
import { sum } from '../kpis/numbers.js';
import { paired } from '../kpis/outcome.js';
import { type Forgone, margin, paradoxical, type ReportedProduct, together } from './product.js';

export const complexOrders: ReportedProduct = {
  list: 'complexOrders',
  fills: (book, cleared) =>
    cleared.complexOrders.map(({ matched, status }, index): Fill => {
      const order = book.complexOrders[index];
      const deliveries = order.periods.map((offer) =>
        slicedDelivery(offer.period, stepSlices(offer), matched[offer.period]),
      );
      const fixedEur = status === 'accepted' && order.variableTerm === undefined ? order.fixedTermEur : 0;
      return { order, product: 'complex', status, deliveries, fixedEur };
    }),
  explain: (place, index) =>
    explainComplex(place, place.book.complexOrders[index], place.outcome.bookResult(place.book).complexOrders[index]),
  // At its minimum quantity an order is forced, and sets no price.
  stepsAt: (book, cleared, minute) =>
    book.complexOrders.flatMap((order, index) => {
      const { matched, status } = cleared.complexOrders[index];
      const offer = order.periods.find(({ period }) => period === Math.floor(minute / order.mtu));
      if (!offer || (status === 'accepted' && matched[offer.period] <= offer.minQuantityMw + TOLERANCE)) return [];
      return [{ order, period: offer.period, slices: stepSlices(offer), matchedMw: matched[offer.period] }];
    }),
  setsPrice: (occasion) =>
    breakingEven(occasion, complexOrders.fills, ({ surplusEur, valueEur, matchedMwh }, index) => {
      const { side, variableTerm, fixedTermEur } = occasion.book.complexOrders[index];
      if (variableTerm === undefined) return surplusEur;
      return (side === 'sell' ? 1 : -1) * (valueEur - variableTerm * matchedMwh) - fixedTermEur;
    }),
  uses: ['scalableComplexOrders', 'classicComplexOrders'],
  usage: (book, cleared) =>
    paired(book.complexOrders, cleared.complexOrders).map(([order, { status, matched }]) => ({
      uses: [order.variableTerm === undefined ? 'scalableComplexOrders' : 'classicComplexOrders'],
      accepted: status === 'accepted',
      offeredMwh: complexMwh(order),
      matchedMwh: sum(matched, (mw) => mw) * hoursOf(order.mtu),
    })),
  paradoxes: {
    complexOrders: (book, cleared, zone) =>
      paradoxical(book.complexOrders, cleared.complexOrders).map((order) => forgoneByComplex(order, zone)),
  },
};

function complexMwh({ periods, mtu }: ComplexOrder): number {
  return sum(periods, ({ steps }) => sum(steps, ({ quantityMw }) => quantityMw)) * hoursOf(mtu);
}

/** On its best schedule: the steps in the money, and what the minimum quantity forces. */
function forgoneByComplex(order: ComplexOrder, zone: ZoneResult): Forgone {
  const { volumeMwh, surplusEur } = together(
    order.periods.flatMap(({ period, minQuantityMw, steps }) => {
      let forcedMw = minQuantityMw;
      return steps.map(({ price, quantityMw }) => {
        const mw = margin(order, price, zone, period) > 0 ? quantityMw : Math.min(quantityMw, Math.max(0, forcedMw));
        forcedMw -= mw;
        const mwh = mw * hoursOf(order.mtu);
        return { volumeMwh: mwh, surplusEur: mwh * margin(order, order.variableTerm ?? price, zone, period) };
      });
    }),
  );
  return { volumeMwh, surplusEur: surplusEur - order.fixedTermEur };
}
