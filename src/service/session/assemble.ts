import type { OrderBookInput, Session } from '../../market/session.js';
import { unpackJson } from '../storage/blob.js';
import type { PackedInput } from './documents.js';

/** A session without the parts that the record keeps. */
export type Network = Omit<Session, 'orderBooks' | 'decoupled' | 'options'>;

/** Puts the stored parts back together as one session of the public contract. Blocks its thread. */
export function assemble({ network, books, decoupled, options }: PackedInput): Session {
  const orderBooks = books.map((book) => unpackJson<OrderBookInput>(book));
  return { ...unpackJson<Network>(network), orderBooks, decoupled, options };
}
