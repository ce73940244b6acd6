// The shared store. A session is one hash (its revision, record and blobs), listed in a sorted set for each index.
import type { Redis, RedisValue } from 'ioredis';
import { type LiveProgress, parseRecord, type SessionRecord, STATUSES, type Status } from '../../session/record.js';
import {
  type Commit,
  droppedBlobs,
  INDEXES,
  indexesOf,
  keyRangeOf,
  type Query,
  type Store,
  sortKeyOf,
} from '../backend.js';
import { asBuffer, type Blob } from '../blob.js';
import { indexKey, progressKey, sessionKey } from './keys.js';
import type { RedisLink } from './link.js';
import type { Replicas } from './replicas.js';

const PROGRESS_TTL_SECONDS = 3_600;
/** A field of the session's hash, there while its record may be on the primary alone. */
const UNCONFIRMED = 'unconfirmed';

// KEYS: the session, then every index. ARGV: the revision expected, the sort key, a 0 or 1 for each index,
// the number of fields to drop, those fields, then the fields and values to set.
const COMMIT = `
if (redis.call('HGET', KEYS[1], 'revision') or '0') ~= ARGV[1] then return 0 end
local firstPair = 5 + tonumber(ARGV[4])
for i = firstPair, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
for i = 5, firstPair - 1 do redis.call('HDEL', KEYS[1], ARGV[i]) end
for i = 2, #KEYS do
  if string.sub(ARGV[3], i - 1, i - 1) == '1' then redis.call('ZADD', KEYS[i], 0, ARGV[2])
  else redis.call('ZREM', KEYS[i], ARGV[2]) end
end
return 1`;

// Even at maxmemory, a session has to be able to fail or be cancelled.
const COMMIT_WITHOUT_BLOBS = `#!lua flags=allow-oom${COMMIT}`;

const REMOVE = `
if redis.call('HGET', KEYS[1], 'revision') ~= ARGV[1] then return 0 end
redis.call('UNLINK', KEYS[1])
for i = 2, #KEYS do redis.call('ZREM', KEYS[i], ARGV[2]) end
return 1`;

const CONFIRM = `#!lua flags=allow-oom
if redis.call('HGET', KEYS[1], 'revision') == ARGV[1] then redis.call('HDEL', KEYS[1], '${UNCONFIRMED}') end`;

async function runScript(redis: Redis, script: string, id: string, values: RedisValue[]): Promise<boolean> {
  const keys = [sessionKey(id), ...INDEXES.map(indexKey)];
  return (await redis.call('EVAL', [script, keys.length, ...keys, ...values])) === 1;
}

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
    const { previous, record, blobs } = commit;
    const dropped = droppedBlobs(commit);
    const listedIn = indexesOf(record);
    const values = [
      previous?.revision ?? 0,
      sortKeyOf(record),
      INDEXES.map((index) => (listedIn.includes(index) ? 1 : 0)).join(''),
      dropped.length,
      ...dropped,
      ...blobs.flatMap(({ sha256, gzip }) => [sha256, asBuffer(gzip)]),
      ...['record', JSON.stringify(record), 'revision', record.revision],
      ...(replicas ? [UNCONFIRMED, 1] : []),
    ];
    const [script, connection] =
      blobs.length > 0 ? [COMMIT, bulk] : [COMMIT_WITHOUT_BLOBS, replicas?.connection ?? prompt];
    const write = (redis: Redis): Promise<boolean> => runScript(redis, script, record.id, values);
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

  async blob(id: string, sha256: string): Promise<Blob | undefined> {
    const gzip = await this.#link.bulk.run((redis) => redis.hgetBuffer(sessionKey(id), sha256));
    return gzip === null ? undefined : { sha256, gzip };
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
    return this.#link.prompt.run((redis) => runScript(redis, REMOVE, record.id, [record.revision, sortKeyOf(record)]));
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
