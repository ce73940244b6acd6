// What every operation of the service works with.

import { type DestinationStream, type Logger, pino } from 'pino';
import type { Config } from './config.js';
import { Lanes } from './intake/lanes.js';
import type { Backend } from './storage/backend.js';
import { BlobCache } from './storage/blob-cache.js';
import { FileStore } from './storage/embedded/file-store.js';
import { MemoryQueue } from './storage/embedded/memory-queue.js';
import { Turns } from './storage/turns.js';
import { Pool } from './threads/pool.js';

const BLOB_CACHE_BYTES = 64 * 1024 * 1024;
const FRAME_CACHE_BYTES = 8 * 1024 * 1024;

export interface Service extends Backend {
  config: Config;
  log: Logger;
  /** Uploads have their own threads, so that no report can make one miss the gate. */
  intake: Lanes;
  reporting: Pool;
  blobCache: BlobCache;
  /** What books are checked against, apart so that no party's downloads can push it out. */
  frames: BlobCache;
  /** Keeps this process's own writes to a session from racing each other. */
  turns: Turns;
}

/** An error's message can quote its input, which may be orders, so a log gets only its kind and its stack frames. */
function withoutMessage(error: unknown): object {
  if (!(error instanceof Error)) return { type: typeof error };
  const frames = error.stack?.split('\n').filter((line) => /^\s+at /.test(line));
  return { type: error.name, code: 'code' in error ? error.code : undefined, stack: frames?.join('\n') };
}

export function createLog(config: Config, destination: DestinationStream = process.stdout): Logger {
  return pino({ level: config.logLevel, serializers: { err: withoutMessage } }, destination);
}

export async function openBackend(config: Config, log: Logger): Promise<Backend> {
  if (!config.redis) return { store: await FileStore.open(config.dataDir, log), queue: new MemoryQueue() };
  const { RedisLink } = await import('./storage/redis/link.js');
  const { RedisStore } = await import('./storage/redis/redis-store.js');
  const { RedisQueue } = await import('./storage/redis/redis-queue.js');
  const link = await RedisLink.open(config.redis, config, log);
  return { store: new RedisStore(link), queue: new RedisQueue(link.prompt, config.lockSeconds, log) };
}

export async function openService(config: Config, log: Logger): Promise<Service> {
  return {
    ...(await openBackend(config, log)),
    config,
    log,
    intake: new Lanes(),
    reporting: new Pool(),
    blobCache: new BlobCache(BLOB_CACHE_BYTES),
    frames: new BlobCache(FRAME_CACHE_BYTES),
    turns: new Turns(),
  };
}

export async function closeService({ intake, reporting, queue, store }: Service): Promise<void> {
  await Promise.all([intake.close(), reporting.close(), queue.close()]);
  await store.close();
}
