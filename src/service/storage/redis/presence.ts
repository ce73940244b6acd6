// Which workers are there: each renews an entry that runs out by Redis's clock. CLIENT LIST would need an admin's rights.
import type { Redis } from 'ioredis';
import { WORKERS_KEY } from './keys.js';

/** Lua for `now`, in milliseconds. */
export const NOW = `local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

const ANNOUNCE = `#!lua flags=allow-oom
${NOW}
redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now)`;

const COUNT = `#!lua flags=no-writes
${NOW}
return redis.call('ZCOUNT', KEYS[1], now, '+inf')`;

export function announceWorker(redis: Redis, id: string, forMs: number): Promise<unknown> {
  return redis.eval(ANNOUNCE, 1, WORKERS_KEY, id, forMs);
}

export function withdrawWorker(redis: Redis, id: string): Promise<unknown> {
  return redis.zrem(WORKERS_KEY, id);
}

export async function countWorkers(redis: Redis): Promise<number> {
  return Number(await redis.eval(COUNT, 1, WORKERS_KEY));
}
