// Fetching a session's stored documents.

import { setImmediate as nextRound, setTimeout as sleep } from 'node:timers/promises';
import { isRefusal, ServiceError } from '../errors.js';
import type { Service } from '../service.js';
import type { Store } from '../storage/backend.js';
import type { Blob } from '../storage/blob.js';
import type { SessionRecord, StoredInput, StoredOutput } from './record.js';
import { wrongStatus } from './sessions.js';

const MAX_READ_TRIES = 50;
const LARGE_BYTES = 1024 * 1024;
const REST_MS = 25;

export type BlobSource = { store: Pick<Store, 'get' | 'blob'> } & Partial<Pick<Service, 'blobCache'>>;

export interface PackedInput extends Pick<StoredInput, 'decoupled' | 'options'> {
  network: Blob;
  books: Blob[];
}

export interface PackedSession {
  input: PackedInput;
  result: Blob;
  audit: Blob;
}

export async function readBlob({ store, blobCache }: BlobSource, record: SessionRecord, sha256: string): Promise<Blob> {
  const blob = blobCache?.get(sha256) ?? (await store.blob(record.id, sha256));
  if (blob) {
    blobCache?.set(sha256, blob);
    return blob;
  }
  if ((await store.get(record.id))?.revision !== record.revision) {
    throw new ServiceError('changed', `Session ${record.id} changed while it was being read; try again.`);
  }
  throw new Error(`The document ${sha256} of session ${record.id} is missing from the store`);
}

/** A party has one read under way, so its downloads share a copy and do not queue in front of a rival's commit. */
export function readInTurn<T extends { blob: Blob }>(
  { turns }: Service,
  party: string,
  read: () => Promise<T>,
): Promise<T> {
  const key = `read ${party}`;
  const reading = turns.take(key, () => onLatestInput(read));
  // Filling a socket with a large answer takes milliseconds, of which the party must not take all.
  const rest = async ({ blob }: T): Promise<void> => (blob.gzip.length > LARGE_BYTES ? sleep(REST_MS) : nextRound());
  void turns.take(key, () => reading.then(rest, () => undefined));
  return reading;
}

/** Starts again if an upload replaced a document that the work began from. */
export async function onLatestInput<T>(work: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (!isRefusal(error, 'changed') || tries === MAX_READ_TRIES) throw error;
    }
  }
}

export function outputOf(record: SessionRecord): StoredOutput {
  if (!record.output) throw wrongStatus(record, 'only a completed session has a result');
  return record.output;
}

/** One of the small documents that `worker/output.ts` derives from a result: `kpis` or `overview`. */
export function readArtefact(source: BlobSource, record: SessionRecord, name: string): Promise<Blob> {
  const sha256 = outputOf(record).artefacts[name];
  if (!sha256) throw new ServiceError('not-found', `Session ${record.id} was completed without its ${name}.`);
  return readBlob(source, record, sha256);
}

export async function readInput(source: BlobSource, record: SessionRecord): Promise<PackedInput> {
  const { network, books, decoupled, options } = record.input;
  const packed: PackedInput = { network: await readBlob(source, record, network), books: [], decoupled, options };
  for (const { blob } of books) packed.books.push(await readBlob(source, record, blob));
  return packed;
}

export async function readCompleted(source: BlobSource, record: SessionRecord): Promise<PackedSession> {
  const { result, audit } = outputOf(record);
  return {
    input: await readInput(source, record),
    result: await readBlob(source, record, result),
    audit: await readBlob(source, record, audit),
  };
}
