// A table's rows, read by column name. Every refusal names the file, the row and the column.
import { quote, quoteSome } from '../../market/pointer.js';
import { type Cell, isBlank } from '../files/grid.js';
import type { DecimalMark, ImportOptions } from '../options.js';
import { Problems, type Refusal, refusal } from '../refusal.js';
import type { Header } from './header.js';
import { type TableKind, TEXT_COLUMNS } from './layouts.js';
import { markShownBy, type Readings, readings } from './numbers.js';

const WHOLE_NUMBER = /^-?\d+$/;
const PLAIN = { '.': /^-?\d+(\.\d+)?$/, ',': /^-?\d+(,\d+)?$/ };
const SPREADSHEET_ERROR = /^#(?:N\/A|NAME\?|[A-Z/0]+!)$/;
const MARK_NAMES = { '.': 'point', ',': 'comma' };

interface Mark {
  mark: DecimalMark;
  /** What settled it. */
  because: string;
}

export class Table {
  readonly name: string;
  readonly kind: TableKind;
  private decimal: Mark | undefined;
  private hasSoughtMark: boolean = false;

  constructor(
    readonly header: Header,
    { decimalMark }: ImportOptions,
  ) {
    this.name = header.grid.name;
    this.kind = header.layout.kind;
    if (decimalMark && !header.layout.published) this.decimal = { mark: decimalMark, because: '--decimal gives' };
  }

  has(column: string): boolean {
    return this.header.columns.has(column);
  }

  /** The columns of the layout's family, each with the rest of its title. */
  family(): { column: string; suffix: string }[] {
    return this.header.titles.flatMap((column) => {
      const suffix = this.header.layout.family?.exec(column)?.[1];
      return suffix === undefined ? [] : [{ column, suffix: suffix.replace(/\s+/g, '_') }];
    });
  }

  /** What was found out about the way in which it was saved, where that is not the plain one. */
  dialect(): string[] {
    const { isWindows1252, separator = ',' } = this.header.grid;
    return [
      ...(isWindows1252 ? ['Windows-1252'] : []),
      ...(separator === ',' ? [] : [`separated by ${quote(separator)}`]),
      ...(this.decimal?.mark === ',' ? ['decimal comma'] : []),
    ];
  }

  ignoredTitles(): string[] {
    const used = new Set(this.header.columns.values());
    return this.header.titles.filter((title, index) => title !== '' && !used.has(index));
  }

  place(row: number, column?: string): string {
    const title = this.header.titles[this.header.columns.get(column ?? '') ?? -1] ?? column;
    return `${this.name}, row ${row}${title === undefined ? '' : `, column ${quote(title)}`}`;
  }

  /** Skips empty rows and repeats of the header. Returns the number of rows, or throws the problems of all. */
  forEachRow(visit: (row: Row) => void): number {
    const problems = new Problems();
    let firstWidth: number | undefined;
    let rows = 0;
    this.header.grid.forEachBelow(this.header.row, (cells, number) => {
      if (cells.every(isBlank) || this.repeatsHeader(cells)) return;
      firstWidth ??= cells.length;
      rows++;
      try {
        if (cells.length > this.header.titles.length) this.checkSurplus(cells, number, firstWidth);
        visit(new Row(this, cells, number));
      } catch (error) {
        problems.add(this.name, error);
      }
    });
    problems.throwIfAny();
    return rows;
  }

  private repeatsHeader(cells: Cell[]): boolean {
    const { titles } = this.header;
    for (let index = 0; index < titles.length; index++) {
      const cell = cells[index] ?? '';
      if (typeof cell !== 'string' || cell.trim() !== titles[index]) return false;
    }
    return true;
  }

  /** A decimal comma between commas shifts the cells after it, even if the one that is pushed out is empty. */
  private checkSurplus(cells: Cell[], number: number, firstWidth: number): void {
    const { titles, grid } = this.header;
    if (grid.separator === undefined) return;
    if (cells.slice(titles.length).every(isBlank) && (grid.separator !== ',' || cells.length === firstWidth)) return;
    const remedy = `put a value that holds ${quote(grid.separator)} in double quotes`;
    throw refusal(this.place(number), `the row has ${cells.length} cells, and the header ${titles.length}; ${remedy}`);
  }

  /** NaN if the text is no number. One decimal mark holds for the whole table. */
  readNumber(text: string, row: Row, column: string): number {
    const known = this.decimal?.mark;
    if ((known ? PLAIN[known] : WHOLE_NUMBER).test(text)) return Number(known === ',' ? text.replace(',', '.') : text);
    const meanings = readings(text);
    if (Object.is(meanings['.'], meanings[','])) return meanings['.'];
    this.decimal ??= markOf(text, row.number, meanings) ?? this.seekMark() ?? this.markBySeparator(text);
    if (!this.decimal) {
      const either = `${meanings['.']} with a decimal point, or ${meanings[',']} with a decimal comma`;
      throw row.refusal(
        column,
        `${quote(text)} is ambiguous: it is ${either}; give --decimal point or --decimal comma`,
      );
    }
    const { mark, because } = this.decimal;
    if (!Number.isNaN(meanings[mark])) return meanings[mark];
    throw row.refusal(column, `${quote(text)} does not fit the decimal ${MARK_NAMES[mark]} that ${because}`);
  }

  private seekMark(): Mark | undefined {
    if (this.hasSoughtMark) return undefined;
    this.hasSoughtMark = true;
    const indices = [...this.header.columns].filter(([name]) => !TEXT_COLUMNS.has(name)).map(([, index]) => index);
    let found: Mark | undefined;
    this.header.grid.forEachBelow(this.header.row, (cells, row) => {
      for (const index of found ? [] : indices) {
        const cell = cells[index];
        if (typeof cell === 'string' && /[.,]/.test(cell)) found ??= markOf(cell.trim(), row, readings(cell.trim()));
      }
    });
    return found;
  }

  /** A spreadsheet that separates with commas does so because its decimal mark is the point. */
  private markBySeparator(text: string): Mark | undefined {
    const isPlain = this.header.grid.separator === ',' && !text.includes(',');
    return isPlain ? { mark: '.', because: 'goes with commas as separators' } : undefined;
  }
}

function markOf(text: string, row: number, meanings: Readings): Mark | undefined {
  const mark = markShownBy(meanings);
  return mark && { mark, because: `${quote(text)} in row ${row} has` };
}

/** Each reader gives undefined for an empty cell, and for a column that the table lacks. */
export class Row {
  constructor(
    private readonly table: Table,
    private readonly cells: Cell[],
    readonly number: number,
  ) {}

  get place(): string {
    return this.table.place(this.number);
  }

  placeOf(column: string): string {
    return this.table.place(this.number, column);
  }

  refusal(column: string, cause: string): Refusal {
    return refusal(this.placeOf(column), cause);
  }

  /** For use after `??`. */
  lacks(column: string, expected: string): never {
    throw this.refusal(column, `the cell is empty; expected ${expected}`);
  }

  cell(column: string): Exclude<Cell, null> {
    const index = this.table.header.columns.get(column);
    const cell = index === undefined ? undefined : (this.cells[index] ?? undefined);
    return typeof cell === 'string' ? cell.trim() || undefined : cell;
  }

  text(column: string): string | undefined {
    const cell = this.cell(column);
    if (cell instanceof Date)
      throw this.refusal(column, 'the cell holds a date or time; format it as text or a number');
    if (typeof cell !== 'string') return cell?.toString();
    if (cell[0] === '#' && SPREADSHEET_ERROR.test(cell)) throw this.refusal(column, `its formula gives ${cell}`);
    return cell;
  }

  decimal(column: string): number | undefined {
    const cell = this.cell(column);
    if (cell === undefined || typeof cell === 'number') return cell;
    return this.parse(column, this.text(column) ?? '');
  }

  /** From 0 to 1, or a percentage. */
  fraction(column: string): number | undefined {
    const text = this.text(column);
    const percent = text?.endsWith('%') && text.slice(0, -1).trimEnd();
    const value = percent ? Number((this.parse(column, percent) / 100).toPrecision(15)) : this.decimal(column);
    if (value === undefined || (value >= 0 && value <= 1)) return value;
    throw this.refusal(column, `${value} is out of range; expected a fraction from 0 to 1, or a percentage with %`);
  }

  choice<T extends string>(column: string, choices: readonly T[]): T | undefined {
    const text = this.text(column);
    if (text === undefined) return undefined;
    const found = choices[choices.indexOf(text.toLowerCase() as T)];
    if (found) return found;
    throw this.refusal(column, `${quote(text)} is not allowed; expected one of ${quoteSome(choices)}`);
  }

  private parse(column: string, text: string): number {
    const value = this.table.readNumber(text, this, column);
    // Adding 0 turns -0 into 0.
    if (Number.isFinite(value)) return value + 0;
    throw this.refusal(column, `${quote(text)} is not a number`);
  }
}
