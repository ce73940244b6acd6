// Every product, under the name of its list in a book. The lists of a book, of its result and of the final decisions
// all follow from this one.

import type { TArray, TOptional, TSchema } from 'typebox';
import Type from '../type.js';
import { blocks } from './blocks.js';
import { complexOrders } from './complex.js';
import { curves } from './curves.js';
import { flexibleOrders } from './flexible.js';
import type { Product } from './product.js';
import { storageOrders } from './storage.js';

const ALL = { curves, blocks, flexibleOrders, complexOrders, storageOrders };

type All = typeof ALL;
export type OrderList = keyof All;
export type ProductKind = All[OrderList]['kind'];
/** The orders of a book, in canonical form. */
export type Orders = { [List in OrderList]: ReturnType<All[List]['read']> };

export const PRODUCTS: Record<OrderList, Product> = ALL;
export const ORDER_LISTS = Object.keys(ALL) as OrderList[];
export const PRODUCT_KINDS: ProductKind[] = Object.values(ALL).map(({ kind }) => kind);

export const ORDER_RESTRICTIONS = Object.values(ALL).flatMap((own) => ('restrictions' in own ? own.restrictions : []));

type Contract = 'input' | 'result' | 'decision';
type ListOf<P, C extends Contract> = P extends Record<C, infer Entry extends TSchema> ? TArray<Entry> : never;
type Lists<C extends Contract> = {
  [List in OrderList as C extends keyof All[List] ? List : never]: C extends 'input'
    ? TOptional<ListOf<All[List], C>>
    : All[List] extends { optional: true }
      ? TOptional<ListOf<All[List], C>>
      : ListOf<All[List], C>;
};

/** The schemas of the products' lists in one contract. */
export function listsIn<C extends Contract>(contract: C): Lists<C> {
  const lists = Object.entries(PRODUCTS).flatMap(([list, product]) => {
    const entry = product[contract];
    if (!entry) return [];
    return [[list, contract === 'input' || product.optional ? Type.Optional(Type.Array(entry)) : Type.Array(entry)]];
  });
  return Object.fromEntries(lists);
}

/** Without the empty lists of optional products. */
export function withoutUnused<T extends { [List in OrderList]?: unknown[] }>(lists: T): T {
  const kept = { ...lists };
  for (const list of ORDER_LISTS) if (PRODUCTS[list].optional && lists[list]?.length === 0) delete kept[list];
  return kept;
}

export function noOrders(): Orders {
  return Object.fromEntries(ORDER_LISTS.map((list) => [list, []])) as Record<OrderList, never[]>;
}
