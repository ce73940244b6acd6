// A staged blob is a list of pieces. Each piece is a command of its own, so that others' commands go between them.
// Until a commit adopts it, a list has a deadline in a sorted set: the least rights allow no expiry that can be lifted.
import { setTimeout as sleep } from 'node:timers/promises';
import { asBuffer } from '../blob.js';
import type { Connection } from './connection.js';
import { piecesKey, STAGED_KEY } from './keys.js';
import { NOW } from './presence.js';
import { unavailable } from './refusals.js';

const PIECE_BYTES = 256 * 1024;
const LONGEST_REST_MS = 50;
/** After its latest piece. */
const ABANDONED_AFTER_MS = 600_000;

const RENEW = `${NOW}
redis.call('ZADD', KEYS[1], now + ${ABANDONED_AFTER_MS}, KEYS[2])`;

// A commit whose answer was lost may have adopted a list. The deadline stays, for a piece that is still on its way.
const DROP = `
for i = 2, #KEYS do
  if redis.call('ZSCORE', KEYS[1], KEYS[i]) then redis.call('UNLINK', KEYS[i]) end
end`;

const DROP_ABANDONED = `${NOW}
for _, key in ipairs(redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', now)) do
  redis.call('UNLINK', key)
  redis.call('ZREM', KEYS[1], key)
end`;

export const LOST_PIECES = 'a failover lost part of a document';

export function pieceCountOf(gzip: Uint8Array): number {
  return Math.ceil(gzip.length / PIECE_BYTES);
}

export async function writePieces(connection: Connection, name: string, gzip: Uint8Array): Promise<void> {
  const key = piecesKey(name);
  for (let index = 0; index < pieceCountOf(gzip); index++) {
    const piece = asBuffer(gzip.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES));
    const startedAtMs = performance.now();
    const [, length] = await connection.run((redis) =>
      Promise.all([redis.eval(RENEW, 2, STAGED_KEY, key), redis.rpush(key, piece)]),
    );
    if (length !== index + 1) throw unavailable(LOST_PIECES);
    // Another's upload takes several commands, and would otherwise wait for a piece at each of them.
    await sleep(Math.min(performance.now() - startedAtMs, LONGEST_REST_MS));
  }
}

/** Undefined if the list is dropped meanwhile. */
export async function readPieces(connection: Connection, key: string, count: number): Promise<Buffer | undefined> {
  const pieces: Buffer[] = [];
  for (let index = 0; index < count; index++) {
    const [piece] = await connection.run((redis) => redis.lrangeBuffer(key, index, index));
    if (!piece) return undefined;
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

export async function dropPieces(connection: Connection, names: string[]): Promise<void> {
  await connection.run((redis) => redis.call('EVAL', [DROP, 1 + names.length, STAGED_KEY, ...names.map(piecesKey)]));
}

export async function dropAbandonedPieces(connection: Connection): Promise<void> {
  await connection.run((redis) => redis.eval(DROP_ABANDONED, 1, STAGED_KEY));
}
