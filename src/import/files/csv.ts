// Delimited text as grids: one for each separator, of which the header then picks the right one.
import { CsvError, type Options, parse } from 'csv-parse/sync';
import { refusal } from '../refusal.js';
import { type Grid, HEAD_ROWS, isBlank, tooManyRows, type Visit } from './grid.js';

const SEPARATORS = [',', ';', '\t', '|'];
const CHUNK_CHARACTERS = 2 ** 16;
const MAX_ROW_CHARACTERS = 2 ** 22;
/** A file that holds one has been refused. */
const NUL = '\0';

export function csvGrids(name: string, anyText: string, maxRows = Infinity): Grid[] {
  if (maxRows < anyText.length && countRows(anyText) > maxRows) throw tooManyRows(name, maxRows);
  const text = anyText.includes('\r') ? anyText.replace(/\r\r?\n|\r/g, '\n') : anyText;
  return SEPARATORS.map((separator) => {
    const head = readHead(text.slice(0, CHUNK_CHARACTERS), separator);
    const forEachBelow = (row: number, visit: Visit): void => {
      const { end } = head.find((known) => known.row === row) as HeadRow;
      readBody(name, text.slice(end), separator, row, visit);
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

/** In chunks of whole lines, so that no row is kept. A chunk that ends within quotes is tried again, twice as long. */
function readBody(name: string, text: string, separator: string, headerRow: number, visit: Visit): void {
  let row = headerRow;
  let size = CHUNK_CHARACTERS;
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf('\n', start + size) + 1 || text.length;
    if (end - start > size + MAX_ROW_CHARACTERS) {
      throw refusal(name, `a row below row ${row} is longer than ${MAX_ROW_CHARACTERS} characters`);
    }
    const chunk = text.slice(start, text[end - 1] === '\n' ? end - 1 : end);
    const rows = readChunk(chunk, separator);
    if (rows) {
      for (const cells of rows) visit(cells, ++row);
      [start, size] = [end, CHUNK_CHARACTERS];
    } else if (end < text.length && size < MAX_ROW_CHARACTERS) size *= 2;
    else {
      const rowsToQuote = readChunk(`${chunk}"`, separator)?.length ?? 1;
      throw refusal(`${name}, row ${row + rowsToQuote}`, 'a quote is opened and never closed');
    }
  }
}

/** Undefined if it ends within quotes, the one fault that the parser's options leave. */
function readChunk(chunk: string, separator: string): string[][] | undefined {
  // Text without a quote needs no parser, and is split in a third of the time.
  if (!chunk.includes('"')) return chunk.split('\n').map((line) => line.split(separator));
  // The parser takes ten times as long over a row that is not as long as its first, so it is given all as one.
  const rowEnd = separator + NUL + separator;
  const rows: string[][] = [[]];
  try {
    for (const cell of parse(chunk.replaceAll('\n', rowEnd), optionsFor(separator))[0]) {
      if (cell === NUL) rows.push([]);
      else rows[rows.length - 1].push(cell.includes(NUL) ? cell.replaceAll(rowEnd, '\n') : cell);
    }
    return rows;
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}
