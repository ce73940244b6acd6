// Reading and changing session records. Every change is a compare-and-set, which is what settles every race.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, ServiceError } from '../errors.js';
import type { Service } from '../service.js';
import { type Job, type NewBlob, type Query, type Store, sortKeyOf } from '../storage/backend.js';
import type { Blob } from '../storage/blob.js';
import { needsStaging, withStaged } from '../storage/staging.js';
import type { SessionRecord } from './record.js';

const SESSION_ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const MAX_COMMIT_TRIES = 200;
const MAX_BACKOFF_MS = 20;
const PAGE_SIZE = 200;

export async function requireSession({ store }: { store: Pick<Store, 'get'> }, id: string): Promise<SessionRecord> {
  const record = SESSION_ID.test(id) ? await store.get(id) : undefined;
  if (!record) throw new ServiceError('not-found', `There is no session "${id}".`);
  return record;
}

export function wrongStatus({ id, status }: SessionRecord, need: string): ServiceError {
  return new ServiceError('wrong-status', `Session ${id} is ${status}; ${need}.`);
}

/** Every session that the query matches, in the store's order. */
export async function* allSessions(store: Store, query: Omit<Query, 'limit'>): AsyncGenerator<SessionRecord> {
  let { after } = query;
  for (;;) {
    const page = await store.list({ ...query, after, limit: PAGE_SIZE });
    yield* page;
    if (page.length < PAGE_SIZE) return;
    after = sortKeyOf(page[PAGE_SIZE - 1]);
  }
}

/** The fields to set, or undefined to leave the record alone. It may run several times, as when another process got in first. */
export type Change = (record: SessionRecord) => Partial<SessionRecord> | undefined;

/** Returns the record as it stands afterwards. */
export async function changeSession(
  service: Service,
  id: string,
  change: Change,
  blobs: Blob[] = [],
): Promise<SessionRecord> {
  if (!needsStaging(blobs)) return commitInTurn(service, id, change, blobs);
  // A retry, or a change that is refused, writes nothing.
  const standing = await requireSession(service, id);
  if (!change(standing)) return standing;
  return withStaged(service.store, blobs, (staged) => commitInTurn(service, id, change, staged));
}

function commitInTurn(service: Service, id: string, change: Change, blobs: NewBlob[]): Promise<SessionRecord> {
  return service.turns.take(id, async () => {
    for (let tries = 0; tries < MAX_COMMIT_TRIES; tries++) {
      const previous = await requireSession(service, id);
      const fields = change(previous);
      if (!fields) return previous;
      const record = { ...previous, ...fields, revision: previous.revision + 1 };
      if (await service.store.commit({ previous, record, blobs })) return record;
      await sleep(Math.random() * MAX_BACKOFF_MS);
    }
    throw new ServiceError('busy', `Session ${id} is being changed by too many requests at once; try again.`);
  });
}

/** The work is already stored, so a failure here only delays it until the next sweep. */
export async function enqueue({ queue, log }: Service, job: Job): Promise<void> {
  await queue.add(job).catch((error: unknown) => log.warn({ ...job, cause: messageOf(error) }, 'left for the sweeper'));
}

export function keyReused(): ServiceError {
  return new ServiceError('idempotency-key-reused', 'This Idempotency-Key was used for a different request.');
}
