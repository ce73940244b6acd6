// Validates one order book. No other book is in sight, so no problem can quote a rival's orders.
import type { Problem } from '../../market/errors.js';
import { isRecord, quote } from '../../market/pointer.js';
import type { OrderBookInput } from '../../market/session.js';
import { validateSession } from '../../market/validate.js';
import type { Limits } from '../config.js';
import type { Network } from '../session/assemble.js';
import type { Hub, OrderCounts } from '../session/record.js';
import { type Blob, pack, sha256Of, unpackJson } from '../storage/blob.js';
import { task } from '../threads/task.js';
import { decompress, parseBody, refuseIfAny } from './body.js';
import { bookSizeProblems, countOrders, familyProblems } from './limits.js';

export interface PackedBook extends Hub {
  blob: Blob;
  orders: OrderCounts;
}

export function packBook(book: OrderBookInput): PackedBook {
  return { nemo: book.nemo, zone: book.zone, blob: pack(JSON.stringify(book)), orders: countOrders(book) };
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

export function readBookUpload(
  bytes: Uint8Array,
  hub: Hub,
  network: Blob,
  limits: Limits,
): { book: PackedBook; sha256: string } {
  const plain = decompress(bytes, limits.uploadBytes);
  const body = parseBody(plain, limits.nesting);
  const book = isRecord(body) ? { ...hub, ...body } : body;
  refuseIfAny([...hubProblems(book, hub), ...bookSizeProblems(countOrders(book), '', limits)]);

  const { deliveryDay, timeZone, zones } = unpackJson<Network>(network);
  const withinBook = (text: string): string => text.replaceAll('/orderBooks/0', '');
  const problems = validateSession({ deliveryDay, timeZone, zones, orderBooks: [book] });
  refuseIfAny(problems.map(({ pointer, detail }) => ({ pointer: withinBook(pointer), detail: withinBook(detail) })));
  refuseIfAny(familyProblems(book as OrderBookInput, '', limits));
  return { book: packBook(book as OrderBookInput), sha256: sha256Of(plain) };
}

export const READ_BOOK_UPLOAD = task(import.meta.url, readBookUpload);
