// What the verifier needs to know of a product.
import type { Book, Mtu, Order } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import type { Inspection } from '../core/inspection.js';
import type { Shape } from '../core/lists.js';
import type { Ledger } from './ledger.js';

export interface VerifiedProduct {
  /** All that `check` takes for granted. `at` points to the book's result. */
  checkShape(shape: Shape, at: string, book: Book, published: BookResult): void;
  /** Checks the orders of book `b`, and records in the ledger what they trade. */
  check(inspection: Inspection, ledger: Ledger, b: number): void;
  /** The periods in which its orders bear on a price other than through the interval that the tie rule starts from. */
  pricedPeriods(book: Book, published: BookResult, zoneMtu: Mtu): Span[];
  /** The periods in which its orders, like curves, answer to a reference price and do not stay as cleared. */
  reclearedPeriods?(book: Book): Span[];
  /** Its orders that have time priority over identical ones. */
  queued?(book: Book, published: BookResult): Queued[];
}

export type Span = [mtu: Mtu, period: number];

export interface Queued {
  noun: string;
  order: Order;
  /** How much of it is accepted, from 0 to 1. */
  share: number;
  /** Set where only orders with the same one can be identical. */
  scope?: string | undefined;
}
