// Sends documents with an ETag, and answers 304 to a client that has them.
import { createGunzip } from 'node:zlib';
import { negotiate } from '@fastify/accept-negotiator';
import type { FastifyReply } from 'fastify';
import type { Blob } from '../service/storage/blob.js';
import { asBuffer } from '../service/storage/blob.js';

const GUNZIP_CHUNK_BYTES = 256 * 1024;

/** Sets the ETag. True if the client holds that version, in which case the status is 304 and no body should follow. */
export function isCurrent(reply: FastifyReply, version: string, cacheControl = 'private, no-cache'): boolean {
  reply.header('etag', `"${version}"`).header('cache-control', cacheControl);
  reply.header('vary', 'accept, accept-encoding, authorization, x-api-key');
  const held = reply.request.headers['if-none-match']?.split(',').map((tag) => tag.trim().replace(/^W\//, '')) ?? [];
  if (!held.includes(`"${version}"`) && !held.includes('*')) return false;
  reply.code(304);
  return true;
}

/** A stored JSON document. It is already gzipped, so it is only ever unzipped, and that off the event loop. */
export function sendBlob(
  reply: FastifyReply,
  { sha256, gzip }: Blob,
  lifetime: 'immutable' | 'changing',
  version: string = sha256,
): FastifyReply {
  if (isCurrent(reply, version, lifetime === 'immutable' ? 'private, max-age=31536000, immutable' : undefined)) {
    return reply.send();
  }
  reply.type('application/json; charset=utf-8');
  if (negotiate(reply.request.headers['accept-encoding'] ?? '', ['gzip']) === 'gzip') {
    return reply.header('content-encoding', 'gzip').send(asBuffer(gzip));
  }
  return reply.send(createGunzip({ chunkSize: GUNZIP_CHUNK_BYTES }).end(gzip));
}
