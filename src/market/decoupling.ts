// What decoupling leaves in the market: the orders of a book that is left out, and the zones that lend their price.
import type { Book, Market } from './market.js';
import type { Network } from './network/rules.js';
import { ascendingSet } from './normalise/canonical.js';
import { noOrders, ORDER_LISTS, PRODUCTS, withoutUnused } from './products/products.js';
import type { BookResult } from './result.js';
import type { Zone } from './zone.js';

/** A book with no orders for the clearing, which keeps them aside for the result. */
export function leftOut({ nemo, zone, schedulingArea, leftOut: _, ...orders }: Book): Book {
  return { nemo, zone, schedulingArea, ...noOrders(), leftOut: orders };
}

/** The result of a book that is left out: every order is rejected. */
export function rejectedBook({ zones, dayMinutes }: Market, book: Book): BookResult {
  const { id: zone, mtu } = zones[book.zone];
  const lists = ORDER_LISTS.map((list) => [
    list,
    (book.leftOut?.[list] ?? []).map((order) => PRODUCTS[list].rejected(order, { dayMinutes, mtu })),
  ]);
  return withoutUnused({ nemo: book.nemo, zone, ...Object.fromEntries(lists) });
}

/** A book's result as far as it took part, so that its lists line up with the book's. */
export function coupledPart(book: Book, published: BookResult): BookResult {
  const none = Object.fromEntries(ORDER_LISTS.map((list) => [list, []]));
  return book.leftOut ? { ...published, ...none } : published;
}

/** The coupled, real zones across a zone's lines and borders. `network` has nothing decoupled. */
export function neighboursOf(zone: number, zones: Zone[], { lines, regions }: Network): number[] {
  const links = [...lines, ...regions.flatMap(({ borders }) => borders)];
  const across = links.flatMap(({ from, to }) => (from === zone ? [to] : to === zone ? [from] : []));
  return ascendingSet(across.filter((other) => !zones[other].decoupled && !zones[other].virtual));
}
