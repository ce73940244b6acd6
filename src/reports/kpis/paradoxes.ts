// Paradoxically rejected orders: how many, how large, and how far in the money.
import { hoursOf } from '../../market/calendar.js';
import type { Block, Book, ComplexOrder, FlexibleOrder, Order } from '../../market/market.js';
import type { BookResult, OrderStatus, ZoneResult } from '../../market/result.js';
import { largest, quotient, sum, tidy } from './numbers.js';
import { meanPrice, type Outcome, paired } from './outcome.js';
import { blockMwh } from './products.js';
import type { Kpis, Rejections } from './schema.js';

/** What an order would have traded and earned at the published prices. */
interface Forgone {
  volumeMwh: number;
  surplusEur: number;
}

export function paradoxicallyRejected({ books, zones }: Outcome): Kpis['paradoxicallyRejected'] {
  const over = (find: (book: Book, cleared: BookResult, zone: ZoneResult) => Forgone[]): Forgone[] =>
    books.flatMap(({ book, cleared }) => find(book, cleared, zones[book.zone]));
  const blocks = over((book, cleared, zone) => forgoneByBlocks(paradoxical(book.blocks, cleared.blocks), zone));
  const free = over((book, cleared, zone) =>
    forgoneByBlocks(paradoxical(freeBlocks(book, cleared), cleared.blocks), zone),
  );
  const flexible = over((book, cleared, zone) =>
    paradoxical(book.flexibleOrders, cleared.flexibleOrders).map((order) => forgoneByFlexible(order, zone)),
  );
  const complex = over((book, cleared, zone) =>
    paradoxical(book.complexOrders, cleared.complexOrders).map((order) => forgoneByComplex(order, zone)),
  );
  return {
    all: rejections([...blocks, ...flexible, ...complex]),
    blocks: rejections(blocks),
    freeBlocks: rejections(free),
    flexibleOrders: rejections(flexible),
    complexOrders: rejections(complex),
  };
}

function paradoxical<O extends Order>(orders: O[], results: { id: string; status: OrderStatus }[]): O[] {
  return paired(orders, results).flatMap(([order, { status }]) => (status === 'paradoxically-rejected' ? [order] : []));
}

/** Those held back by neither a rejected parent nor an accepted member of their group. A loop is held as one. */
function freeBlocks({ blocks }: Book, cleared: BookResult): Block[] {
  const accepted = paired(blocks, cleared.blocks).map(([, { status }]) => status === 'accepted');
  const usedGroups = new Set(blocks.filter((_, index) => accepted[index]).map(({ exclusiveGroup }) => exclusiveGroup));
  const isHeld = ({ parents, exclusiveGroup }: Block): boolean =>
    parents.some((parent) => !accepted[parent]) || (exclusiveGroup !== undefined && usedGroups.has(exclusiveGroup));
  const heldLoops = new Set(blocks.filter(isHeld).map(({ loop }) => loop));
  return blocks.filter((block) => (block.loop === undefined ? !isHeld(block) : !heldLoops.has(block.loop)));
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

function together(parts: Forgone[]): Forgone {
  return { volumeMwh: sum(parts, (part) => part.volumeMwh), surplusEur: sum(parts, (part) => part.surplusEur) };
}

/** EUR/MWh that the order gains by trading in the period rather than at `limit`. */
function margin(order: Order, limit: number, zone: ZoneResult, period: number): number {
  return (order.side === 'sell' ? 1 : -1) * (meanPrice(zone, order.mtu, period) - limit);
}

/** A loop is judged as one, so its blocks share its surplus by volume. */
function forgoneByBlocks(blocks: Block[], zone: ZoneResult): Forgone[] {
  const own = blocks.map((block) => ({
    volumeMwh: blockMwh(block),
    surplusEur:
      sum(block.quantitiesMw, (mw, t) => mw * margin(block, block.price, zone, block.firstPeriod + t)) *
      hoursOf(block.mtu),
  }));
  const loops = new Map<string | undefined, Forgone>();
  blocks.forEach(({ loop }, index) => {
    if (loop !== undefined) loops.set(loop, together([own[index], loops.get(loop) ?? together([])]));
  });
  return own.map((alone, index) => {
    const loop = loops.get(blocks[index].loop);
    return loop ? { ...alone, surplusEur: (loop.surplusEur * alone.volumeMwh) / loop.volumeMwh } : alone;
  });
}

function forgoneByFlexible(order: FlexibleOrder, zone: ZoneResult): Forgone {
  const volumeMwh = order.quantityMw * hoursOf(order.mtu);
  const best = Math.max(...order.periods.map((period) => margin(order, order.price, zone, period)));
  return { volumeMwh, surplusEur: best * volumeMwh };
}

/** On its best schedule: the steps in the money, and what the minimum quantity forces. */
function forgoneByComplex(order: ComplexOrder, zone: ZoneResult): Forgone {
  const { volumeMwh, surplusEur } = together(
    order.periods.flatMap(({ period, minQuantityMw, steps }) => {
      let forcedMw = minQuantityMw;
      return steps.map(({ price, quantityMw }) => {
        const mw = margin(order, price, zone, period) > 0 ? quantityMw : Math.min(quantityMw, Math.max(0, forcedMw));
        forcedMw -= mw;
        const mwh = mw * hoursOf(order.mtu);
        return { volumeMwh: mwh, surplusEur: mwh * margin(order, order.variableTerm ?? price, zone, period) };
      });
    }),
  );
  return { volumeMwh, surplusEur: surplusEur - order.fixedTermEur };
}
