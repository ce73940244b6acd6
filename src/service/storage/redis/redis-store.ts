// The shared store. A session is one hash (its revision, record and blobs), listed in a sorted set for each index.
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { ServiceError } from '../../errors.js';
import { type LiveProgress, parseRecord, type SessionRecord, STATUSES, type Status } from '../../session/record.js';
import {
  type Commit,
  droppedBlobs,
  INDEXES,
  type Index,
  indexesOf,
  keyRangeOf,
  type Query,
  type Store,
  sortKeyOf,
} from '../backend.js';
import { asBuffer, type Blob } from '../blob.js';
import { answerOf, COMMAND_TIMEOUT_MS, connectRedis, KEY_PREFIX } from './connection.js';
import { watchRedis } from './watch.js';

const BLOB_TIMEOUT_MS = 60_000;
const PROGRESS_TTL_SECONDS = 3_600;

const sessionKey = (id: string): string => `${KEY_PREFIX}:session:${id}`;
const indexKey = (index: Index): string => `${KEY_PREFIX}:index:${index}`;
const progressKey = (id: string, attempt: number): string => `${KEY_PREFIX}:progress:${id}:${attempt}`;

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

export class RedisStore implements Store {
  readonly #redis: Redis;
  /** Blobs have their own connection, so that a status poll never waits behind one. */
  readonly #bulk: Redis;

  private constructor(redis: Redis, bulk: Redis) {
    this.#redis = redis;
    this.#bulk = bulk;
  }

  static async open(url: string, log: Logger): Promise<RedisStore> {
    const [redis, bulk] = await Promise.all([
      connectRedis(url, COMMAND_TIMEOUT_MS),
      connectRedis(url, BLOB_TIMEOUT_MS),
    ]);
    watchRedis(redis, log);
    return new RedisStore(redis, bulk);
  }

  async get(id: string): Promise<SessionRecord | undefined> {
    const json = await answerOf(this.#redis.hget(sessionKey(id), 'record'));
    return json === null ? undefined : parseRecord(json);
  }

  commit(commit: Commit): Promise<boolean> {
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
    ];
    return blobs.length > 0
      ? this.#run(this.#bulk, COMMIT, record.id, values)
      : this.#run(this.#redis, COMMIT_WITHOUT_BLOBS, record.id, values);
  }

  async blob(id: string, sha256: string): Promise<Blob | undefined> {
    const gzip = await answerOf(this.#bulk.hgetBuffer(sessionKey(id), sha256));
    return gzip === null ? undefined : { sha256, gzip };
  }

  async list(query: Query): Promise<SessionRecord[]> {
    const { min, max } = keyRangeOf(query);
    const keys = await answerOf(
      this.#redis.zrevrangebylex(indexKey(query.index), `(${max}`, `[${min}`, 'LIMIT', 0, query.limit),
    );
    const records = await Promise.all(keys.map((key) => this.get(key.slice(key.lastIndexOf(' ') + 1))));
    // A session can move on between the two reads. The page is then filled up, since a short one means the end.
    const page = records.filter((record) => record !== undefined).filter((r) => indexesOf(r).includes(query.index));
    if (keys.length < query.limit || page.length === keys.length) return page;
    return [...page, ...(await this.list({ ...query, after: keys.at(-1), limit: query.limit - page.length }))];
  }

  async counts(): Promise<Record<Status, number>> {
    const sizes = await answerOf(Promise.all(STATUSES.map((status) => this.#redis.zcard(indexKey(status)))));
    return Object.fromEntries(STATUSES.map((status, at) => [status, sizes[at]])) as Record<Status, number>;
  }

  remove(record: SessionRecord): Promise<boolean> {
    return this.#run(this.#redis, REMOVE, record.id, [record.revision, sortKeyOf(record)]);
  }

  async setProgress(id: string, attempt: number, progress: LiveProgress): Promise<void> {
    await answerOf(this.#redis.set(progressKey(id, attempt), JSON.stringify(progress), 'EX', PROGRESS_TTL_SECONDS));
  }

  async progress(id: string, attempt: number): Promise<LiveProgress | undefined> {
    const json = await answerOf(this.#redis.get(progressKey(id, attempt)));
    return json === null ? undefined : JSON.parse(json);
  }

  async ping(): Promise<void> {
    await answerOf(this.#redis.ping());
    // Only its state: a command could wait behind a blob.
    if (this.#bulk.status !== 'ready') throw new ServiceError('storage-unavailable', 'Still connecting to Redis.');
  }

  async close(): Promise<void> {
    this.#redis.disconnect();
    this.#bulk.disconnect();
  }

  async #run(redis: Redis, script: string, id: string, values: (string | number | Buffer)[]): Promise<boolean> {
    const keys = [sessionKey(id), ...INDEXES.map(indexKey)];
    return (await answerOf(redis.call('EVAL', [script, keys.length, ...keys, ...values]))) === 1;
  }
}
