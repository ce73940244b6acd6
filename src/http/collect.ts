// Gathers a body as it comes. Joining its chunks at the end would hold up the event loop, and need its size twice.
import { finished, type Readable } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import { tooLarge } from '../service/intake/body.js';

/** So at most an eighth of a body is copied again, and no more than eight times what has come is reserved. */
const GROWTH = 8;

function roomFor(bytes: number, mostBytes: number): number {
  let room = mostBytes;
  while (room / GROWTH >= bytes) room = Math.ceil(room / GROWTH);
  return room;
}

/** The buffer shares its memory with no other, so it can be moved to a thread. */
export function collectBody({ headers, routeOptions }: FastifyRequest, payload: Readable): Promise<Buffer> {
  const { bodyLimit } = routeOptions;
  const mostBytes = Number(headers['content-length'] ?? bodyLimit);
  if (mostBytes > bodyLimit) return Promise.reject(tooLarge(bodyLimit));
  return new Promise((resolve, reject) => {
    let [room, bytes] = [Buffer.alloc(0), 0];
    const add = (chunk: Buffer): void => {
      const needed = bytes + chunk.length;
      if (needed > mostBytes) {
        payload.off('data', add);
        reject(tooLarge(bodyLimit));
        return;
      }
      if (needed > room.length) {
        const before = room;
        room = Buffer.allocUnsafeSlow(roomFor(needed, mostBytes));
        before.copy(room, 0, 0, bytes);
      }
      bytes += chunk.copy(room, bytes);
    };
    finished(payload.on('data', add), (error) => {
      if (error) reject(Object.assign(error, { statusCode: 400 }));
      else resolve(room.subarray(0, bytes));
      // The connection may keep these listeners for as long as it lasts.
      room = Buffer.alloc(0);
    });
  });
}
