// The rows of one sheet, as its XML goes by.
import { quote } from '../../../market/pointer.js';
import type { Cell, Visit } from '../grid.js';
import { dateOf, type Epoch } from './dates.js';
import { cellText, Runs } from './texts.js';
import { type Attributes, damage, type Walker } from './xml.js';

const LAST_ROW = 2 ** 20;
const LAST_COLUMN = 2 ** 14;
const [A, Z] = Buffer.from('AZ');

/** What the sheets of a workbook share. */
export interface Lookups {
  texts: string[];
  dateStyles: boolean[];
  epoch: Epoch;
}

/** Visits each row that is written down, with its cells up to the last that is filled. */
export class Rows implements Walker {
  private readonly runs: Runs = new Runs();
  private cells: Cell[] | undefined;
  private row: number = 0;
  private isNumbered: boolean = false;
  private column: number = 0;
  private cell: Attributes = {};
  private value: string = '';
  private isInValue: boolean = false;
  private hasFormula: boolean = false;

  constructor(
    private readonly name: string,
    private readonly lookups: Lookups,
    private readonly visit: Visit,
    readonly isDone?: () => boolean,
  ) {}

  open(element: string, attributes: () => Attributes): void {
    if (element === 'row') this.startRow(attributes().r);
    else if (!this.cells) return;
    else if (element === 'c') this.startCell(attributes());
    else if (element === 'v') this.isInValue = true;
    else if (element === 'f') this.hasFormula = true;
    else this.runs.mark(element, true);
  }

  text(text: string): void {
    if (this.isInValue) this.value += text;
    else this.runs.add(text);
  }

  close(element: string): void {
    const { cells } = this;
    if (!cells) return;
    if (element === 'v') this.isInValue = false;
    else if (element === 'c') {
      const content = this.content();
      if (content === '') return;
      while (cells.length < this.column - 1) cells.push(null);
      cells.push(content);
    } else if (element === 'row') {
      this.cells = undefined;
      this.visit(cells, this.row);
    } else this.runs.mark(element, false);
  }

  /** A row or a cell without an address follows the one before. */
  private startRow(number: string | undefined): void {
    if (this.cells) throw damage(this.name, `row ${this.row} holds another`);
    this.moveDownTo(number === undefined ? this.row + 1 : Number(number), this.row);
    [this.cells, this.column, this.isNumbered] = [[], 0, number !== undefined];
  }

  private moveDownTo(row: number, above: number): void {
    if (!(Number.isInteger(row) && row > above && row <= LAST_ROW)) {
      throw damage(this.name, `row ${row} cannot follow row ${above}`);
    }
    this.row = row;
  }

  private startCell(cell: Attributes): void {
    const { r: address = '' } = cell;
    let [column, at] = [0, 0];
    for (; address.charCodeAt(at) >= A && address.charCodeAt(at) <= Z; at++) {
      column = column * 26 + address.charCodeAt(at) - A + 1;
    }
    if (address === '') column = this.column + 1;
    else if (!this.isNumbered) this.moveDownTo(Number(address.slice(at)), this.row - 1);
    if (column <= this.column || column > LAST_COLUMN || (address !== '' && Number(address.slice(at)) !== this.row)) {
      throw damage(this.name, `the cell ${quote(address)} is out of place in row ${this.row}`);
    }
    this.isNumbered = true;
    this.cell = cell;
    this.column = column;
    this.value = '';
    this.hasFormula = false;
  }

  /** An error, and a formula that was never calculated, must not pass for an empty cell, which means a default. */
  private content(): Cell {
    const { value, lookups } = this;
    const { t: type = 'n', s: style } = this.cell;
    const own = this.runs.take();
    if (type === 'str' || (type === 'inlineStr' && own !== '')) return own || cellText(value);
    if (value === '') return this.hasFormula ? '#UNCALCULATED!' : '';
    if (type === 'e' || type === 'inlineStr') return cellText(value);
    if (type === 's') return lookups.texts[Number(value)] ?? this.unreadable();
    if (type === 'b') return value === '1' || (value === '0' ? false : this.unreadable());
    if (type === 'd') return Number.isNaN(Date.parse(value)) ? this.unreadable() : new Date(value);
    const number = Number(value);
    if (type !== 'n' || Number.isNaN(number) || value.trim() === '') return this.unreadable();
    return style !== undefined && lookups.dateStyles[Number(style)] ? dateOf(number, lookups.epoch) : number;
  }

  private unreadable(): never {
    throw damage(this.name, `row ${this.row}, column ${this.column} holds ${quote(this.value)}`);
  }
}
