// What NEMOs and TSOs send to an open session. An upload and the gate's closure are both commits of the session's
// record, so one of them comes first: the upload is in the auction, or it is refused.

import { isRefusal, ServiceError } from '../errors.js';
import { refuseIfAny } from '../intake/body.js';
import { READ_BOOK_UPLOAD } from '../intake/book.js';
import { sessionSizeProblems } from '../intake/limits.js';
import { APPLY_NETWORK_UPLOAD, type NetworkUpload } from '../intake/network.js';
import type { Service } from '../service.js';
import { readBlob } from '../session/documents.js';
import { type Hub, type Receipt, type SessionRecord, type StoredBook, sameHub } from '../session/record.js';
import { changeSession, keyReused, requireSession } from '../session/sessions.js';
import { sha256Of } from '../storage/blob.js';
import { requireOpenGate } from './gate.js';

const MAX_READ_TRIES = 50;
const NETWORK_RECEIPTS_KEPT = 500;

function stamp({ id, revision }: SessionRecord): Pick<Receipt, 'sessionId' | 'sequence' | 'receivedAt'> {
  return { sessionId: id, sequence: revision + 1, receivedAt: new Date().toISOString() };
}

/** Starts again if another upload replaced a document that the work began from. */
export async function onLatestInput<T>(work: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (!isRefusal(error, 'changed') || tries === MAX_READ_TRIES) throw error;
    }
  }
}

function findBook({ input }: SessionRecord, hub: Hub): StoredBook | undefined {
  return input.books.find((book) => sameHub(book, hub));
}

export function requireBook(record: SessionRecord, hub: Hub): StoredBook {
  const book = findBook(record, hub);
  if (!book) throw new ServiceError('not-found', `Session ${record.id} has no book of "${hub.nemo}" in "${hub.zone}".`);
  return book;
}

/** With the same Idempotency-Key, a retry gets its first receipt even after the gate has closed. */
export async function putBook(
  service: Service,
  id: string,
  { hub, bytes, idempotencyKey }: { hub: Hub; bytes: Uint8Array; idempotencyKey?: string },
): Promise<Receipt> {
  const { limits } = service.config;
  const idempotencyHash = idempotencyKey && sha256Of(idempotencyKey);
  const isRetry = (record: SessionRecord): boolean =>
    idempotencyHash !== undefined && findBook(record, hub)?.idempotencyHash === idempotencyHash;
  const network = await onLatestInput(async () => {
    const record = await requireSession(service, id);
    if (!isRetry(record)) requireOpenGate(record);
    return readBlob(service, record, record.input.network);
  });
  // A network update cannot change what a book is checked against: the day, and the zones' MTUs, limits and areas.
  const { book, sha256 } = await service.intake.consume(READ_BOOK_UPLOAD, bytes, hub, network, limits);

  const store = (record: SessionRecord): Partial<SessionRecord> | undefined => {
    if (isRetry(record)) return undefined;
    requireOpenGate(record);
    const receipt: Receipt = { ...stamp(record), kind: 'order-book', ...hub, sha256 };
    const others = record.input.books.filter((other) => !sameHub(other, hub));
    const books = [...others, { ...book, blob: book.blob.sha256, receipt, idempotencyHash }];
    refuseIfAny(
      sessionSizeProblems(
        books.map(({ orders }) => orders),
        '',
        limits,
      ),
    );
    return { input: { ...record.input, books } };
  };
  const { receipt } = requireBook(await changeSession(service, id, store, [book.blob]), hub);
  if (receipt.sha256 !== sha256) throw keyReused();
  service.log.info(receipt, 'book stored');
  return receipt;
}

export async function withdrawBook(service: Service, id: string, hub: Hub): Promise<Receipt> {
  const receipts: Receipt[] = [];
  await changeSession(service, id, (record) => {
    requireOpenGate(record);
    const book = requireBook(record, hub);
    receipts.unshift({ ...stamp(record), kind: 'withdrawal', ...hub, sha256: book.receipt.sha256 });
    return { input: { ...record.input, books: record.input.books.filter((other) => other !== book) } };
  });
  service.log.info(receipts[0], 'book withdrawn');
  return receipts[0];
}

async function tryNetworkUpdate(service: Service, id: string, upload: NetworkUpload): Promise<Receipt> {
  const before = await requireSession(service, id);
  requireOpenGate(before);
  const stored = await readBlob(service, before, before.input.network);
  const { network, sha256 } = await service.intake.run(APPLY_NETWORK_UPLOAD, upload, stored, service.config.limits);
  const tso = upload.caller.role === 'tso' ? upload.caller.tso : undefined;

  const store = (record: SessionRecord): Partial<SessionRecord> => {
    requireOpenGate(record);
    if (record.input.network !== stored.sha256)
      throw new ServiceError('changed', 'The network keeps changing; try again.');
    const receipt: Receipt = { ...stamp(record), kind: 'network', tso, sha256 };
    const networkReceipts = [...record.input.networkReceipts, receipt].slice(-NETWORK_RECEIPTS_KEPT);
    return { input: { ...record.input, network: network.sha256, networkReceipts } };
  };
  const { networkReceipts } = (await changeSession(service, id, store, [network])).input;
  return networkReceipts[networkReceipts.length - 1];
}

/** Read, modify and write as one step: no concurrent update is lost. */
export async function updateNetwork(service: Service, id: string, upload: NetworkUpload): Promise<Receipt> {
  const receipt = await service.turns.take(`network ${id}`, () =>
    onLatestInput(() => tryNetworkUpdate(service, id, upload)),
  );
  service.log.info(receipt, 'network updated');
  return receipt;
}
