// One process to a data directory. The lock is a listening socket, which the system releases however its owner dies.
import { once } from 'node:events';
import { realpath, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SetupError } from '../../errors.js';
import { sha256Of } from '../blob.js';

const LONGEST_SOCKET_PATH_BYTES = 100;

function socketPathFor(directory: string): string {
  const name = `dayahead-${sha256Of(directory).slice(0, 24)}`;
  if (process.platform === 'win32') return `\\\\.\\pipe\\${name}`;
  // Inside the directory, it also keeps out another container that mounts the same volume.
  const inside = join(directory, 'lock');
  return Buffer.byteLength(inside) <= LONGEST_SOCKET_PATH_BYTES ? inside : join(tmpdir(), name);
}

async function isHeld(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

/** Returns the function that releases the lock. */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const path = socketPathFor(await realpath(directory));
  if (await isHeld(path)) {
    throw new SetupError(`Another process serves ${directory}. Give each its own DATA_DIR, or share a REDIS_URL.`);
  }
  if (process.platform !== 'win32') await rm(path, { force: true });
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen(path), 'listening');
  return async (): Promise<void> => {
    await once(server.close(), 'close');
  };
}
