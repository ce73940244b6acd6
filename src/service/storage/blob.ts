// Documents as they are stored: gzipped, and named by the SHA-256 of their plain bytes.
import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';

export interface Blob {
  sha256: string;
  gzip: Uint8Array;
}

// Level 6 takes three times as long on order books, for a tenth less.
const GZIP_LEVEL = 3;

export function sha256Of(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

/** Blocks its thread. */
export function pack(data: string | Uint8Array): Blob {
  return { sha256: sha256Of(data), gzip: gzipSync(data, { level: GZIP_LEVEL }) };
}

/** Blocks its thread. */
export function unpack({ sha256, gzip }: Blob): Buffer {
  const bytes = gunzipSync(gzip);
  if (sha256Of(bytes) !== sha256) throw new Error(`The stored document ${sha256} does not match its hash`);
  return bytes;
}

/** For documents that the service wrote itself. Blocks its thread. */
export function unpackJson<T>(blob: Blob): T {
  return JSON.parse(unpack(blob).toString());
}

/** From the gzip trailer, which `pack` wrote. */
export function plainBytesOf({ gzip }: Blob): number {
  return asBuffer(gzip).readUInt32LE(gzip.length - 4);
}

/** A view, not a copy: what crosses from another thread arrives as a plain Uint8Array. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
