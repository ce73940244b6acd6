// Tells what each file is, by its content alone.
import { createHash } from 'node:crypto';
import { decodeJson, decodeText } from '../market/decode.js';
import { compareIds } from '../market/normalise/canonical.js';
import { quote } from '../market/pointer.js';
import { Element } from '../reports/entsoe/element.js';
import type { XmlFile } from './entsoe/documents.js';
import { csvGrids } from './files/csv.js';
import type { Grid } from './files/grid.js';
import { LATIN_XML, textOf } from './files/text.js';
import { type Entries, type Unpacked, Unpacker } from './files/unpack.js';
import { workbookGrids } from './files/xlsx/workbook.js';
import { type Answer, answerGrid, checkPages, recogniseAnswer } from './jao/answers.js';
import { type BidFile, recogniseBidFile } from './omie/records.js';
import type { ImportOptions, InputFile } from './options.js';
import { Problems, refusal } from './refusal.js';
import { type Part, readPart } from './sessions.js';
import { findHeader } from './tables/header.js';
import { OURS } from './tables/layouts.js';
import { Table } from './tables/table.js';

const JSON_START = /^(\{|\[\s*[[{\]])/;
const HTML = /^<(!doctype html|html)/i;
const XML = /^<([?!]|[\w:]*Document\b)/;
const OMIE_PRICES = /^MARGINALPDBC/i;

const COLUMNS = OURS.map(({ kind, required }) => `${kind} (${required.join(', ')})`).join('; ');
const NO_TABLE = `no row near the top is the header of a table: ${COLUMNS}. --column NAME=HEADER names other headers`;

export class Contents {
  readonly parts: Part[] = [];
  readonly tables: Table[] = [];
  readonly bidFiles: BidFile[] = [];
  readonly documents: XmlFile[] = [];
  readonly answers: Answer[] = [];
  /** A line for each file or sheet that is passed over. */
  readonly ignored: string[] = [];
  readonly ignoredNames: string[] = [];
  private readonly namesByDigest: Map<string, string> = new Map();

  private constructor(private readonly options: ImportOptions) {}

  /** In the order of their names, so that the order in which they are given cannot matter. */
  static of(files: InputFile[], options: ImportOptions): Contents {
    const contents = new Contents(options);
    const unpacker = new Unpacker(options.maxBytes);
    const problems = new Problems();
    const unpacked: Unpacked[] = [];
    for (const file of files) problems.attempt(file.name, () => unpacked.push(...unpacker.unpack(file)));
    if (options.oneTableFile && unpacked.length > 1)
      throw refusal(files[0].name, 'send one table, not an archive of several');
    for (const file of unpacked.sort((a, b) => compareIds(a.name, b.name))) {
      problems.attempt(file.name, () => contents.add(file));
    }
    problems.throwIfAny();
    checkPages(contents.answers);
    return contents;
  }

  private add(file: Unpacked): void {
    const hash = createHash('sha256');
    for (const bytes of 'workbook' in file ? Object.values(file.workbook) : [file.bytes]) hash.update(bytes);
    const digest = hash.digest('hex');
    const twin = this.namesByDigest.get(digest);
    this.namesByDigest.set(digest, twin ?? file.name);
    if (twin !== undefined) this.ignore(file.name, `it is the same as ${twin}`);
    else if ('workbook' in file) this.addWorkbook(file.name, file.workbook);
    else this.addText(file);
  }

  private addWorkbook(name: string, entries: Entries): void {
    const sheets = workbookGrids(name, entries, this.options.maxRows);
    const others = sheets.filter((sheet) => !this.addTable([sheet]));
    if (others.length === sheets.length) throw refusal(name, `in every sheet, ${NO_TABLE}`);
    for (const sheet of others) this.ignore(sheet.name, 'it is no table that we know');
  }

  private addText(file: InputFile): void {
    const { name, bytes } = file;
    const { text, isWindows1252 } = textOf(file);
    const start = text.trimStart().slice(0, 4096);
    if (start === '') throw refusal(name, 'the file is empty');
    if (HTML.test(start)) throw refusal(name, 'this is a web page, not the data that it shows');
    if (this.options.oneTableFile && (JSON_START.test(start) || XML.test(start) || /\.json(\.gz)?$/i.test(name))) {
      throw refusal(name, 'this is JSON or XML, not a table');
    }
    const bidFile = this.options.oneTableFile ? undefined : recogniseBidFile(name, text);
    // Windows-1252 is no fallback for JSON, and for XML only if it says so.
    if (JSON_START.test(start)) this.addJson(name, decodeJson(bytes));
    else if (XML.test(start))
      this.documents.push({ name, root: Element.parse(LATIN_XML.test(start) ? text : decodeText(bytes)) });
    else if (OMIE_PRICES.test(start)) this.ignore(name, "OMIE's published prices are a result, not an input");
    else if (bidFile) this.bidFiles.push(bidFile);
    else if (!this.addTable(csvGrids(name, text, this.options.maxRows).map((grid) => ({ ...grid, isWindows1252 })))) {
      if (/\.json(\.gz)?$/i.test(name)) readPart(name, decodeJson(bytes));
      const firstLine = quote(start.split(/[\r\n]/, 1)[0]);
      throw refusal(
        name,
        `the file starts with ${firstLine}, and is not JSON, XML or a bid file of OMIE's; ${NO_TABLE}`,
      );
    }
  }

  private addJson(name: string, value: unknown): void {
    const answer = recogniseAnswer(name, value);
    if (!answer) this.parts.push(readPart(name, value));
    else if (this.addTable([answerGrid(answer)])) this.answers.push(answer);
    else throw refusal(name, "the rows are not those of JAO's finalComputation, lta or allocationConstraint");
  }

  private ignore(name: string, reason: string): void {
    this.ignored.push(`${name}: ignored, since ${reason}`);
    this.ignoredNames.push(name);
  }

  private addTable(grids: Grid[]): boolean {
    const header = findHeader(grids, this.options);
    if (header) this.tables.push(new Table(header, this.options));
    return header !== undefined;
  }
}
