// What the verifier needs to know of a product.
import type { Book, Mtu } from '../../market/market.js';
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
}

export type Span = [mtu: Mtu, period: number];
