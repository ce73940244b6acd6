import type { OrderBookInput, Session } from '../../market/session.js';
import { unpackJson } from '../storage/blob.js';
import type { PackedInput } from './documents.js';
import { sameHub } from './record.js';

/** A session without the parts that the record keeps. */
export type Network = Omit<Session, 'orderBooks' | 'decoupled' | 'options'>;

/** Puts the stored parts back together as one session of the public contract. Blocks its thread. */
export function assemble({ network, books, decoupled, options }: PackedInput): Session {
  const orderBooks = books.map((book) => unpackJson<OrderBookInput>(book));
  // A book may have been decoupled before it was due, and never have come.
  const arrived = decoupled.books?.filter((hub) => orderBooks.some((book) => sameHub(book, hub)));
  return {
    ...unpackJson<Network>(network),
    orderBooks,
    decoupled: { ...decoupled, ...(arrived && { books: arrived }) },
    options,
  };
}
