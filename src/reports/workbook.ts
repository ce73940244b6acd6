// Tables as the sheets of an xlsx workbook. Text is stored as text, so no cell is ever a formula.
import { InputError } from '../market/errors.js';
import type { Cell, Row } from './tables/table.js';

const MAX_ROWS = 2 ** 20;
const WIDTH = { least: 8, most: 40, sampleRows: 200 };
/** What XML cannot hold, and text that a spreadsheet would take for the escape of such a character. */
const NEEDS_ESCAPE = /[^\P{Cc}\t\n]|_(?=x[\da-f]{4}_)/giu;

export interface Sheet {
  name: string;
  columns: string[];
  rows: Row[];
}

export async function toWorkbook(sheets: Sheet[]): Promise<Uint8Array> {
  const long = sheets.find(({ rows }) => rows.length >= MAX_ROWS);
  if (long) {
    const detail = `${long.name} has ${long.rows.length} rows, more than a sheet holds; filter it, or ask for csv`;
    throw new InputError([{ pointer: '/format', detail }]);
  }
  const { default: writeWorkbook } = await import('write-excel-file/node');
  const written = sheets.map(({ name, columns, rows }) => ({
    sheet: name,
    stickyRowsCount: 1,
    columns: columns.map((column) => ({ width: widthOf(column, rows) })),
    data: [
      columns.map((value) => ({ value, fontWeight: 'bold' as const })),
      ...rows.map((row) => columns.map((column) => cellValue(row[column]))),
    ],
  }));
  return undated(await writeWorkbook(written).toBuffer());
}

/** The writer stamps each part with the time, and no clock may reach a report. A zip's dates are local, and start in 1980. */
async function undated(archive: Uint8Array): Promise<Uint8Array> {
  const { unzipSync, zipSync } = await import('fflate');
  const parts = Object.entries(unzipSync(archive)).sort(([a], [b]) => (a < b ? -1 : 1));
  return Buffer.from(zipSync(Object.fromEntries(parts), { mtime: new Date(1980, 0, 2) }));
}

function cellValue(cell: Cell): string | number | null {
  if (cell === null || typeof cell === 'number') return cell;
  const text = Array.isArray(cell) ? cell.join('|') : cell;
  return text.replace(NEEDS_ESCAPE, (found) => `_x${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`);
}

function widthOf(column: string, rows: Row[]): number {
  const lengths = rows.slice(0, WIDTH.sampleRows).map((row) => String(row[column] ?? '').length);
  return Math.min(WIDTH.most, Math.max(WIDTH.least, column.length, ...lengths) + 2);
}
