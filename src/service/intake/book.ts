// Validates one order book. No other book is in sight, so no problem can quote a rival's orders.

import type { Problem } from '../../market/errors.js';
import { isRecord, quote } from '../../market/pointer.js';
import type { OrderBookInput } from '../../market/session.js';
import { validateSession } from '../../market/validate.js';
import type { Limits } from '../config.js';
import type { Network } from '../session/assemble.js';
import type { BookSize, Hub, OrderCounts } from '../session/record.js';
import { type Blob, pack, sha256Of, unpackJson } from '../storage/blob.js';
import { task } from '../threads/task.js';
import { decompress, isZip, parseBody, refuseIfAny } from './body.js';
import { countValues } from './counting.js';
import { countOrders, familyProblems } from './limits.js';
import { BOOK_PLAN } from './sizes.js';
import { readTable, type TableReading } from './table.js';

export interface PackedBook extends Hub {
  blob: Blob;
  orders: OrderCounts;
  size: BookSize;
}

/** The text is counted as it is stored, which holds a book that was not sent as JSON to the same limits. */
export function packBook(book: OrderBookInput, limits: Limits): PackedBook {
  const text = JSON.stringify(book);
  const size = { values: countValues(text, BOOK_PLAN, limits), bytes: Buffer.byteLength(text) };
  return { nemo: book.nemo, zone: book.zone, blob: pack(text), orders: countOrders(book), size };
}

/** The part of a network that a book is checked against. */
export function packFrame(network: Blob): Blob {
  const { lines, lineSets, flowBased, areaBorders, balancingAreas, referenceRegions, ...frame } =
    unpackJson<Network>(network);
  return pack(JSON.stringify({ ...frame, zones: frame.zones.map(({ netPosition, ...zone }) => zone) }));
}

function hubProblems(book: unknown, hub: Hub): Problem[] {
  if (!isRecord(book)) return [];
  return (['nemo', 'zone'] as const)
    .filter((field) => book[field] !== hub[field])
    .map((field) => ({
      pointer: `/${field}`,
      detail: `${quote(book[field])} differs from ${quote(hub[field])} in the address; make them equal or leave it out`,
    }));
}

/** With `table`, the body is an orders table. A workbook is one in any case. */
export async function readBookUpload(
  bytes: Uint8Array,
  hub: Hub,
  frame: Blob,
  limits: Limits,
  table?: TableReading,
): Promise<{ book: PackedBook; sha256: string; ignored?: string[] }> {
  const plain = decompress(bytes, limits.uploadBytes);
  if (table || isZip(plain)) {
    const { book, ignored } = await readTable(plain, hub, unpackJson<Network>(frame), table ?? {}, limits);
    const packed = packBook(book, limits);
    refuseIfAny(familyProblems(book, '', limits));
    return { book: packed, sha256: sha256Of(plain), ignored };
  }
  const body = parseBody(plain, BOOK_PLAN, limits);
  const book = isRecord(body) ? { ...hub, ...body } : body;
  refuseIfAny(hubProblems(book, hub));

  const withinBook = (text: string): string => text.replaceAll('/orderBooks/0', '');
  const problems = validateSession({ ...unpackJson<Network>(frame), orderBooks: [book] });
  refuseIfAny(problems.map(({ pointer, detail }) => ({ pointer: withinBook(pointer), detail: withinBook(detail) })));
  refuseIfAny(familyProblems(book as OrderBookInput, '', limits));
  return { book: packBook(book as OrderBookInput, limits), sha256: sha256Of(plain) };
}

export const PACK_FRAME = task(import.meta.url, packFrame);
export const READ_BOOK_UPLOAD = task(import.meta.url, readBookUpload);
