// The sheets of an xlsx workbook as grids.
import { zipSync } from 'fflate';
import { quote } from '../../market/pointer.js';
import { refusal } from '../refusal.js';
import { type Grid, gridOf, tooManyRows } from './grid.js';
import { joinPieces, type NamedRows, putSheet } from './long-sheets.js';
import type { Entries } from './unpack.js';

const MAX_ROWS = 2 ** 20;
const MAX_CELLS = 30e6;
const ERROR_TYPE = /(<(?:\w+:)?c\s[^<>]*\bt=["'])e(?=["'])/g;
const UNCALCULATED = /<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:\/>|>[^<]*<\/f>)(?:<v ?\/>|<v><\/v>)?<\/c>/g;
const ROW_NUMBER = /<(?:\w+:)?row\s[^<>]*?\br=["']([^"']*)/g;
const FILLED_CELL = /<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]+)(\d+)[^<>]*[^/]>/g;

export async function workbookGrids(name: string, entries: Entries, maxRows = Infinity): Promise<Grid[]> {
  const parts: Entries = { ...entries };
  let [rows, cells] = [0, 0];
  for (const [path, bytes] of Object.entries(entries)) {
    const xml = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const sheet = !path.startsWith('xl/workbook') && xml.includes('sheetData') ? xml.toString('latin1') : undefined;
    const size = extent(sheet ?? '');
    [rows, cells] = [rows + size.rows, cells + size.cells];
    if (sheet !== undefined) putSheet(parts, path, withFaultsShown(sheet));
  }
  if (rows > maxRows) throw tooManyRows(name, maxRows);
  if (!(cells <= MAX_CELLS)) {
    throw refusal(name, `the sheets span more than ${MAX_CELLS} cells; clear the stray cells far from the tables`);
  }
  const { default: readSheets } = await import('read-excel-file/node');
  try {
    // Packed again, so that the reader sees only what has passed the limits.
    const sheets = await readSheets(Buffer.from(zipSync(parts, { level: 0 })));
    return joinPieces(sheets as NamedRows[]).map(({ sheet, data }) => gridOf(`${name}, sheet ${quote(sheet)}`, data));
  } catch (error) {
    throw refusal(name, `the workbook is damaged (${error instanceof Error ? error.message : error})`);
  }
}

/** The reader takes `#N/A`, and a formula that was never calculated, for an empty cell, which would mean a default. */
function withFaultsShown(sheet: string): string {
  return sheet.replace(ERROR_TYPE, '$1str').replace(UNCALCULATED, '<c $1 t="str"><v>#UNCALCULATED!</v></c>');
}

/** The reader fills the whole rectangle from A1 to the furthest cell, however few bytes name that cell. */
function extent(sheet: string): { rows: number; cells: number } {
  let [rows, filledRows, columns] = [0, 0, 0];
  for (const [, row] of sheet.matchAll(ROW_NUMBER)) rows = Math.max(rows + 1, Number(row));
  for (const [, letters, row] of sheet.matchAll(FILLED_CELL)) {
    let column = 0;
    for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
    columns = Math.max(columns, column);
    filledRows = Math.max(filledRows, Number(row));
  }
  return { rows, cells: rows > MAX_ROWS ? Infinity : rows + filledRows * columns };
}
