// JAO's finalComputation: the constraints of a flow-based region, with a PTDF for each hub.
import { biddingZone } from '../../market/bidding-zones.js';
import type { Mtu } from '../../market/market.js';
import { quote, quoteSome } from '../../market/pointer.js';
import type { ZoneInput } from '../../market/session.js';
import type { Draft } from '../draft/draft.js';
import type { TimedConstraint } from '../draft/regions.js';
import { refusal } from '../refusal.js';
import type { Row, Table } from '../tables/table.js';
import { count } from '../words.js';
import type { Times } from './times.js';

const ALEGRO = { ends: ['ALBE', 'ALDE'], mw: 1000 };
/** Its factors are published for information: it is no part of the coupling. */
const SWITZERLAND = 'CH';
const TRUE = ['true', '1', 'yes', 'wahr', 'vrai', 'waar'];
const FALSE = ['false', '0', 'no', 'falsch', 'faux', 'onwaar'];

/** By hub. A null factor has no entry. */
type Factors = Map<string, number>;

export function addDomain(tables: Table[], times: Times, draft: Draft): string {
  const kept: (Omit<TimedConstraint, 'ptdf'> & { factors: Factors })[] = [];
  const equalities: Factors[] = [];
  let rows = 0;
  for (const table of tables) {
    const family = table.family().map(({ column, suffix }) => ({ column, hub: hubName(suffix) }));
    rows += table.forEachRow((row) => {
      const index = times.indexOf(row, draft.day);
      const name = row.text('cneName') ?? row.text('cnecName');
      const isEquality = /^Equality Constraint/i.test(name ?? '');
      if (index === undefined || !(isEquality || isKept(row, table))) return;
      const factors: Factors = new Map();
      for (const { column, hub } of family) {
        const factor = isNull(row, column) ? undefined : row.decimal(column);
        if (factor !== undefined) factors.set(hub, factor);
      }
      if (isEquality) return void equalities.push(factors);
      const parts = [
        name ?? row.text('id') ?? 'constraint',
        isNull(row, 'contName') || row.text('contName'),
        row.text('direction'),
      ];
      const id = parts.filter((part) => typeof part === 'string').join(' / ');
      kept.push({ id, ram: row.decimal('ram') ?? row.lacks('ram', 'MW'), factors, mtu: times.mtu, index });
    });
  }
  const [{ name }] = tables;
  if (kept.length === 0) throw refusal(name, `no row on ${draft.session.deliveryDay} is marked as one to keep`);

  const hubs = [...new Set(tables.flatMap((table) => table.family().map(({ suffix }) => hubName(suffix))))].sort();
  const outside = hubs.filter((hub) => isOutside(hub, kept, equalities));
  const zones = new Map(
    hubs.filter((hub) => !outside.includes(hub)).map((hub) => [hub, hubZone(hub, times.mtu, draft)]),
  );
  const constraints = kept.map(({ factors, ...rest }) => {
    const entries = [...zones].map(([hub, { id }]) => [id, factors.get(hub) ?? 0] as const);
    return { ...rest, ptdf: Object.fromEntries(entries.filter(([, factor]) => factor !== 0)) };
  });
  const id = tables[0].has('nonRedundant') ? 'Nordic' : 'Core';
  const region = draft.from(name, draft.regions.add(id, [...zones.values()], constraints, name));
  return [
    `${count(kept.length, 'constraint')} on ${count(zones.size, 'hub')}, as region ${quote(region.id)}`,
    rows > kept.length && `ignored ${count(rows - kept.length, 'row')} as redundant, equalities or of other days`,
    outside.length > 0 && `ignored the hubs ${quoteSome(outside)}, which are outside its balance`,
  ]
    .filter(Boolean)
    .join('; ');
}

export function isNull(row: Row, column: string): boolean {
  const cell = row.cell(column);
  return cell === undefined || (typeof cell === 'string' && /^(null|NA)$/i.test(cell));
}

function isKept(row: Row, table: Table): boolean {
  const column = ['nonRedundant', 'presolved'].find((name) => table.has(name));
  if (column === undefined) return true;
  const mark = row.text(column) ?? row.lacks(column, 'true or false');
  if (TRUE.includes(mark.toLowerCase()) || FALSE.includes(mark.toLowerCase())) return TRUE.includes(mark.toLowerCase());
  throw row.refusal(column, `${quote(mark)} is not allowed; expected true or false`);
}

/** As a member with factors of 0, such a hub could trade with the region without any limit. */
function isOutside(hub: string, kept: { factors: Factors }[], equalities: Factors[]): boolean {
  const hasBalance = equalities.some((factors) => [...factors].some(([other, factor]) => factor && !isVirtual(other)));
  if (!hasBalance || equalities.some((factors) => factors.get(hub))) return false;
  return hub === SWITZERLAND || kept.every(({ factors }) => !factors.has(hub));
}

/** A header may have lost its capitals. */
function hubName(suffix: string): string {
  return suffix.includes('_') ? suffix : suffix.toUpperCase();
}

function isVirtual(hub: string): boolean {
  return ALEGRO.ends.includes(hub) || (hub.includes('_') && !biddingZone(hub));
}

function hubZone(hub: string, mtu: Mtu, draft: Draft): ZoneInput {
  const zone = draft.zones.published(hub, mtu);
  if (isVirtual(hub) && !draft.books.hasAny(zone.id)) zone.virtual ??= true;
  return zone;
}

/** After every file that may give lines: the ends of a cable carry nothing without one. */
export function connectHubs(draft: Draft): void {
  const place = 'ALEGrO';
  const [belgian, german] = ALEGRO.ends.map((id) => draft.zones.find(id));
  const needsCable = belgian && german && draft.lines.joining(belgian.id, german.id).length === 0;
  if (needsCable) {
    for (const [from, to] of [
      [belgian, german],
      [german, belgian],
    ]) {
      const { link, direction } = draft.lines.between(from, to, place, 'ALEGrO');
      link.line.kind = 'dc';
      for (let period = 1; period <= link.periods; period++) link.give(direction, period, ALEGRO.mw, place);
    }
    draft.note(`no file gives a line between ALBE and ALDE, so ALEGrO is added with its rated ${ALEGRO.mw} MW`);
  }
  const ends = new Set(draft.session.lines?.flatMap(({ from, to }) => [from, to]));
  const loose = draft.session.zones.filter(({ id, virtual }) => virtual && !ends.has(id)).map(({ id }) => id);
  if (loose.length > 0) draft.note(`the virtual hubs ${quoteSome(loose)} have no line, so they carry nothing`);
}
