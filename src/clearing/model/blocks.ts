// Blocks, loops and flexible orders: one ratio r for a whole profile, at the cost r × price × energy.
//
//   r = 0  or  minRatio ≤ r ≤ 1        r(child) ≤ r(parent)        Σ r ≤ 1 over an exclusive group
//
// A loop's blocks share one r. A flexible order is an exclusive group of one block for each of its periods.
import { hoursOf } from '../../market/calendar.js';
import type { Block, Book, FlexibleOrder, Order } from '../../market/market.js';
import { type Entry, LAZY } from '../../solver/program.js';
import { inject, rowsUnder } from './balance.js';
import { type Draft, signOf, type Unit } from './model.js';
import { addTo, type Ranked, rankByHash, withSeveral } from './ranking.js';

export function addUnit(draft: Draft): number {
  const column = draft.program.addColumn({ lower: 0, upper: 1 });
  draft.decisions.push({
    kind: 'order',
    branches: [[{ column, lower: 0, upper: 0 }], [{ column, lower: 1, upper: 1 }]],
  });
  return draft.units.push({ column, minRatio: 1, refs: [], blocks: [], parents: [], children: [] }) - 1;
}

/** Makes each unit of `column` trade `mw` of an order in one period. */
export function offer(draft: Draft, zone: number, order: Order, column: number, at: Offer): void {
  if (at.mw === 0) return;
  const mw = signOf(order.side) * at.mw;
  inject(draft.orderEntries, rowsUnder(draft, zone, order.mtu, at.period), column, mw);
  draft.program.cost[column] += mw * hoursOf(order.mtu) * at.price;
}

interface Offer {
  period: number;
  mw: number;
  price: number;
}

export function addBlocks(draft: Draft): void {
  const ranked = rankByHash(
    draft.market,
    (book: Book): Block[] => book.blocks,
    (block: Block): unknown[] => [block.price, block.firstPeriod, block.quantitiesMw, block.minRatio],
  );
  const unitOf = new Map<Block, number>();
  const loops = new Map<string, number>();
  const groups = new Map<string, number[]>();
  for (const { book, order: block, ref } of ranked) {
    const scoped = (name: string): string => JSON.stringify([book.zone, book.nemo, name]);
    const index = (block.loop === undefined ? undefined : loops.get(scoped(block.loop))) ?? addUnit(draft);
    if (block.loop !== undefined) loops.set(scoped(block.loop), index);
    if (block.exclusiveGroup !== undefined) addTo(groups, scoped(block.exclusiveGroup), index);
    unitOf.set(block, index);
    const unit = draft.units[index];
    unit.minRatio = unit.blocks.length === 0 ? block.minRatio : Math.max(unit.minRatio, block.minRatio);
    draft.decisions[index].branches[1][0].lower = unit.minRatio;
    unit.blocks.push(block);
    unit.refs.push(ref);
    block.quantitiesMw.forEach((mw: number, k: number): void => {
      offer(draft, book.zone, block, unit.column, { period: block.firstPeriod + k, mw, price: block.price });
    });
  }
  for (const { book, order: block } of ranked) {
    for (const parent of block.parents) link(draft, unitOf.get(block) ?? -1, unitOf.get(book.blocks[parent]) ?? -1);
  }
  for (const group of withSeveral(groups)) addExclusive(draft, group);
  addBlockTwins(draft, ranked, unitOf);
}

function link(draft: Draft, child: number, parent: number): void {
  const { units } = draft;
  if (child === parent || units[child].parents.includes(parent)) return;
  units[child].parents.push(parent);
  units[parent].children.push(child);
  const entries: Entry[] = [
    [units[child].column, 1],
    [units[parent].column, -1],
  ];
  draft.later.push((): unknown => draft.program.addRow(entries, -Infinity, 0, LAZY));
}

function addExclusive(draft: Draft, group: number[]): void {
  draft.exclusive.push(group);
  const entries = group.map((unit: number): Entry => [draft.units[unit].column, 1]);
  draft.later.push((): unknown => draft.program.addRow(entries, -Infinity, 1));
}

/** Blocks can stand in for each other when their terms and their ties to other blocks are the same. */
function addBlockTwins(draft: Draft, ranked: Ranked<Block>[], unitOf: Map<Block, number>): void {
  const alike = new Map<string, number[][]>();
  const groupOf = new Map<number, number>();
  draft.exclusive.forEach((group: number[], index: number): void => {
    for (const unit of group) groupOf.set(unit, index);
  });
  for (const { order, content } of ranked) {
    const index = unitOf.get(order) ?? -1;
    const { blocks, parents, children }: Unit = draft.units[index];
    if (blocks.length > 1) continue;
    addTo(alike, content + JSON.stringify([parents.toSorted(), children.toSorted(), groupOf.get(index)]), [index]);
  }
  for (const twins of withSeveral(alike)) draft.twins.push(twins);
}

export function addFlexibleOrders(draft: Draft): void {
  const alike = new Map<string, number[][]>();
  const ranked = rankByHash(
    draft.market,
    (book: Book): FlexibleOrder[] => book.flexibleOrders,
    (order: FlexibleOrder): unknown[] => [order.price, order.quantityMw, order.periods],
  );
  for (const { book, order, ref, content } of ranked) {
    const group = order.periods.map((period: number): number => {
      const index = addUnit(draft);
      const unit = draft.units[index];
      unit.refs.push(ref);
      unit.flexible = { order, period };
      offer(draft, book.zone, order, unit.column, { period, mw: order.quantityMw, price: order.price });
      return index;
    });
    if (group.length > 1) addExclusive(draft, group);
    addTo(alike, content, group);
  }
  for (const twins of withSeveral(alike)) draft.twins.push(twins);
}
