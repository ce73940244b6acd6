// Writes that survive a power cut, and that no reader sees half done.
import { open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Makes the creations and renames in a directory durable. */
export async function syncDirectory(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(path, 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** The content is durable on return, the name only after `syncDirectory`. */
export async function replaceFile(path: string, data: string | Uint8Array): Promise<void> {
  const draft = `${path}.tmp`;
  try {
    const handle = await open(draft, 'w', 0o600);
    try {
      await handle.writeFile(data);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

export async function writeDurably(path: string, data: string | Uint8Array): Promise<void> {
  await replaceFile(path, data);
  await syncDirectory(dirname(path));
}
