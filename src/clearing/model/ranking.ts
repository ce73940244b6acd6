// Orders enter the model in order of their time, if they have one, and then of a hash of their content and id.
// Whatever the solver's own tie-breaking does,
// it then favours no NEMO and no place in the input.
import { createHash } from 'node:crypto';
import type { OrderRef } from '../../market/audit.js';
import type { Book, Market, Offer, Order } from '../../market/market.js';

export interface Ranked<T> {
  book: Book;
  order: T;
  ref: OrderRef;
  /** Equal for orders that offer the same thing in the same zone. */
  content: string;
}

export function rankByHash<T extends Offer & Partial<Order>>(
  market: Market,
  ordersOf: (book: Book) => T[],
  terms: (order: T) => unknown[],
): Ranked<T>[] {
  const hashed = market.books.flatMap((book: Book): [string, Ranked<T>][] =>
    ordersOf(book).map((order: T): [string, Ranked<T>] => {
      const zone = market.zones[book.zone].id;
      const content = JSON.stringify([zone, order.side, order.mtu, terms(order)]);
      const hash = createHash('sha256').update(content).update(order.id).digest('hex');
      return [
        `${order.modifiedAt ?? '~'} ${hash}`,
        { book, order, ref: { nemo: book.nemo, zone, id: order.id }, content },
      ];
    }),
  );
  const lastResort = ([key, { book }]: [string, Ranked<T>]): string =>
    createHash('sha256')
      .update(key.slice(key.indexOf(' ') + 1))
      .update(book.nemo)
      .digest('hex');
  return hashed
    .sort((a, b) => ((a[0] === b[0] ? lastResort(a) < lastResort(b) : a[0] < b[0]) ? -1 : 1))
    .map(([, ranked]) => ranked);
}

export function addTo<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

export function withSeveral<V>(groups: Map<unknown, V[]>): V[][] {
  return [...groups.values()].filter((group: V[]): boolean => group.length > 1);
}
