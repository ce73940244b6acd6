// The books that NEMOs send to an open session. An upload and the gate's closure are both commits of the session's
// record, so one of them comes first: the upload is in the auction, or it is refused.
import { ServiceError } from '../errors.js';
import { refuseIfAny } from '../intake/body.js';
import { PACK_FRAME, READ_BOOK_UPLOAD } from '../intake/book.js';
import { bookQuotaProblems } from '../intake/quotas.js';
import type { TableReading } from '../intake/table.js';
import type { Service } from '../service.js';
import { onLatestInput, readBlob } from '../session/documents.js';
import { type Hub, type Receipt, type SessionRecord, type StoredBook, sameHub } from '../session/record.js';
import { changeSession, keyReused, requireSession } from '../session/sessions.js';
import { type Blob, sha256Of } from '../storage/blob.js';
import type { Pool } from '../threads/pool.js';
import { type Arrival, requireConditions, type Stored, stamp } from './arrival.js';
import { requireOpenGate } from './gate.js';
import { holdingGate } from './holds.js';

export interface BookUpload {
  hub: Hub;
  bytes: Uint8Array;
  idempotencyKey?: string;
  /** Given for an orders table. */
  table?: TableReading;
}

function findBook({ input }: SessionRecord, hub: Hub): StoredBook | undefined {
  return input.books.find((book) => sameHub(book, hub));
}

export function requireBook(record: SessionRecord, hub: Hub): StoredBook {
  const book = findBook(record, hub);
  if (!book) throw new ServiceError('not-found', `Session ${record.id} has no book of "${hub.nemo}" in "${hub.zone}".`);
  return book;
}

/** No update changes the frame, so a book never waits for a TSO's large network to be read again. */
async function frameOf(service: Service, threads: Pool, record: SessionRecord): Promise<Blob> {
  const key = `${record.id} ${record.createdAt}`;
  const frame =
    service.frames.get(key) ?? (await threads.run(PACK_FRAME, await readBlob(service, record, record.input.network)));
  service.frames.set(key, frame);
  return frame;
}

/** A party's changes to one book take effect in the order of their arrival, whichever lane each takes. */
function inOrder<T>(
  service: Service,
  id: string,
  { hub, bytes: body }: { hub: Hub; bytes?: Uint8Array },
  { party, atMs }: Arrival,
  work: (threads: Pool) => Promise<T>,
): Promise<T> {
  const key = JSON.stringify([id, party, hub.nemo, hub.zone]);
  return holdingGate(service, id, atMs, () =>
    service.turns.take(key, () => service.intake.take({ party, body }, work)),
  );
}

/** With the same Idempotency-Key, a retry gets its first receipt even after the gate has closed. */
export async function putBook(
  service: Service,
  id: string,
  upload: BookUpload,
  arrival: Arrival,
): Promise<Stored & { ignored?: string[] }> {
  const { hub, bytes, idempotencyKey, table } = upload;
  const { limits } = service.config;
  const idempotencyHash = idempotencyKey && sha256Of(idempotencyKey);
  const nemos = arrival.callers.flatMap((caller) => (caller.role === 'nemo' ? caller.nemo : []));
  /** False for a retry. */
  const admit = (record: SessionRecord): boolean => {
    const standing = findBook(record, hub);
    if (idempotencyHash !== undefined && standing?.idempotencyHash === idempotencyHash) return false;
    requireOpenGate(record, arrival.atMs);
    requireConditions(arrival, 'the book', standing?.blob);
    return true;
  };

  return inOrder(service, id, upload, arrival, async (threads) => {
    const frame = await onLatestInput(async () => {
      const record = await requireSession(service, id);
      admit(record);
      return frameOf(service, threads, record);
    });
    const { book, sha256, ignored } = await threads.consume(READ_BOOK_UPLOAD, bytes, hub, frame, limits, table);
    const store = (record: SessionRecord): Partial<SessionRecord> | undefined => {
      if (!admit(record)) return undefined;
      refuseIfAny(bookQuotaProblems(record, book, { nemos, ofOperator: arrival.caller.role === 'operator' }, limits));
      const receipt: Receipt = { ...stamp(record, arrival), kind: 'order-book', ...hub, sha256 };
      const others = record.input.books.filter((other) => !sameHub(other, hub));
      const books = [...others, { ...book, blob: book.blob.sha256, receipt, idempotencyHash }];
      return { input: { ...record.input, books } };
    };
    const { receipt, blob } = requireBook(await changeSession(service, id, store, [book.blob]), hub);
    if (receipt.sha256 !== sha256) throw keyReused();
    service.log.info(receipt, 'book stored');
    return { receipt, version: blob, ignored };
  });
}

export async function withdrawBook(service: Service, id: string, hub: Hub, arrival: Arrival): Promise<Receipt> {
  const receipts: Receipt[] = [];
  const withdraw = (record: SessionRecord): Partial<SessionRecord> => {
    requireOpenGate(record, arrival.atMs);
    const book = requireBook(record, hub);
    requireConditions(arrival, 'the book', book.blob);
    receipts.unshift({ ...stamp(record, arrival), kind: 'withdrawal', ...hub, sha256: book.receipt.sha256 });
    return { input: { ...record.input, books: record.input.books.filter((other) => other !== book) } };
  };
  await inOrder(service, id, { hub }, arrival, () => changeSession(service, id, withdraw));
  service.log.info(receipts[0], 'book withdrawn');
  return receipts[0];
}
