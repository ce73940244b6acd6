import type { Block, Book } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { clamp, type Entry, LAZY } from '../../solver/program.js';
import { acceptedUnits, pin, publishedUnits } from '../decisions/units.js';
import type { Draft, Unit } from '../model/model.js';
import { addTo, type Ranked, rankByHash, withSeveral } from '../model/ranking.js';
import { isAccepted } from '../model/selection.js';
import { addExclusive, addUnit, offer } from '../model/units.js';
import type { HubLedger } from '../publish/ledger.js';
import { round } from '../publish/round.js';
import type { ClearedProduct } from './product.js';

export const blocks: ClearedProduct = {
  add: addBlocks,
  offers(book, report) {
    for (const { mtu, firstPeriod, quantitiesMw } of book.blocks) {
      for (let k = 0; k < quantitiesMw.length; k++) report(mtu, firstPeriod + k, quantitiesMw[k]);
    }
  },
  publish: (ledger) => ({ blocks: ledger.book.blocks.map((block) => publishBlock(ledger, block)) }),
  record: (model, selection, values) => ({
    blocks: acceptedUnits(model, 'blocks', selection).flatMap(({ refs, column }) =>
      refs.map((ref) => ({ ...ref, provisionalRatio: values[column] })),
    ),
  }),
  replay: (_, recorded, choices) =>
    recorded.blocks.map((block, k) => {
      const { column, minRatio } = choices.accept(`blocks/${k}`, block, (unit) => !unit.complex);
      return pin(column, clamp(block.provisionalRatio, minRatio, 1));
    }),
  readPublished(model, result, values) {
    for (const [{ column }, { ratio }] of publishedUnits(model, result, 'blocks')) values[column] = ratio;
  },
};

function addBlocks(draft: Draft): void {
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
    unit.minRatio = unit.orders.length === 0 ? block.minRatio : Math.max(unit.minRatio, block.minRatio);
    draft.decisions[index].branches[1][0].lower = unit.minRatio;
    unit.orders.push(block);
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

/** Blocks can stand in for each other when their terms and their ties to other blocks are the same. */
function addBlockTwins(draft: Draft, ranked: Ranked<Block>[], unitOf: Map<Block, number>): void {
  const alike = new Map<string, number[][]>();
  const groupOf = new Map<number, number>();
  draft.exclusive.forEach((group: number[], index: number): void => {
    for (const unit of group) groupOf.set(unit, index);
  });
  for (const { order, content } of ranked) {
    const index = unitOf.get(order) ?? -1;
    const { orders, parents, children }: Unit = draft.units[index];
    if (orders.length > 1) continue;
    addTo(alike, content + JSON.stringify([parents.toSorted(), children.toSorted(), groupOf.get(index)]), [index]);
  }
  for (const twins of withSeveral(alike)) draft.twins.push(twins);
}

function publishBlock(ledger: HubLedger, block: Block): BookResult['blocks'][number] {
  const [unit] = ledger.unitsOf(block);
  const ratio = ledger.solution.values[unit.column];
  if (!isAccepted(ratio)) return { id: block.id, ratio: 0, status: ledger.statusIfRejected(unit) };
  block.quantitiesMw.forEach((mw: number, k: number): void => {
    ledger.trade(block, block.firstPeriod + k, ratio * mw, ratio * mw * block.price);
  });
  return { id: block.id, ratio: round(Math.min(Math.max(ratio, unit.minRatio), 1), 1e9), status: 'accepted' };
}
