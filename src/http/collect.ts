// Gathers a body as it comes. Joining its chunks at the end would hold up the event loop, and need its size twice.
import { finished, type Readable } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import { tooLarge } from '../service/intake/body.js';
import { Room } from '../service/threads/movable.js';

/** So at most an eighth of a body is copied again, and no more than eight times what has come is reserved. */
const GROWTH = 8;

function roomFor(bytes: number, mostBytes: number): number {
  let room = mostBytes;
  while (room / GROWTH >= bytes) room = Math.ceil(room / GROWTH);
  return room;
}

/** The buffer can be moved to a thread. */
export function collectBody({ headers, routeOptions }: FastifyRequest, payload: Readable): Promise<Buffer> {
  const { bodyLimit } = routeOptions;
  const mostBytes = Number(headers['content-length'] ?? bodyLimit);
  if (mostBytes > bodyLimit) return Promise.reject(tooLarge(bodyLimit));
  return new Promise((resolve, reject) => {
    const room = new Room();
    const add = (chunk: Buffer): void => {
      const needed = room.filled + chunk.length;
      if (needed > mostBytes) {
        payload.off('data', add);
        reject(tooLarge(bodyLimit));
        return;
      }
      if (needed > room.capacity) room.growTo(roomFor(needed, mostBytes));
      room.append(chunk);
    };
    finished(payload.on('data', add), (error) => {
      // Even after an error, since the connection may keep these listeners for as long as it lasts.
      const body = room.giveUp();
      if (error) reject(Object.assign(error, { statusCode: 400 }));
      else resolve(body);
    });
  });
}
