// How much each product was used.
import { hoursOf } from '../../market/calendar.js';
import type { Block, Book, ComplexOrder, Curve } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { sum, TOLERANCE_MW, tidy } from './numbers.js';
import { type Outcome, paired } from './outcome.js';
import type { Kpis, ProductUse } from './schema.js';

type Product = keyof Kpis['products'];

interface Entry {
  products: Product[];
  accepted: boolean;
  offeredMwh: number;
  matchedMwh: number;
}

export function productUse({ books }: Outcome): Kpis['products'] {
  const entries = books.flatMap(({ book, cleared }) => bookEntries(book, cleared));
  const use = (product: Product): ProductUse => {
    const own = entries.filter(({ products }) => products.includes(product));
    return {
      submitted: own.length,
      accepted: own.filter(({ accepted }) => accepted).length,
      offeredMwh: tidy(sum(own, ({ offeredMwh }) => offeredMwh)),
      matchedMwh: tidy(sum(own, ({ matchedMwh }) => matchedMwh)),
    };
  };
  return {
    stepCurves: use('stepCurves'),
    linearCurves: use('linearCurves'),
    blocks: use('blocks'),
    curtailableBlocks: use('curtailableBlocks'),
    linkedBlocks: use('linkedBlocks'),
    loopBlocks: use('loopBlocks'),
    exclusiveBlocks: use('exclusiveBlocks'),
    flexibleOrders: use('flexibleOrders'),
    scalableComplexOrders: use('scalableComplexOrders'),
    classicComplexOrders: use('classicComplexOrders'),
  };
}

export function blockMwh(block: Block): number {
  return sum(block.quantitiesMw, (mw) => mw) * hoursOf(block.mtu);
}

function bookEntries(book: Book, cleared: BookResult): Entry[] {
  const parents = new Set(book.blocks.flatMap((block) => block.parents));
  return [
    ...paired(book.curves, cleared.curves).map(
      ([curve, { matched, unmatched }]): Entry => ({
        products: [isSloped(curve) ? 'linearCurves' : 'stepCurves'],
        accepted: matched > TOLERANCE_MW,
        offeredMwh: (matched + unmatched) * hoursOf(curve.mtu),
        matchedMwh: matched * hoursOf(curve.mtu),
      }),
    ),
    ...paired(book.blocks, cleared.blocks).map(
      ([block, { ratio, status }], index): Entry => ({
        products: blockProducts(block, parents.has(index)),
        accepted: status === 'accepted',
        offeredMwh: blockMwh(block),
        matchedMwh: ratio * blockMwh(block),
      }),
    ),
    ...paired(book.flexibleOrders, cleared.flexibleOrders).map(
      ([{ quantityMw, mtu }, { status }]): Entry => ({
        products: ['flexibleOrders'],
        accepted: status === 'accepted',
        offeredMwh: quantityMw * hoursOf(mtu),
        matchedMwh: status === 'accepted' ? quantityMw * hoursOf(mtu) : 0,
      }),
    ),
    ...paired(book.complexOrders, cleared.complexOrders).map(
      ([order, { status, matched }]): Entry => ({
        products: [order.variableTerm === undefined ? 'scalableComplexOrders' : 'classicComplexOrders'],
        accepted: status === 'accepted',
        offeredMwh: complexMwh(order),
        matchedMwh: sum(matched, (mw) => mw) * hoursOf(order.mtu),
      }),
    ),
  ];
}

function isSloped({ startPrice, endPrice }: Curve): boolean {
  return startPrice.some((price, segment) => price !== endPrice[segment]);
}

function blockProducts(block: Block, isParent: boolean): Product[] {
  const products: Product[] = ['blocks'];
  if (block.minRatio < 1) products.push('curtailableBlocks');
  if (isParent || block.parents.length > 0) products.push('linkedBlocks');
  if (block.loop !== undefined) products.push('loopBlocks');
  if (block.exclusiveGroup !== undefined) products.push('exclusiveBlocks');
  return products;
}

function complexMwh({ periods, mtu }: ComplexOrder): number {
  return sum(periods, ({ steps }) => sum(steps, ({ quantityMw }) => quantityMw)) * hoursOf(mtu);
}
