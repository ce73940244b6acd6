// A book that is sent as an orders table. The importer loads only once one is.

import type { BookOptions, ImportedBook } from '../../import/book.js';
import { Fatal, TooLarge } from '../../import/refusal.js';
import { InputError } from '../../market/errors.js';
import type { Limits } from '../config.js';
import type { Network } from '../session/assemble.js';
import type { Hub } from '../session/record.js';
import { tooLarge } from './body.js';
import { tooMany } from './counting.js';

export type TableReading = Pick<BookOptions, 'columns' | 'decimalMark'>;

/** A step is three values in JSON. Rows are counted before any is read, and `packBook` then holds every other limit. */
const VALUES_PER_ROW = 3;

/** A million rows may be a few long curves, or more orders than fit in memory. */
function counters(limits: Limits): Pick<BookOptions, 'onOrder' | 'onLinks'> {
  const counts = { curves: 0, blocks: 0, flexibleOrders: 0, links: 0 };
  const add = (what: keyof typeof counts, amount: number, pointer: string): void => {
    counts[what] += amount;
    if (counts[what] <= limits[`${what}PerBook`]) return;
    throw new Fatal([{ pointer, detail: tooMany(limits, `${what}PerBook`) }]);
  };
  return { onOrder: (list) => add(list, 1, `/${list}`), onLinks: (links) => add('links', links, '') };
}

export async function readTable(
  bytes: Uint8Array,
  hub: Hub,
  frame: Network,
  reading: TableReading,
  limits: Limits,
): Promise<ImportedBook> {
  const { importBook } = await import('../../import/book.js');
  const bounds = {
    maxBytes: limits.uploadBytes,
    maxRows: Math.ceil(limits.valuesPerBook / VALUES_PER_ROW),
    oneTableFile: true,
    ...counters(limits),
  };
  try {
    return importBook({ name: 'the table', bytes }, frame, { ...reading, ...hub, ...bounds });
  } catch (error) {
    if (error instanceof TooLarge) throw tooLarge(limits.uploadBytes);
    if (!(error instanceof InputError)) throw error;
    // The command's flags are this route's query.
    throw new InputError(
      error.problems.map(({ pointer, detail }) => ({
        pointer,
        detail: detail
          .replace(/--(column|decimal)(?: |(?=:))/g, '?$1=')
          .replace(/(?<=too many rows; at most \d+ are allowed)/, ' (a third of MAX_VALUES_PER_BOOK)'),
      })),
    );
  }
}
