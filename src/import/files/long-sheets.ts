// The workbook reader copies all of a sheet's rows, and recurses, for every few milliseconds of its work, so that a long
// sheet ends in a stack overflow. It is given such a sheet as several short ones, and they are joined afterwards.
import type { Cell } from './grid.js';
import type { Entries } from './unpack.js';

const PIECE_CHARACTERS = 2 ** 19;
/** No sheet's own name may hold a colon. The number of the rows above the piece follows. */
const PIECE = 'piece:';
const BOOK = 'xl/workbook.xml';
const RELATIONS = 'xl/_rels/workbook.xml.rels';
const ADDRESS = /(<(?:row|c) (?:[^<>]* )?r="[A-Z]*)(\d+)/g;

export interface NamedRows {
  sheet: string;
  data: Cell[][];
}

/** Puts a sheet's XML, read as Latin-1, among the parts: in pieces if it is long and written in the usual way. */
export function putSheet(parts: Entries, path: string, xml: string): void {
  const textOf = (part: string): string => Buffer.from(parts[part] ?? []).toString('latin1');
  const put = (part: string, text: string): void => {
    parts[part] = Buffer.from(text, 'latin1');
  };
  const tagWith = (part: string, text: string): string | undefined =>
    textOf(part)
      .match(/<[^<>]*\/>/g)
      ?.find((tag) => tag.includes(text));
  const [first, ...later] = piecesOf(xml);
  const file = path.slice(path.lastIndexOf('/'));
  const relation = later.length > 0 ? tagWith(RELATIONS, `${file}"`) : undefined;
  const id = / Id="([^"]*)"/.exec(relation ?? '')?.[1];
  const listing = id && tagWith(BOOK, `:id="${id}"`);
  if (!relation || !listing) {
    put(path, xml);
    return;
  }
  let [relations, listings] = [relation, listing];
  put(path, asSheet(first));
  for (const [k, rows] of later.entries()) {
    const above = Number(rows.matchAll(ADDRESS).next().value?.[2] ?? 1) - 1;
    put(`${path}.${k}.xml`, asSheet(rows.replace(ADDRESS, (_, before, row) => before + (Number(row) - above))));
    relations += relation.replace(`"${id}"`, `"${id}.${k}"`).replace(`${file}"`, `${file}.${k}.xml"`);
    listings += listing.replace(`:id="${id}"`, `:id="${id}.${k}"`).replace(/ name="[^"]*"/, ` name="${PIECE}${above}"`);
  }
  put(
    RELATIONS,
    textOf(RELATIONS).replace(relation, () => relations),
  );
  put(
    BOOK,
    textOf(BOOK).replace(listing, () => listings),
  );
}

function piecesOf(xml: string): string[] {
  const [opening, end] = [xml.indexOf('<sheetData>'), xml.lastIndexOf('</sheetData>')];
  const pieces: string[] = [];
  for (let start = opening < 0 ? end : opening + '<sheetData>'.length; start < end; ) {
    const next = xml.indexOf('<row ', start + PIECE_CHARACTERS);
    pieces.push(xml.slice(start, next < 0 ? end : next));
    start = next < 0 ? end : next;
  }
  return pieces;
}

function asSheet(rows: string): string {
  return `<worksheet><sheetData>${rows}</sheetData></worksheet>`;
}

export function joinPieces(sheets: NamedRows[]): NamedRows[] {
  const joined: NamedRows[] = [];
  for (const { sheet, data } of sheets) {
    const whole = joined.at(-1)?.data;
    if (!whole || !sheet.startsWith(PIECE)) joined.push({ sheet, data });
    else {
      const above = Math.min(Number(sheet.slice(PIECE.length)), 2 ** 20);
      while (data.length > 0 && whole.length < above) whole.push([]);
      for (const row of data) whole.push(row);
    }
  }
  return joined;
}
