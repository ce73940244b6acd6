// The shared store. A session is one hash (its revision, record and blobs), listed in a sorted set for each index.
import type { Redis } from 'ioredis';
import { type LiveProgress, parseRecord, type SessionRecord, STATUSES, type Status } from '../../session/record.js';
import { type Commit, indexesOf, keyRangeOf, type Query, type Store } from '../backend.js';
import type { Blob } from '../blob.js';
import { indexKey, progressKey, sessionKey } from './keys.js';
import type { RedisLink } from './link.js';
import { dropAbandonedPieces, dropPieces, readPieces, writePieces } from './pieces.js';
import type { Replicas } from './replicas.js';
import { PIECES, removeSession, writeCommit } from './session-scripts.js';

const PROGRESS_TTL_SECONDS = 3_600;
/** A field of the session's hash, there while its record may be on the primary alone. */
const UNCONFIRMED = 'unconfirmed';

const CONFIRM = `#!lua flags=allow-oom
if redis.call('HGET', KEYS[1], 'revision') == ARGV[1] then redis.call('HDEL', KEYS[1], '${UNCONFIRMED}') end`;

/** If this is lost, the next reader waits for the replicas once more. */
function markConfirmed(redis: Redis, { id, revision }: SessionRecord): void {
  redis.eval(CONFIRM, 1, sessionKey(id), revision).catch(() => undefined);
}

/** A retry, or a reader of a result, must not be shown what a failover could still take back. */
function readConfirmed(replicas: Replicas, id: string): Promise<SessionRecord | undefined> {
  return replicas.run(replicas.connection, async (redis) => {
    const [json, unconfirmed] = await redis.hmget(sessionKey(id), 'record', UNCONFIRMED);
    if (json === null) return undefined;
    const record = parseRecord(json);
    if (unconfirmed === null) return record;
    await replicas.holdRead(redis);
    markConfirmed(redis, record);
    return record;
  });
}

export class RedisStore implements Store {
  readonly #link: RedisLink;

  /** Closing the store closes the link. */
  constructor(link: RedisLink) {
    this.#link = link;
  }

  async get(id: string): Promise<SessionRecord | undefined> {
    const { prompt, replicas } = this.#link;
    const [json, unconfirmed] = await prompt.run((redis) => redis.hmget(sessionKey(id), 'record', UNCONFIRMED));
    if (json === null) return undefined;
    const record = parseRecord(json);
    return replicas && unconfirmed !== null ? readConfirmed(replicas, id) : record;
  }

  commit(commit: Commit): Promise<boolean> {
    const { prompt, bulk, replicas } = this.#link;
    const { record, blobs } = commit;
    const connection = blobs.length > 0 ? bulk : (replicas?.connection ?? prompt);
    const write = (redis: Redis): Promise<boolean> => writeCommit(redis, commit, replicas ? [UNCONFIRMED, 1] : []);
    if (!replicas) return connection.run(write);
    return replicas.run(connection, async (redis) => {
      if (!(await write(redis))) return false;
      await replicas.holdWritten(redis);
      markConfirmed(redis, record);
      // The change is safe already. With the mark on the replica too, it can be read right after a failover.
      await replicas.holdWritten(redis).catch(() => undefined);
      return true;
    });
  }

  stage(name: string, gzip: Uint8Array): Promise<void> {
    return writePieces(this.#link.bulk, name, gzip);
  }

  unstage(names: string[]): Promise<void> {
    return dropPieces(this.#link.prompt, names);
  }

  dropAbandoned(): Promise<void> {
    return dropAbandonedPieces(this.#link.prompt);
  }

  async blob(id: string, sha256: string): Promise<Blob | undefined> {
    const { bulk } = this.#link;
    const [whole, pieces] = await bulk.run((redis) => redis.hmgetBuffer(sessionKey(id), sha256, PIECES + sha256));
    const [count, key] = pieces?.toString().split(' ') ?? [];
    const gzip = whole ?? (key && (await readPieces(bulk, key, Number(count))));
    return gzip ? { sha256, gzip } : undefined;
  }

  async list(query: Query): Promise<SessionRecord[]> {
    const { min, max } = keyRangeOf(query);
    const keys = await this.#link.prompt.run((redis) =>
      redis.zrevrangebylex(indexKey(query.index), `(${max}`, `[${min}`, 'LIMIT', 0, query.limit),
    );
    const records = await Promise.all(keys.map((key) => this.get(key.slice(key.lastIndexOf(' ') + 1))));
    // A session can move on between the two reads. The page is then filled up, since a short one means the end.
    const page = records.filter((record) => record !== undefined).filter((r) => indexesOf(r).includes(query.index));
    if (keys.length < query.limit || page.length === keys.length) return page;
    return [...page, ...(await this.list({ ...query, after: keys.at(-1), limit: query.limit - page.length }))];
  }

  async counts(): Promise<Record<Status, number>> {
    const sizes = await this.#link.prompt.run((redis) =>
      Promise.all(STATUSES.map((status) => redis.zcard(indexKey(status)))),
    );
    return Object.fromEntries(STATUSES.map((status, at) => [status, sizes[at]])) as Record<Status, number>;
  }

  remove(record: SessionRecord): Promise<boolean> {
    return this.#link.prompt.run((redis) => removeSession(redis, record));
  }

  async setProgress(id: string, attempt: number, progress: LiveProgress): Promise<void> {
    await this.#link.prompt.run((redis) =>
      redis.set(progressKey(id, attempt), JSON.stringify(progress), 'EX', PROGRESS_TTL_SECONDS),
    );
  }

  async progress(id: string, attempt: number): Promise<LiveProgress | undefined> {
    const json = await this.#link.prompt.run((redis) => redis.get(progressKey(id, attempt)));
    return json === null ? undefined : JSON.parse(json);
  }

  ping(): Promise<void> {
    return this.#link.ping();
  }

  async close(): Promise<void> {
    this.#link.close();
  }
}
