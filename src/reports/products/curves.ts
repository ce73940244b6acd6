import { hoursOf } from '../../market/calendar.js';
import type { Curve } from '../../market/market.js';
import { explainCurve } from '../explain/curve.js';
import { curveSlices, type Fill, slicedDelivery } from '../fills.js';
import { TOLERANCE_MW } from '../kpis/numbers.js';
import { paired } from '../kpis/outcome.js';
import type { ReportedProduct } from './product.js';

export const curves: ReportedProduct = {
  list: 'curves',
  fills: (book, cleared) =>
    cleared.curves.map(({ matched }, index): Fill => {
      const order = book.curves[index];
      const deliveries = [slicedDelivery(order.period, curveSlices(order), matched)];
      return { order, product: 'curve', status: matched > 0 ? 'accepted' : 'rejected', deliveries };
    }),
  explain: (place, index) =>
    explainCurve(place, place.book.curves[index], place.outcome.bookResult(place.book).curves[index].matched),
  stepsAt: (book, cleared, minute) =>
    book.curves.flatMap((order, index) =>
      order.nationalPrice === undefined && order.period === Math.floor(minute / order.mtu)
        ? [{ order, period: order.period, slices: curveSlices(order), matchedMw: cleared.curves[index].matched }]
        : [],
    ),
  boundsInterval: true,
  uses: ['stepCurves', 'linearCurves', 'nationalBids'],
  laterUses: ['nationalBids'],
  usage: (book, cleared) =>
    paired(book.curves, cleared.curves).map(([curve, { matched, unmatched }]) => ({
      uses: [
        isSloped(curve) ? 'linearCurves' : 'stepCurves',
        ...(curve.nationalPrice === undefined ? [] : ['nationalBids']),
      ],
      accepted: matched > TOLERANCE_MW,
      offeredMwh: (matched + unmatched) * hoursOf(curve.mtu),
      matchedMwh: matched * hoursOf(curve.mtu),
    })),
};

function isSloped({ startPrice, endPrice }: Curve): boolean {
  return startPrice.some((price, segment) => price !== endPrice[segment]);
}
