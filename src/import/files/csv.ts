// Delimited text as grids: one for each separator, of which the header then picks the right one.
import { CsvError, type Options, parse } from 'csv-parse/sync';
import { refusal } from '../refusal.js';
import { type Grid, HEAD_ROWS, isBlank, type Visit } from './grid.js';

const SEPARATORS = [',', ';', '\t', '|'];
const HEAD_CHARACTERS = 2 ** 16;
const LENIENT: Options = { record_delimiter: '\n', relax_column_count: true, relax_quotes: true, ltrim: true };

export function csvGrids(name: string, anyText: string): Grid[] {
  const text = anyText.includes('\r') ? anyText.replace(/\r\n?/g, '\n') : anyText;
  const start = Buffer.from(text.slice(0, HEAD_CHARACTERS));
  return SEPARATORS.map((separator) => {
    const options = { ...LENIENT, delimiter: separator, ltrim: separator !== '\t' };
    const head = readHead(start, options);
    return {
      name,
      separator,
      head,
      forEachBelow: (row, visit) => {
        const offset = head.find((known) => known.row === row)?.offset;
        readBody(name, Buffer.from(text).subarray(offset), row, options, visit);
      },
    };
  });
}

/** A row of the head also has the offset in bytes at which it starts. */
function readHead(start: Buffer, options: Options): (Grid['head'][number] & { offset: number })[] {
  const head: ReturnType<typeof readHead> = [];
  let offset = 0;
  let row = 0;
  try {
    parse(start, {
      ...options,
      to: 4 * HEAD_ROWS,
      on_record: (cells, { bytes }) => {
        row++;
        if (head.length < HEAD_ROWS && !cells.every(isBlank)) head.push({ cells, row, offset });
        offset = bytes;
        return null;
      },
    });
  } catch (error) {
    // The separator is wrong, or the text was cut within quotes. The rows so far are all that is needed.
    if (!(error instanceof CsvError)) throw error;
  }
  return head;
}

/** Starts at the header: the parser is slow on every row that is not as long as its first. No row is kept. */
function readBody(name: string, bytes: Buffer, headerRow: number, options: Options, visit: Visit): void {
  let row = headerRow;
  try {
    parse(bytes, {
      ...options,
      skip_empty_lines: true,
      on_record: (cells, { records, empty_lines: emptyLines }) => {
        row = headerRow + records + emptyLines - 1;
        if (records > 1) visit(cells, row);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is opened and never closed' : error.message;
    throw refusal(`${name}, row ${row + 1}`, cause);
  }
}
