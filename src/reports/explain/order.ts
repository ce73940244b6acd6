// Why an order was accepted or rejected.
import { InputError } from '../../market/errors.js';
import type { Book } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import { PRODUCTS } from '../../market/products/products.js';
import type { TryOut } from '../../market/trial.js';
import { settle } from '../fills.js';
import { sum, tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import type { ReportedProduct } from '../products/product.js';
import { listSubmitted, REPORTED_PRODUCTS } from '../products/products.js';
import { unknownName } from '../selection.js';
import { type OrderExplanation, type Sees, step } from './explanation.js';
import type { Verdict } from './workings.js';

const LEFT_OUT: Verdict = {
  reason: 'decoupled',
  summary: 'is rejected, because its book is decoupled',
  steps: [step('The orders of a decoupled book take no part in the auction, whatever their prices.')],
};

/** The zone and NEMO are needed only where several books hold an order of that id. */
export interface OrderQuery {
  order: string;
  zone?: string | undefined;
  nemo?: string | undefined;
}

/** A book that the reader may not see is searched no more than one that does not exist. */
export function explainOrder(outcome: Outcome, query: OrderQuery, sees: Sees, tryOut?: TryOut): OrderExplanation {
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
  const indexIn = (product: ReportedProduct, book: Book): number =>
    (book.leftOut ?? book)[product.list].findIndex(({ id }) => id === query.order);
  const books = market.books.filter(
    (book) =>
      sees(book) &&
      book.nemo === (query.nemo ?? book.nemo) &&
      (query.zone === undefined || outcome.zoneId(book.zone) === query.zone) &&
      REPORTED_PRODUCTS.some((product) => indexIn(product, book) >= 0),
  );
  if (books.length !== 1) {
    const hubs = books.map(({ zone, nemo }) => `${outcome.zoneId(zone)}/${nemo}`).join(', ');
    const missing = (['zone', 'nemo'] as const).filter((field) => new Set(books.map((book) => book[field])).size > 1);
    const detail = hubs
      ? `the hubs ${hubs} each have an order ${quote(query.order)}; give its ${missing.join(' and ')}`
      : `there is no order ${quote(query.order)} in the books asked for`;
    throw new InputError([{ pointer: '/order', detail }]);
  }
  const [book] = books;
  const [own] = REPORTED_PRODUCTS.filter((product) => indexIn(product, book) >= 0);
  const fills = listSubmitted(outcome, book).filter(({ order }) => order.id === query.order);
  const [{ order, product, status }] = fills;
  const settled = fills.map((fill) => settle(outcome, book.zone, fill));
  const { reason, summary, steps, ...figures } = book.leftOut
    ? LEFT_OUT
    : own.explain({ outcome, book, sees, tryOut }, indexIn(own, book));
  const noun = PRODUCTS[own.list].noun;
  return {
    zone: outcome.zoneId(book.zone),
    nemo: book.nemo,
    order: order.id,
    product,
    side: order.side,
    status,
    matchedEnergy: tidy(sum(settled.map(({ matchedMwh }) => matchedMwh))),
    surplus: tidy(sum(settled.map(({ surplusEur }) => surplusEur))),
    reason,
    summary: `The ${fills.length === 1 ? `${order.side} ` : ''}${noun} ${order.id} ${summary}.`,
    steps,
    ...figures,
  };
}
