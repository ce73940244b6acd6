// The two ways in which a session comes to be: posted, or as the re-run of another.

import { randomBytes } from 'node:crypto';
import { OPERATOR_PARTY } from '../access/access.js';
import { allowed } from '../config.js';
import { ServiceError } from '../errors.js';
import type { Service } from '../service.js';
import { readInput } from '../session/documents.js';
import {
  distinctHubs,
  isFinished,
  joinDecoupled,
  RECORD_FORMAT_VERSION,
  type SessionRecord,
  type StoredBook,
  type StoredInput,
} from '../session/record.js';
import { enqueue, keyReused, requireSession, wrongStatus } from '../session/sessions.js';
import { type Blob, plainBytesOf, sha256Of } from '../storage/blob.js';
import { withStaged } from '../storage/staging.js';
import { refuseIfAny } from './body.js';
import { applyGateSettings, MANUAL_GATE, publishingGate } from './gate-settings.js';
import { timeProblems } from './limits.js';
import type { Rerun } from './requests.js';
import { CHECK_DECOUPLING, READ_POSTED_SESSION } from './session.js';

type Draft = Pick<SessionRecord, 'status' | 'deliveryDay' | 'input' | 'gate' | 'rerunOf'>;

/** The id follows from the Idempotency-Key, so a retry meets its session in the same atomic write that would create it. */
function sessionIdFor(idempotencyKey: string | undefined): string {
  const hex = idempotencyKey === undefined ? randomBytes(16).toString('hex') : sha256Of(`session ${idempotencyKey}`);
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}

async function requireRoom({ store, config }: Service): Promise<void> {
  const { open, queued } = await store.counts();
  if (open + queued < config.limits.queuedSessions) return;
  const limit = allowed(config.limits, 'queuedSessions');
  throw new ServiceError('queue-full', `${open + queued} sessions are open or queued; ${limit}.`);
}

/** Undefined if the id is free. A full queue or a store that is away is found here, before the body is parsed. */
async function findRetried(service: Service, id: string): Promise<SessionRecord | undefined> {
  const existing = await service.store.get(id);
  if (!existing) await requireRoom(service);
  return existing;
}

function asRetry(existing: SessionRecord, fingerprint: string): SessionRecord {
  if (existing.fingerprint !== fingerprint) throw keyReused();
  return existing;
}

async function create(
  service: Service,
  identity: Pick<SessionRecord, 'id' | 'fingerprint'>,
  draft: Draft,
  blobs: Blob[],
): Promise<SessionRecord> {
  const { id, fingerprint } = identity;
  const record: SessionRecord = {
    formatVersion: RECORD_FORMAT_VERSION,
    revision: 1,
    createdAt: new Date().toISOString(),
    attempts: 0,
    crashes: 0,
    extensions: [],
    publishNow: false,
    ...identity,
    ...draft,
  };
  // One at a time, or a burst of posts would all find room in the queue.
  const created = await withStaged(service.store, blobs, (staged) =>
    service.turns.take('new sessions', async () => {
      return !(await findRetried(service, id)) && service.store.commit({ previous: undefined, record, blobs: staged });
    }),
  );
  if (!created) return asRetry(await requireSession(service, id), fingerprint);
  service.log.info({ sessionId: id, deliveryDay: record.deliveryDay, status: record.status }, 'session stored');
  if (record.status === 'queued') await enqueue(service, { kind: 'clear', sessionId: id });
  return record;
}

export async function postSession(
  service: Service,
  bytes: Uint8Array,
  { open, idempotencyKey }: { open: boolean; idempotencyKey?: string },
): Promise<SessionRecord> {
  const id = sessionIdFor(idempotencyKey);
  const existing = await findRetried(service, id);
  const { limits } = service.config;
  const posted = await service.intake.take({ party: OPERATOR_PARTY, body: bytes }, (threads) =>
    threads.consume(READ_POSTED_SESSION, bytes, open, limits),
  );
  const fingerprint = sha256Of(`post ${open} ${posted.sha256}`);
  if (existing) return asRetry(existing, fingerprint);

  const { deliveryDay, network, zones, decoupled, options } = posted;
  const stamp = { sessionId: id, sequence: 1, receivedAt: new Date().toISOString() };
  const books = posted.books.map(({ nemo, zone, blob, orders, size }): StoredBook => {
    // The hash of the whole post would let a NEMO test guesses about its rivals' books.
    return {
      nemo,
      zone,
      blob: blob.sha256,
      orders,
      size,
      receipt: { ...stamp, kind: 'order-book', nemo, zone, sha256: blob.sha256 },
    };
  });
  const input: StoredInput = { network: network.sha256, networkReceipts: [], books, zones, decoupled, options };
  const draft: Draft = open
    ? { status: 'open', deliveryDay, input, gate: applyGateSettings(MANUAL_GATE, posted.gate, input, '/gate', limits) }
    : { status: 'queued', deliveryDay, input, gate: publishingGate(posted.gate) };
  return create(service, { id, fingerprint }, draft, [network, ...posted.books.map(({ blob }) => blob)]);
}

/** The new session owns a copy of the input, so it outlives the old one. What was decoupled stays so. */
export async function rerunSession(
  service: Service,
  oldId: string,
  { decoupled = {}, options = {} }: Rerun,
  idempotencyKey?: string,
): Promise<SessionRecord> {
  const id = sessionIdFor(idempotencyKey);
  const fingerprint = sha256Of(`rerun ${oldId} ${JSON.stringify([decoupled, options])}`);
  const old = await requireSession(service, oldId);
  const existing = await findRetried(service, id);
  if (existing) return asRetry(existing, fingerprint);
  if (!isFinished(old.status)) throw wrongStatus(old, 'only a finished session can be re-run');

  refuseIfAny(timeProblems(options, service.config.limits));
  const { network, books } = await readInput(service, old);
  const hubs = distinctHubs([...old.input.books, ...(old.gate?.expectedBooks ?? [])]);
  await service.intake.take({ party: OPERATOR_PARTY, storedBytes: plainBytesOf(network) }, (threads) =>
    threads.run(CHECK_DECOUPLING, network, hubs, decoupled),
  );
  const input: StoredInput = {
    ...old.input,
    decoupled: joinDecoupled(old.input.decoupled, decoupled),
    options: { ...old.input.options, ...options },
  };
  const draft: Draft = {
    status: 'queued',
    deliveryDay: old.deliveryDay,
    input,
    rerunOf: old.id,
    gate: publishingGate(old.gate),
  };
  return create(service, { id, fingerprint }, draft, [network, ...books]);
}
