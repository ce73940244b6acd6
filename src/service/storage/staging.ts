// A commit has its session's turn, and on Redis the whole server. So what is large is written ahead of it.
import { randomUUID } from 'node:crypto';
import type { NewBlob, Store } from './backend.js';
import type { Blob } from './blob.js';

/** What one commit may carry itself. */
const CARRIED_BYTES = 2 * 1024 * 1024;

export function needsStaging(blobs: Blob[]): boolean {
  return blobs.reduce((sum, { gzip }) => sum + gzip.length, 0) > CARRIED_BYTES;
}

/** Gives `commit` the blobs, staged as far as need be. What it leaves unused is dropped. */
export async function withStaged<T>(store: Store, blobs: Blob[], commit: (blobs: NewBlob[]) => Promise<T>): Promise<T> {
  let bytes = 0;
  const planned = blobs
    .toSorted((a, b) => a.gzip.length - b.gzip.length)
    .map((blob): NewBlob => {
      bytes += blob.gzip.length;
      return bytes > CARRIED_BYTES ? { ...blob, stagedAs: randomUUID() } : blob;
    });
  const names = planned.flatMap(({ stagedAs }) => stagedAs ?? []);
  try {
    for (const { stagedAs, gzip } of planned) if (stagedAs) await store.stage(stagedAs, gzip);
    return await commit(planned);
  } finally {
    // Should this fail too, they count as abandoned.
    if (names.length > 0) await store.unstage(names).catch(() => undefined);
  }
}
