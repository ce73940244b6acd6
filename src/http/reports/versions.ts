// A report's ETag is the hash of its text, so it changes whenever a release words or computes the report differently.
import { createHash, subtle } from 'node:crypto';
import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import { outputOf } from '../../service/session/documents.js';
import type { SessionRecord } from '../../service/session/record.js';
import { isCurrent } from '../send.js';

/** Within one process a request always gets the same text, so a client that holds it costs no second rendering. */
const hashes = new LRUCache<string, string>({ max: 10_000 });

/** Names one request about one result, in 32 characters. Refuses a session that is not completed. */
export function identityOf(record: SessionRecord, ...request: unknown[]): string {
  const identity = JSON.stringify([record.id, outputOf(record).result, request]);
  return createHash('sha256').update(identity).digest('hex').slice(0, 32);
}

/** Sets the ETag. Undefined if the client holds that text, in which case the status is 304. */
export async function renderUnlessHeld(
  reply: FastifyReply,
  identity: string,
  render: () => Promise<Uint8Array>,
): Promise<Uint8Array | undefined> {
  const known = hashes.get(identity);
  if (known !== undefined && isCurrent(reply, known)) return undefined;
  const body = await render();
  const hash = Buffer.from(await subtle.digest('SHA-256', body as Uint8Array<ArrayBuffer>)).toString('hex');
  hashes.set(identity, hash);
  return isCurrent(reply, hash) ? undefined : body;
}
