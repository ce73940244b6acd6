// Every product, as the reports see it.

import { rejectedBook } from '../../market/decoupling.js';
import type { Book } from '../../market/market.js';
import type { Fill } from '../fills.js';
import type { Outcome } from '../outcome.js';
import { blocks } from './blocks.js';
import { complexOrders } from './complex.js';
import { curves } from './curves.js';
import { flexibleOrders } from './flexible.js';
import type { ReportedProduct } from './product.js';
import { storageOrders } from './storage.js';

export const REPORTED_PRODUCTS: ReportedProduct[] = [curves, blocks, flexibleOrders, complexOrders, storageOrders];

export function listFills(outcome: Outcome, book: Book): Fill[] {
  const cleared = outcome.bookResult(book);
  return REPORTED_PRODUCTS.flatMap((product) => product.fills(book, cleared));
}

/** With those of a decoupled book, which took no part. */
export function listSubmitted(outcome: Outcome, book: Book): Fill[] {
  if (!book.leftOut) return listFills(outcome, book);
  const rejected = rejectedBook(outcome.market, book);
  return REPORTED_PRODUCTS.flatMap((product) => product.fills({ ...book, ...book.leftOut }, rejected));
}
