// Rows of cells, whichever kind of file they come from.

import { type Refusal, refusal } from '../refusal.js';

export type Cell = string | number | boolean | Date | null | undefined;

/** `row` counts from 1, as a spreadsheet shows it. */
export type Visit = (cells: Cell[], row: number) => void;

export interface Grid {
  /** The file, and the sheet if it has several. */
  name: string;
  separator?: string;
  isWindows1252?: boolean;
  /** The first rows that are not empty, among which the header is. */
  head: { cells: Cell[]; row: number }[];
  /** Visits the rows below the given one. */
  forEachBelow(row: number, visit: Visit): void;
}

export const HEAD_ROWS = 50;

export function isBlank(cell: Cell): boolean {
  return cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '');
}

export function tooManyRows(name: string, maxRows: number): Refusal {
  return refusal(name, `there are too many rows; at most ${maxRows} are allowed, the empty ones included`);
}

export function gridOf(name: string, rows: Cell[][], firstRow = 1): Grid {
  const head: Grid['head'] = [];
  for (let index = 0; index < rows.length && head.length < HEAD_ROWS; index++) {
    if (!rows[index].every(isBlank)) head.push({ cells: rows[index], row: index + firstRow });
  }
  const forEachBelow = (row: number, visit: Visit): void => {
    for (let index = row + 1 - firstRow; index < rows.length; index++) visit(rows[index], index + firstRow);
  };
  return { name, head, forEachBelow };
}
