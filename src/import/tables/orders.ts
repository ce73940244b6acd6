// The orders table: a row for each step, and for each period of a block or flexible order.

import { quote } from '../../market/pointer.js';
import type { BlockInput, CurveInput, FlexibleOrderInput } from '../../market/session.js';
import type { Book } from '../draft/books.js';
import type { Draft } from '../draft/draft.js';
import { defined, entryOf } from '../draft/records.js';
import { refusal } from '../refusal.js';
import { count } from '../words.js';
import { type Bid, readBid, readId, readModifiedAt, readNationalPrice, readQuantity } from './cells.js';
import { BLOCK_COLUMNS, STEP_COLUMNS } from './layouts.js';
import type { Row, Table } from './table.js';

const TYPES = ['step', 'block', 'flexible'] as const;
const LISTS = { block: 'blocks', flexible: 'flexibleOrders' } as const;

/** What all the rows of a block or flexible order share, under the names of their columns. */
type Terms = Pick<
  BlockInput,
  'side' | 'price' | 'mtuMinutes' | 'participant' | 'minRatio' | 'loop' | 'exclusiveGroup' | 'modifiedAt'
> & {
  type: 'block' | 'flexible';
  parent?: string;
  quantity?: number;
};

interface Spanning {
  place: string;
  firstRow: number;
  terms: Terms;
  /** MW by period. A flexible order has period 0 if it may be filled in any. */
  periods: Map<number, number>;
}

interface Gathered {
  /** A curve for each row that has an id. They are merged book by book, so that few are looked up at once. */
  named: CurveInput[];
  /** The curves of the other rows, by key. */
  pooled: Map<string, CurveInput>;
  /** Only for a caller that counts the orders as they come: each curve, by its key and id. */
  counted?: Map<string, CurveInput>;
  spanning: Map<string, Spanning>;
  unnamed: Spanning[];
}

export function addOrders(table: Table, draft: Draft): string {
  const books = new Map<Book, Gathered>();
  const reserved = Object.entries({ step: STEP_COLUMNS, block: BLOCK_COLUMNS }).flatMap(([owner, columns]) =>
    columns.filter((column) => table.has(column)).map((column) => ({ column, owner })),
  );
  // One string for each, however many rows name it.
  const participants = new Map<string, string>();
  const { onOrder } = draft.options;
  let steps = 0;
  table.forEachRow((row) => {
    const bid = readBid(row, draft);
    const gathered = entryOf(books, bid.book, () => ({
      named: [],
      pooled: new Map(),
      spanning: new Map(),
      unnamed: [],
    }));
    const type = row.choice('type', TYPES) ?? 'step';
    const stray = reserved.find(({ column, owner }) => owner !== type && row.cell(column) !== undefined);
    if (stray) {
      const { column, owner } = stray;
      throw row.refusal(column, `only a ${owner} has this; empty the cell, or set the row's type to ${owner}`);
    }
    if (type === 'step') {
      const curve = readStep(row, bid, participants, draft);
      steps++;
      if (onOrder && joinsCounted(curve, gathered)) return;
      onOrder?.('curves');
      if (curve.id === '') merge(curve, gathered.pooled);
      else gathered.named.push(curve);
    } else if (addPeriod(row, bid, type, gathered)) onOrder?.(LISTS[type]);
  });
  for (const [book, gathered] of books) fill(book, gathered, draft);
  const types = [...books.values()].flatMap(({ spanning, unnamed }) => [...spanning.values(), ...unnamed]);
  const blocks = types.filter(({ terms }) => terms.type === 'block').length;
  return `${count(steps, 'step')}, ${count(blocks, 'block')} and ${count(types.length - blocks, 'flexible order')}`;
}

function curveKey({
  side,
  period,
  mtuMinutes,
  meritOrder,
  nationalPrice,
  participant,
}: Omit<CurveInput, 'id'>): string {
  return `${side} ${period} ${mtuMinutes} ${meritOrder} ${nationalPrice !== undefined} ${participant ?? ''}`;
}

function readStep(row: Row, bid: Bid, participants: Map<string, string>, draft: Draft): CurveInput {
  const id = readId(row, 'id') ?? '';
  const step = [bid.price, readQuantity(row, 'quantity')];
  const { side, period = row.lacks('period', 'a period') } = bid;
  const name = readId(row, 'participant');
  const participant = name && entryOf(participants, name, () => name);
  const steps = [step];
  const curve: CurveInput = participant ? { id, side, participant, period, steps } : { id, side, period, steps };
  if (bid.mtuMinutes !== undefined) curve.mtuMinutes = bid.mtuMinutes;
  const [meritOrder, nationalPrice] = [row.decimal('meritOrder'), readNationalPrice(row, bid, draft)];
  if (meritOrder !== undefined) curve.meritOrder = meritOrder;
  if (nationalPrice !== undefined) curve.nationalPrice = nationalPrice;
  return curve;
}

function joinsCounted(curve: CurveInput, gathered: Gathered): boolean {
  gathered.counted ??= new Map();
  return merge(curve, gathered.counted, `${curve.id.length} ${curve.id}${curveKey(curve)}`);
}

/** The curve has one step. Returns whether that joined an earlier curve, which a bid at a national price never does. */
function merge(curve: CurveInput, byKey: Map<string, CurveInput>, key: string = curveKey(curve)): boolean {
  const same = entryOf(byKey, curve.nationalPrice === undefined ? key : `#${byKey.size}`, () => curve);
  if (same !== curve) same.steps?.push(...(curve.steps ?? []));
  return same !== curve;
}

/** For each id its curve, or its curves by key once it has been seen twice. */
function byId(named: CurveInput[]): Map<string, CurveInput | Map<string, CurveInput>> {
  const found: ReturnType<typeof byId> = new Map();
  for (const curve of named) {
    const known = found.get(curve.id);
    const byKey = known instanceof Map ? known : known && new Map([[curveKey(known), known]]);
    if (byKey) merge(curve, byKey);
    found.set(curve.id, byKey ?? curve);
  }
  return found;
}

/** Returns whether the row starts an order. */
function addPeriod(
  row: Row,
  { side, price, mtuMinutes, period }: Bid,
  type: Terms['type'],
  gathered: Gathered,
): boolean {
  const id = readId(row, 'id') ?? (type === 'block' ? row.lacks('id', "the id that a block's rows share") : undefined);
  const mw = readQuantity(row, 'quantity');
  if (type === 'block' && period === undefined) row.lacks('period', 'a period');
  const terms: Terms = defined({
    type,
    side,
    price,
    mtuMinutes,
    participant: readId(row, 'participant'),
    minRatio: row.fraction('minRatio'),
    parent: row.text('parent'),
    loop: readId(row, 'loop'),
    exclusiveGroup: readId(row, 'exclusiveGroup'),
    modifiedAt: readModifiedAt(row),
    quantity: type === 'flexible' ? mw : undefined,
  });
  const create = (): Spanning => ({ place: row.place, firstRow: row.number, terms, periods: new Map() });
  const order = id === undefined ? create() : entryOf(gathered.spanning, id, create);
  if (id === undefined) gathered.unnamed.push(order);
  const name = `${order.terms.type === 'block' ? 'block' : 'flexible order'} ${quote(id)}`;

  // Optional terms may be given on any one of an order's rows. An empty MTU is the zone's, which is a value.
  for (const column of [...Object.keys(terms), 'mtuMinutes'] as (keyof Terms)[]) {
    const earlier = order.terms[column];
    if (earlier === terms[column] || (earlier === undefined && column !== 'mtuMinutes')) continue;
    const found = `${name}, which starts in row ${order.firstRow}, has ${quote(earlier ?? "the zone's")} here`;
    throw row.refusal(column, `${found}; the rows of one order must agree`);
  }
  Object.assign(order.terms, terms);
  if (order.periods.has(period ?? 0) || order.periods.has(0) || (period === undefined && order.periods.size > 0)) {
    throw row.refusal('period', `${name}, which starts in row ${order.firstRow}, has this period already`);
  }
  order.periods.set(period ?? 0, mw);
  return order.periods.size === 1;
}

/** Ids that the table gives come first, so that only those which we make up have to give way. */
function fill(book: Book, { named, pooled, spanning, unnamed }: Gathered, draft: Draft): void {
  const addSpanning = (id: string, order: Spanning): void => {
    if (order.terms.type === 'block') {
      const block = toBlock(id, order, spanning);
      draft.options.onLinks?.(block.parents?.length ?? 0);
      book.add('blocks', draft.from(order.place, block));
    } else book.add('flexibleOrders', draft.from(order.place, toFlexible(id, order)));
  };
  const taken = book.isEmpty ? spanning : book.ids;
  for (const [id, order] of spanning) {
    if (taken !== spanning && taken.has(id))
      throw refusal(order.place, `another table has an order ${quote(id)} in this book`);
    addSpanning(id, order);
  }
  const shared: CurveInput[][] = [[...pooled.values()]];
  for (const [id, known] of byId(named)) {
    const only = known instanceof Map ? known.size === 1 && [...known.values()][0] : known;
    if (only && !taken.has(id)) book.addChecked(only);
    else shared.push(known instanceof Map ? [...known.values()] : [known]);
  }
  for (const all of shared) {
    const hasBothSides = all.some(({ side }) => side !== all[0].side);
    for (const curve of all) {
      const { id, participant, side, period } = curve;
      const parts = id === '' ? [participant, side, period] : [id, hasBothSides && side, period];
      curve.id = book.ids.free(parts.filter(Boolean).join('-'));
      book.addChecked(curve);
    }
  }
  for (const order of unnamed) addSpanning(book.ids.free(`flexible-${order.terms.side}`), order);
}

function toBlock(id: string, { terms, periods }: Spanning, others: Map<string, Spanning>): BlockInput {
  const { type: _, parent, ...rest } = terms;
  const firstPeriod = Math.min(...periods.keys());
  const length = Math.max(...periods.keys()) - firstPeriod + 1;
  const quantities = Array.from({ length }, (_, k) => periods.get(firstPeriod + k) ?? 0);
  const parents = parent !== undefined && others.has(parent) ? [parent] : parent?.split('|').map((one) => one.trim());
  return defined({ id, ...rest, firstPeriod, quantities, parents });
}

function toFlexible(id: string, { terms, periods }: Spanning): FlexibleOrderInput {
  const { type: _, quantity = 0, ...rest } = terms;
  return defined({
    id,
    ...rest,
    quantity,
    periods: periods.has(0) ? undefined : [...periods.keys()].sort((a, b) => a - b),
  });
}
