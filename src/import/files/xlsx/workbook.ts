// The sheets of an xlsx workbook as grids. As with CSV, only a sheet's head is kept; its rows are read when visited.
import { posix } from 'node:path';
import { quote } from '../../../market/pointer.js';
import { refusal } from '../../refusal.js';
import { type Cell, type Grid, HEAD_ROWS, tooManyRows, type Visit } from '../grid.js';
import type { Entries } from '../unpack.js';
import { type Epoch, readDateStyles } from './dates.js';
import { type Lookups, Rows } from './rows.js';
import { readSharedTexts, unescaped } from './texts.js';
import { damage, type Part, plainText, walk } from './xml.js';

const MAX_CELLS = 30e6;
const MAX_CHARACTERS = 300e6;

/** A few bytes can name a far cell or repeat a long text, so the size of the XML does not bound the work on its rows. */
class Extent {
  private rows: number = 0;
  private cells: number = 0;
  private characters: number = 0;

  constructor(
    private readonly name: string,
    private readonly maxRows: number,
  ) {}

  /** Counts each row of one sheet once, however often it is visited. */
  ofSheet(): Visit {
    let [lastRow, columns, spanned] = [0, 0, 0];
    return (cells, row) => {
      if (row <= lastRow) return;
      columns = Math.max(columns, cells.length);
      const span = cells.length > 0 ? row * columns : spanned;
      this.add(row - lastRow, span - spanned, cells);
      [lastRow, spanned] = [row, span];
    };
  }

  private add(rows: number, span: number, cells: Cell[]): void {
    const { name } = this;
    this.rows += rows;
    this.cells += span;
    for (const cell of cells) if (typeof cell === 'string') this.characters += cell.length;
    if (this.rows > this.maxRows) throw tooManyRows(name, this.maxRows);
    if (this.cells > MAX_CELLS) {
      throw refusal(name, `the sheets span more than ${MAX_CELLS} cells; clear the stray cells far from the tables`);
    }
    if (this.characters > MAX_CHARACTERS) throw refusal(name, `the cells hold more than ${MAX_CHARACTERS} characters`);
  }
}

export function workbookGrids(name: string, entries: Entries, maxRows = Infinity): Grid[] {
  const partAt = (path: string): Part => {
    if (!Object.hasOwn(entries, path)) throw damage(name, `${quote(path)} is missing`);
    return { name, bytes: entries[path] };
  };
  const { titles, epoch } = readListing(partAt('xl/workbook.xml'), Object.keys(entries).length);
  const { sheets, sharedStrings, styles } = readRelations(partAt('xl/_rels/workbook.xml.rels'), titles);
  if (new Set(sheets.values()).size < sheets.size) throw damage(name, 'two sheets are the same part');
  const lookups: Lookups = {
    texts: Object.hasOwn(entries, sharedStrings) ? readSharedTexts(partAt(sharedStrings)) : [],
    dateStyles: Object.hasOwn(entries, styles) ? readDateStyles(partAt(styles)) : [],
    epoch,
  };
  const extent = new Extent(name, maxRows);
  return [...titles].map(([id, title]) => {
    const path = sheets.get(id);
    if (path === undefined) throw damage(name, `the sheet ${quote(title)} is missing`);
    return sheetGrid({ ...partAt(path), name: `${name}, sheet ${quote(title)}` }, lookups, extent.ofSheet());
  });
}

function sheetGrid(part: Part, lookups: Lookups, count: Visit): Grid {
  const read = (visit: Visit, isDone?: () => boolean): void => {
    const counted: Visit = (cells, row) => {
      count(cells, row);
      if (cells.length > 0) visit(cells, row);
    };
    walk(part, new Rows(part.name, lookups, counted, isDone));
  };
  const head: Grid['head'] = [];
  const isFull = (): boolean => head.length === HEAD_ROWS;
  read((cells, row) => isFull() || head.push({ cells, row }), isFull);
  return {
    name: part.name,
    head,
    forEachBelow: (header, visit) => read((cells, row) => row > header && visit(cells, row)),
  };
}

/** The sheets' titles, by the id of their relation. */
function readListing(part: Part, partCount: number): { titles: Map<string, string>; epoch: Epoch } {
  const titles = new Map<string, string>();
  let epoch: Epoch = 1900;
  walk(part, {
    open(element, attributes): void {
      if (element === 'workbookPr' && /^(1|true)$/.test(attributes().date1904 ?? '')) epoch = 1904;
      if (element !== 'sheet') return;
      const [, id] = Object.entries(attributes()).find(([key]) => /(^|:)id$/.test(key)) ?? [];
      // A macro's module is listed as a sheet, without a relation.
      if (id) titles.set(id, unescaped(plainText(attributes().name)));
      if (titles.size > partCount) throw damage(part.name, 'it lists more sheets than it holds');
    },
  });
  return { titles, epoch };
}

interface Paths {
  /** By the id of the relation. A chart's sheet is among them, and has no rows. */
  sheets: Map<string, string>;
  sharedStrings: string;
  styles: string;
}

function readRelations(part: Part, titles: Map<string, string>): Paths {
  const paths: Paths = { sheets: new Map(), sharedStrings: 'xl/sharedStrings.xml', styles: 'xl/styles.xml' };
  walk(part, {
    open(element, attributes): void {
      if (element !== 'Relationship') return;
      const { Id: id = '', Type: type = '', Target: target } = attributes();
      const path = (): string => posix.resolve('/xl', plainText(target)).slice(1);
      const kind = type.slice(type.lastIndexOf('/') + 1);
      if (kind === 'sharedStrings' || kind === 'styles') paths[kind] = path();
      else if (titles.has(id)) paths.sheets.set(id, path());
    },
  });
  return paths;
}
