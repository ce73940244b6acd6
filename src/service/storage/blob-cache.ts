// Documents in memory. A key names the content, so none is ever stale.
import { LRUCache } from 'lru-cache';
import type { Blob } from './blob.js';

/** Keeps the latest documents, and finds any other that an answer still holds: slow readers all share one copy. */
export class BlobCache {
  readonly #recent: LRUCache<string, Blob>;
  readonly #held = new Map<string, { sha256: string; gzip: WeakRef<Uint8Array> }>();
  readonly #collected = new FinalizationRegistry<string>((key) => {
    if (!this.#held.get(key)?.gzip.deref()) this.#held.delete(key);
  });

  constructor(maxBytes: number) {
    this.#recent = new LRUCache({ maxSize: maxBytes, sizeCalculation: ({ gzip }: Blob) => gzip.byteLength });
  }

  get(key: string): Blob | undefined {
    const held = this.#held.get(key);
    const gzip = held?.gzip.deref();
    return this.#recent.get(key) ?? (held && gzip && { sha256: held.sha256, gzip });
  }

  set(key: string, blob: Blob): void {
    this.#recent.set(key, blob);
    if (this.#held.get(key)?.gzip.deref() === blob.gzip) return;
    this.#held.set(key, { sha256: blob.sha256, gzip: new WeakRef(blob.gzip) });
    this.#collected.register(blob.gzip, key);
  }
}
