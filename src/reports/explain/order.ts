// Why an order was accepted or rejected. It reads the order's own book and the published prices, and nothing else.
import { InputError } from '../../market/errors.js';
import { quote } from '../../market/pointer.js';
import { type Fill, listFills, settle } from '../fills.js';
import { tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { unknownName } from '../selection.js';
import { explainBlock } from './block.js';
import { explainComplex } from './complex.js';
import { explainCurve } from './curve.js';
import type { OrderExplanation, Sees } from './explanation.js';
import { explainFlexible } from './flexible.js';
import type { Place, Verdict } from './workings.js';

/** The zone and NEMO are needed only where several books hold an order of that id. */
export interface OrderQuery {
  order: string;
  zone?: string | undefined;
  nemo?: string | undefined;
}

/** A book that the reader may not see is searched no more than one that does not exist. */
export function explainOrder(outcome: Outcome, query: OrderQuery, sees: Sees): OrderExplanation {
  const { market } = outcome;
  if (query.zone !== undefined && outcome.zoneIndex(query.zone) < 0) {
    throw new InputError([
      unknownName(
        'zone',
        query.zone,
        market.zones.map(({ id }) => id),
      ),
    ]);
  }
  const books = market.books.filter(
    (book) =>
      sees(book) &&
      book.nemo === (query.nemo ?? book.nemo) &&
      (query.zone === undefined || outcome.zoneId(book.zone) === query.zone) &&
      [book.curves, book.blocks, book.flexibleOrders, book.complexOrders].some((list) =>
        list.some(({ id }) => id === query.order),
      ),
  );
  if (books.length !== 1) {
    const hubs = books.map(({ zone, nemo }) => `${outcome.zoneId(zone)}/${nemo}`).join(', ');
    const detail = hubs
      ? `the hubs ${hubs} each have an order ${quote(query.order)}; give its zone and nemo`
      : `there is no order ${quote(query.order)} in the books asked for`;
    throw new InputError([{ pointer: '/order', detail }]);
  }
  const [book] = books;
  const fill = listFills(outcome, book).find(({ order }) => order.id === query.order) as Fill;
  const { order, product, status } = fill;
  const { matchedMwh, surplusEur } = settle(outcome, book.zone, fill);
  const { reason, summary, steps } = judge({ outcome, book }, fill);
  const noun = product === 'curve' || product === 'block' ? product : `${product} order`;
  return {
    zone: outcome.zoneId(book.zone),
    nemo: book.nemo,
    order: order.id,
    product,
    side: order.side,
    status,
    matchedEnergy: tidy(matchedMwh),
    surplus: tidy(surplusEur),
    reason,
    summary: `The ${order.side} ${noun} ${order.id} ${summary}.`,
    steps,
  };
}

function judge(place: Place, { order, product }: Fill): Verdict {
  const { book } = place;
  const results = place.outcome.bookResult(book);
  const indexIn = (list: { id: string }[]): number => list.findIndex(({ id }) => id === order.id);
  if (product === 'block') return explainBlock(place, indexIn(book.blocks));
  if (product === 'curve') {
    const index = indexIn(book.curves);
    return explainCurve(place, book.curves[index], results.curves[index].matched);
  }
  if (product === 'flexible') {
    const index = indexIn(book.flexibleOrders);
    return explainFlexible(place, book.flexibleOrders[index], results.flexibleOrders[index]);
  }
  const index = indexIn(book.complexOrders);
  return explainComplex(place, book.complexOrders[index], results.complexOrders[index]);
}
