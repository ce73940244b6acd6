// A decoupled book's orders are all rejected, and have no part in any other check.
import type { Book } from '../../market/market.js';
import { ORDER_LISTS, PRODUCTS } from '../../market/products/products.js';
import type { BookResult } from '../../market/result.js';
import type { Inspection } from '../core/inspection.js';
import { VOLUME_MW } from '../tolerances.js';

function agrees(published: unknown, expected: unknown): boolean {
  if (Array.isArray(expected)) return expected.every((entry, k) => agrees(Object(published)[k], entry));
  if (typeof expected !== 'number') return published === expected;
  return Math.abs(Number(published) - expected) <= (expected === 0 ? 0 : VOLUME_MW);
}

export function checkLeftOut(inspection: Inspection, book: Book, published: BookResult): void {
  const { dayMinutes, zones } = inspection.market;
  for (const list of ORDER_LISTS) {
    book.leftOut?.[list].forEach((order, k) => {
      const [found, expected] = [
        published[list]?.[k],
        PRODUCTS[list].rejected(order, { dayMinutes, mtu: zones[book.zone].mtu }),
      ];
      const field = Object.keys({ ...expected, ...found }).find(
        (key) => !agrees(Object(found)[key], Object(expected)[key]),
      );
      if (field === undefined) return;
      const where = inspection.orderName(PRODUCTS[list].noun, book, order);
      inspection.flag(
        'decoupled-book',
        where,
        `its book is decoupled, but its ${field} is not that of a rejected order`,
      );
    });
  }
}
