// CSV (RFC 4180) that a spreadsheet opens as data: it reads UTF-8 by the byte-order mark, and runs no cell.
import { stringify } from 'csv-stringify/sync';
import type { Cell, Row } from './tables/table.js';

/** What a spreadsheet would take for a formula, at the start of a cell or after a character at which some split cells. */
const FORMULA_START = /(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

export function toCsv(columns: string[], rows: Row[]): string {
  const records = rows.map((row) => columns.map((column) => cellText(row[column])));
  return stringify([columns, ...records], { bom: true, record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ });
}

function cellText(cell: Cell): string {
  if (cell === null) return '';
  // A negative number is no formula, and must stay a number.
  if (typeof cell === 'number') return String(cell);
  return (Array.isArray(cell) ? cell.join('|') : cell).replace(FORMULA_START, "$1'");
}
