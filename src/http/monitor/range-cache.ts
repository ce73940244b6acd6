// Keeps polling a range cheap: it is worked out again only when a session has come, gone or changed its status.
import { LRUCache } from 'lru-cache';
import type { Service } from '../../service/service.js';
import { type Blob, pack } from '../../service/storage/blob.js';
import { type Days, kpiRange, resolveDays } from './range.js';

const CACHED_RANGES = 32;
/** The counts miss changes that cancel out, such as one session completed and another expired between two polls. */
const LONGEST_STALE_MS = 10_000;

export function cachedRanges(service: Service): (asked: Partial<Days>) => Promise<Blob> {
  const cache = new LRUCache<string, Blob>({ max: CACHED_RANGES, ttl: LONGEST_STALE_MS });
  return async (asked) => {
    const key = JSON.stringify([asked.from, asked.to, await service.store.counts()]);
    const cached = cache.get(key);
    if (cached) return cached;
    const blob = pack(JSON.stringify(await kpiRange(service, await resolveDays(service, asked))));
    cache.set(key, blob);
    return blob;
  };
}
