// How much each product was used.
import type { Usage } from '../products/product.js';
import { REPORTED_PRODUCTS } from '../products/products.js';
import { sum, tidy } from './numbers.js';
import type { Outcome } from './outcome.js';
import type { Kpis, ProductUse } from './schema.js';

export function productUse({ books }: Outcome): Kpis['products'] {
  const entries = REPORTED_PRODUCTS.flatMap((product) => {
    const orders = books.flatMap(({ book, cleared }) => product.usage(book, cleared));
    return product.uses
      .map((name) => [name, totalUse(orders.filter(({ uses }) => uses.includes(name)))] as const)
      .filter(([name, { submitted }]) => submitted > 0 || !product.laterUses?.includes(name));
  });
  return Object.fromEntries(entries);
}

function totalUse(orders: Usage[]): ProductUse {
  return {
    submitted: orders.length,
    accepted: orders.filter(({ accepted }) => accepted).length,
    offeredMwh: tidy(sum(orders, ({ offeredMwh }) => offeredMwh)),
    matchedMwh: tidy(sum(orders, ({ matchedMwh }) => matchedMwh)),
  };
}
