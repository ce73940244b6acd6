// Finds a grid's header, below any title, and with it the kind of table.
import { quote, quoteSome } from '../../market/pointer.js';
import { type Grid, isBlank } from '../files/grid.js';
import type { ImportOptions } from '../options.js';
import { refusal } from '../refusal.js';
import { CURVES, type Layout, LINES, ORDERS, OURS, PUBLISHED, ZONES } from './layouts.js';

/** Only our own units may follow a name: a column of kW must not pass for one of MW. */
const OUR_UNIT = /[([](?:(?:eur|€)\s*\/\s*mwh|mw)[)\]]$/;
/** With more foreign columns than this and none of its own, a table is not taken for one of zones. */
const MAX_STRANGERS_BESIDE_ZONE = 2;

export interface Header {
  grid: Grid;
  row: number;
  /** As written. */
  titles: string[];
  layout: Layout;
  /** Our name of a column, or the title of one of the family → its index. */
  columns: Map<string, number>;
  missing: string[];
}

export function keyOf(title: string): string {
  return title
    .normalize('NFKD')
    .toLowerCase()
    .trim()
    .replace(OUR_UNIT, '')
    .replace(/[\s_\-\p{M}\p{Cf}]/gu, '');
}

/** The grids are rival readings of one file or sheet. Throws for a table that lacks a column. */
export function findHeader(grids: Grid[], options: ImportOptions): Header | undefined {
  const rows = grids.flatMap((grid) => grid.head.map(({ cells, row }) => ({ grid, row, cells })));
  const readings = rows
    .sort((a, b) => a.row - b.row)
    .flatMap(({ grid, row, cells }) => {
      const titles = cells.map((cell) => (isBlank(cell) ? '' : String(cell).trim()));
      const keys = titles.map(keyOf);
      return [...OURS, ...PUBLISHED].map((layout) => match({ grid, row, titles, layout }, keys, options));
    });
  const [whole, rival] = readings.filter(({ layout, missing }) => layout !== ZONES && missing.length === 0);
  if (whole && rival?.titles === whole.titles) {
    const kinds = `${whole.layout.kind} and of ${rival.layout.kind}`;
    throw refusal(placeOf(whole), `the columns are those of a table of ${kinds}; remove the ones that are not meant`);
  }
  const [near] = readings.filter(isNearMiss).sort((a, b) => a.missing.length - b.missing.length);
  if (!whole && near) throw refusal(placeOf(near), describeMissing(near));
  const header = whole ?? readings.find(isZonesHeader);
  if (header) checkRepeats(header);
  return header;
}

function placeOf({ grid, row }: Header): string {
  return `${grid.name}, row ${row}`;
}

function match(candidate: Omit<Header, 'columns' | 'missing'>, keys: string[], options: ImportOptions): Header {
  const { layout, titles } = candidate;
  const renamed = new Map<string, number>();
  for (const [name, title] of Object.entries(layout.published ? {} : (options.columns ?? {}))) {
    if (keys.includes(keyOf(title))) renamed.set(keyOf(name), keys.indexOf(keyOf(title)));
  }
  const names = [...layout.required, ...layout.optional];
  const taken = names.map((name) => renamed.get(keyOf(name)));
  const columns = new Map<string, number>();
  for (const [k, name] of names.entries()) {
    const index = taken[k] ?? keys.indexOf(keyOf(name));
    if (index >= 0 && (taken[k] !== undefined || !taken.includes(index))) columns.set(name, index);
  }
  const standsIn = (name: string): boolean => name === 'zone' && layout !== ZONES && options.zone !== undefined;
  const missing = layout.required.filter((name) => !columns.has(name) && !standsIn(name));
  const { family } = layout;
  for (const [index, title] of titles.entries()) if (family?.test(title)) columns.set(title, index);
  if (family && !titles.some((title) => family.test(title))) missing.push(family.source);
  return { ...candidate, columns, missing };
}

function isNearMiss({ layout, columns, missing }: Header): boolean {
  if (layout === LINES) return missing.length === 1;
  const isOfOrders = ['side', 'quantity', 'cumulativeQuantity'].some((name) => columns.has(name));
  return (layout === ORDERS || layout === CURVES) && missing.length <= 2 && isOfOrders;
}

function isZonesHeader({ layout, titles, columns, missing }: Header): boolean {
  if (layout !== ZONES || missing.length > 0) return false;
  const strangers = titles.filter((title, index) => title !== '' && index !== columns.get('zone')).map(keyOf);
  if (strangers.some((key) => ORDERS.required.includes(key) && key !== 'zone')) return false;
  return columns.size > 1 || strangers.length <= MAX_STRANGERS_BESIDE_ZONE;
}

function describeMissing({ layout, missing, titles }: Header): string {
  const found = `its columns are ${quoteSome(titles.filter(Boolean), 20)}`;
  const remedy = `name another with --column ${missing[0]}=HEADER${missing[0] === 'zone' ? ', or give --zone ID' : ''}`;
  return `this table of ${layout.kind} has no column ${missing.map(quote).join(' or ')}; ${found}; ${remedy}`;
}

function checkRepeats(header: Header): void {
  const keys = header.titles.map(keyOf);
  for (const index of header.columns.values()) {
    const [first, last] = [keys.indexOf(keys[index]), keys.lastIndexOf(keys[index])];
    if (first === last) continue;
    const title = quote(header.titles[index]);
    throw refusal(placeOf(header), `columns ${first + 1} and ${last + 1} are both ${title}; rename or remove one`);
  }
}
