// Delimited text as grids: one for each separator, of which the header then picks the right one.
import { CsvError, type Options, parse } from 'csv-parse/sync';
import { refusal } from '../refusal.js';
import { type Grid, HEAD_ROWS, isBlank, tooManyRows, type Visit } from './grid.js';

const SEPARATORS = [',', ';', '\t', '|'];
const CHUNK_CHARACTERS = 2 ** 16;
const MAX_ROW_CHARACTERS = 2 ** 22;

export function csvGrids(name: string, anyText: string, maxRows = Infinity): Grid[] {
  if (maxRows < anyText.length && countRows(anyText) > maxRows) throw tooManyRows(name, maxRows);
  const text = anyText.includes('\r') ? anyText.replace(/\r\r?\n|\r/g, '\n') : anyText;
  return SEPARATORS.map((separator) => {
    const head = readHead(text.slice(0, CHUNK_CHARACTERS), separator);
    const forEachBelow = (row: number, visit: Visit): void => {
      const { cells, end } = head.find((known) => known.row === row) as HeadRow;
      readBody(name, text.slice(end), { separator, row, width: cells.length }, visit);
    };
    return { name, separator, head, forEachBelow };
  });
}

function countRows(text: string): number {
  let rows = 0;
  for (let at = 0; at < text.length; at++)
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) rows++;
  return rows;
}

function optionsFor(separator: string): Options {
  const ltrim = separator !== '\t';
  return { delimiter: separator, record_delimiter: '\n', relax_column_count: true, relax_quotes: true, ltrim };
}

interface HeadRow {
  cells: string[];
  row: number;
  /** Where the next row starts in the text. */
  end: number;
}

function readHead(start: string, separator: string): HeadRow[] {
  const head: HeadRow[] = [];
  const bytes = Buffer.from(start);
  try {
    parse(bytes, {
      ...optionsFor(separator),
      to: 4 * HEAD_ROWS,
      on_record: (cells, { records: row, bytes: endByte }) => {
        if (head.length === HEAD_ROWS || cells.every(isBlank)) return null;
        head.push({ cells, row, end: bytes.toString('utf8', 0, endByte).length });
        return null;
      },
    });
  } catch (error) {
    // The separator is wrong, or the text was cut within quotes. The rows so far are all that is needed.
    if (!(error instanceof CsvError)) throw error;
  }
  return head;
}

interface Heading {
  separator: string;
  row: number;
  width: number;
}

/** In chunks of whole lines, so that no row is kept. A chunk that ends within quotes is tried again, twice as long. */
function readBody(name: string, text: string, heading: Heading, visit: Visit): void {
  let { row } = heading;
  let size = CHUNK_CHARACTERS;
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf('\n', start + size) + 1 || text.length;
    if (end - start > size + MAX_ROW_CHARACTERS) {
      throw refusal(name, `a row below row ${row} is longer than ${MAX_ROW_CHARACTERS} characters`);
    }
    const rows = readChunk(text.slice(start, end), heading);
    if (!(rows instanceof CsvError)) {
      for (const cells of rows) visit(cells, ++row);
      [start, size] = [end, CHUNK_CHARACTERS];
    } else if (rows.code === 'CSV_QUOTE_NOT_CLOSED' && end < text.length && size < MAX_ROW_CHARACTERS) size *= 2;
    else {
      const cause =
        rows.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is opened and never closed' : 'a quote is misplaced';
      throw refusal(`${name}, row ${row + Number(rows.records)}`, cause);
    }
  }
}

/** Text without a quote needs no parser, and is split in a third of the time. */
function readChunk(chunk: string, { separator, width }: Heading): string[][] | CsvError {
  if (!chunk.includes('"')) {
    const lines = chunk.split('\n');
    if (chunk.endsWith('\n')) lines.pop();
    return lines.map((line) => line.split(separator));
  }
  try {
    // The parser is slow on every row that is not as long as its first, so that is one like the header.
    return parse(`${separator.repeat(width - 1)}\n${chunk}`, optionsFor(separator)).slice(1);
  } catch (error) {
    if (error instanceof CsvError) return error;
    throw error;
  }
}
