// JAO's allocationConstraint and lta: a column of MW for each zone or border.
import { periodCount } from '../../market/calendar.js';
import { MAX_QUANTITY_MW } from '../../market/limits.js';
import type { Mtu } from '../../market/market.js';
import { compareIds } from '../../market/normalise/canonical.js';
import { quote, quoteSome } from '../../market/pointer.js';
import type { RegionInput } from '../../market/session.js';
import { overlapping } from '../../reports/numbers.js';
import type { Draft } from '../draft/draft.js';
import { compact, entryOf } from '../draft/records.js';
import { refusal } from '../refusal.js';
import type { Table } from '../tables/table.js';
import { count, gapsIn, periodList } from '../words.js';
import { isNull } from './domain.js';
import type { Times } from './times.js';

type Allocation = NonNullable<RegionInput['longTerm']>[number];

interface Column {
  title: string;
  suffix: string;
  place: string;
  /** By the table's period, from 0. */
  mw: Map<number, number>;
}

/** Those that have a value on the day. */
function readColumns(tables: Table[], times: Times, draft: Draft): Column[] {
  const columns = new Map<string, Column>();
  for (const table of tables) {
    const family = table.family();
    table.forEachRow((row) => {
      const index = times.indexOf(row, draft.day);
      if (index === undefined) return;
      for (const { column: title, suffix } of family.filter(({ column }) => !isNull(row, column))) {
        const value = row.decimal(title) as number;
        if (value < 0) throw row.refusal(title, `${value} is negative; expected 0 MW or more`);
        const place = `${table.name}, column ${quote(title)}`;
        const { mw } = entryOf(columns, title.toLowerCase(), () => ({ title, suffix, place, mw: new Map() }));
        if ((mw.get(index) ?? value) !== value)
          throw row.refusal(title, `another row gives ${mw.get(index)} for this time`);
        mw.set(index, value);
      }
    });
  }
  return [...columns.values()];
}

/** In periods of another length: the least of the values that overlap each. */
function resampled({ mw }: Column, times: Times, mtu: Mtu, draft: Draft): (number | undefined)[] {
  return Array.from({ length: periodCount(draft.day, mtu) }, (_, period) => {
    const values = overlapping(mtu, period, times.mtu).flatMap((index) => mw.get(index) ?? []);
    return values.length > 0 ? Math.min(...values) : undefined;
  });
}

export function addAllocationConstraints(tables: Table[], times: Times, draft: Draft): string {
  const columns = readColumns(tables, times, draft);
  for (const column of columns) {
    const zone = draft.zones.published(column.suffix, times.mtu);
    const [bound, sign, trade] = /^limit.?up/i.test(column.title)
      ? (['max', 1, 'exports'] as const)
      : (['min', -1, 'imports'] as const);
    const caps = resampled(column, times, zone.mtuMinutes, draft);
    const gaps = gapsIn(caps);
    if (gaps.length > 0) draft.note(`${column.place} caps no ${trade} in ${periodList(gaps)}`);
    const own = zone.netPosition?.[bound];
    if (own !== undefined) draft.note(`${column.place} replaces the session's cap on ${trade}`);
    const ownAt = (index: number): number => (Array.isArray(own) ? own[index] : own) ?? sign * MAX_QUANTITY_MW;
    const series = caps.map((mw, index) => (mw === undefined ? ownAt(index) : sign * mw + 0));
    zone.netPosition = { ...zone.netPosition, [bound]: compact(series) };
  }
  return `${count(columns.length, 'cap')} on net positions`;
}

export function addLongTerm(tables: Table[], times: Times, draft: Draft): string {
  const byRegion = new Map<RegionInput, Map<string, Allocation>>();
  const outside: string[] = [];
  const uncovered = new Set<number>();
  for (const column of readColumns(tables, times, draft)) {
    const border = borderOf(column, draft);
    if (!border) {
      outside.push(column.suffix);
      continue;
    }
    const { region, ends } = border;
    const [from, to] = ends.toSorted();
    const allocations = entryOf(byRegion, region, () => new Map());
    const allocation = entryOf(allocations, JSON.stringify([from, to]), () => ({ from, to, forward: 0, backward: 0 }));
    const series = resampled(column, times, draft.regions.mtuOf(region), draft);
    for (const period of gapsIn(series)) uncovered.add(period);
    allocation[ends[0] === from ? 'forward' : 'backward'] = compact(series.map((mw) => mw ?? 0));
  }
  const [{ name }] = tables;
  if (byRegion.size === 0)
    throw refusal(name, 'none of its borders lies within a flow-based region; give the domain too');
  let borders = 0;
  for (const [region, allocations] of byRegion) {
    if (region.longTerm?.length) draft.note(`${name} replaces the long-term allocations of region ${quote(region.id)}`);
    region.longTerm = [...allocations].sort(([a], [b]) => compareIds(a, b)).map(([, allocation]) => allocation);
    borders += allocations.size;
  }
  if (uncovered.size > 0) {
    draft.note(`${name} lacks some rights in ${periodList([...uncovered].sort((a, b) => a - b))}, so they are 0`);
  }
  return count(borders, 'border') + (outside.length > 0 ? `; ignored ${quoteSome(outside)}, outside the regions` : '');
}

/** A hub's own name may hold underscores, so each one is tried as the divide. */
function borderOf({ suffix, place }: Column, draft: Draft): { region: RegionInput; ends: string[] } | undefined {
  const words = suffix.split('_');
  for (let k = 1; k < words.length; k++) {
    const [a, b] = [words.slice(0, k), words.slice(k)].map((name) => draft.zones.find(name.join('_')));
    if (!a || !b || a === b) continue;
    const region = draft.regions.holding([a], place);
    if (region?.zones.includes(b.id)) return { region, ends: [a.id, b.id] };
  }
  return undefined;
}
