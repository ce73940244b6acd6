// One hub's orders and curves tables as its order book, for a session whose day and zones are settled.
import type { OrderBookInput, Session } from '../market/session.js';
import { Draft } from './draft/draft.js';
import type { ImportOptions, InputFile } from './options.js';
import { Contents } from './recognise.js';
import { refusal } from './refusal.js';
import { checkColumnNames, checkColumnsUsed } from './tables/renaming.js';
import { tableSources } from './tables/sources.js';

export interface ImportedBook {
  book: OrderBookInput;
  /** The titles of the columns, and the names of the sheets, that were not read. */
  ignored: string[];
}

export type BookOptions = Omit<ImportOptions, 'day' | 'timeZone' | 'mtuMinutes'> & { zone: string; nemo: string };

/** `frame` has no books of its own. Throws an InputError, also for a row of another hub. */
export function importBook(file: InputFile, frame: Session, options: BookOptions): ImportedBook {
  checkColumnNames(options);
  const { tables, parts, bidFiles, documents, ignoredNames } = Contents.of([file], options);
  const others = [
    ...parts,
    ...bidFiles,
    ...documents,
    ...tables.filter(({ kind }) => kind !== 'orders' && kind !== 'curves'),
  ];
  if (others.length > 0 || tables.length === 0) {
    throw refusal((others[0] ?? file).name, 'this is no table of orders or curves, and only those make a book');
  }
  checkColumnsUsed(tables, options);
  const draft = new Draft({ ...frame, orderBooks: [] }, options, new Map());
  draft.books.restrictTo(options.zone, options.nemo);
  for (const source of tableSources(tables)) source.addTo(draft);
  const [book] = draft.finish().orderBooks as OrderBookInput[];
  return { book, ignored: [...tables.flatMap((table) => table.ignoredTitles()), ...ignoredNames] };
}
