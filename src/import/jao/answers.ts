// The JSON answers of JAO's publication tool, as the same tables that its downloads are.
import { isRecord } from '../../market/pointer.js';
import { type Cell, type Grid, gridOf } from '../files/grid.js';
import { Problems, refusal } from '../refusal.js';
import { count } from '../words.js';

export interface Answer {
  name: string;
  rows: Record<string, unknown>[];
  /** Of all the pages of the query. */
  totalRows: number | undefined;
}

export function recogniseAnswer(name: string, value: unknown): Answer | undefined {
  const rows = isRecord(value) ? value.data : value;
  if (!Array.isArray(rows) || !rows.every(isRecord)) return undefined;
  if (rows === value && !rows.some((row) => 'dateTimeUtc' in row)) return undefined;
  if (rows.length === 0) throw refusal(name, "this answer of JAO's holds no rows");
  const total = isRecord(value) ? value.totalRowsWithFilter : undefined;
  return { name, rows, totalRows: typeof total === 'number' ? total : undefined };
}

/** Row 1 is the first of `data`. */
export function answerGrid({ name, rows }: Answer): Grid {
  const titles = [...new Set(rows.flatMap(Object.keys))];
  const toCell = (value: unknown): Cell =>
    typeof value === 'object' && value ? JSON.stringify(value) : (value as Cell);
  const grid = gridOf(name, [titles, ...rows.map((row) => titles.map((title) => toCell(row[title])))], 0);
  return { ...grid, head: grid.head.slice(0, 1) };
}

/** A page alone would pass for a domain with fewer constraints. All the pages of a query together are whole. */
export function checkPages(answers: Answer[]): void {
  const problems = new Problems();
  const partial = answers.filter(({ rows, totalRows = 0 }) => totalRows > rows.length);
  for (const { name, totalRows = 0 } of partial) {
    const rows = partial.filter((page) => page.totalRows === totalRows).flatMap((page) => page.rows);
    const distinct = new Set(rows.map((row) => JSON.stringify(row))).size;
    if (distinct === totalRows) continue;
    const found = `the page is partial: totalRowsWithFilter is ${totalRows}, but the files hold ${count(distinct, 'row')}`;
    problems.add(name, refusal(name, `${found} of that answer; give all its pages`));
  }
  problems.throwIfAny();
}
