import { type Forgone, together } from '../products/product.js';
import { REPORTED_PRODUCTS } from '../products/products.js';
import { largest, quotient, tidy } from './numbers.js';
import type { Outcome } from './outcome.js';
import type { Kpis, Rejections } from './schema.js';

export function paradoxicallyRejected({ books, zones }: Outcome): Kpis['paradoxicallyRejected'] {
  const byProduct = REPORTED_PRODUCTS.map(({ paradoxes = {} }) =>
    Object.entries(paradoxes).map(([name, find]) => ({
      name,
      orders: books.flatMap(({ book, cleared }) => find(book, cleared, zones[book.zone])),
    })),
  );
  return {
    all: rejections(byProduct.flatMap((entries) => entries.at(0)?.orders ?? [])),
    ...Object.fromEntries(byProduct.flat().map(({ name, orders }) => [name, rejections(orders)])),
  };
}

function rejections(orders: Forgone[]): Rejections {
  const { volumeMwh, surplusEur } = together(orders);
  return {
    count: orders.length,
    volumeMwh: tidy(volumeMwh),
    meanPriceGap: quotient(surplusEur, volumeMwh),
    maxPriceGap: largest(orders.map((order) => quotient(order.surplusEur, order.volumeMwh))),
  };
}
