// JAO's allocationConstraint and lta: a column of MW for each zone or border.
import { periodCount } from '../../market/calendar.js';
import { MAX_QUANTITY_MW } from '../../market/limits.js';
import type { Mtu } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import { overlapping } from '../../reports/numbers.js';
import type { Draft } from '../draft/draft.js';
import { compact, entryOf } from '../draft/records.js';
import { refusal } from '../refusal.js';
import type { Table } from '../tables/table.js';
import { count, gapsIn, periodList } from '../words.js';
import { isNull } from './domain.js';
import type { Times } from './times.js';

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

export function addLongTerm([{ name }]: Table[]): string {
  throw refusal(name, 'long-term allocations cannot be imported yet');
}
