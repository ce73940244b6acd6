// The files of the embedded store: sessions/ID/record.json, and beside it a SHA256.json.gz for each blob.
import { mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCode } from '../../errors.js';
import { blobsOf, parseRecord, type SessionRecord } from '../../session/record.js';
import { type Commit, droppedBlobs } from '../backend.js';
import type { Blob } from '../blob.js';
import { replaceFile, syncDirectory, writeDurably } from '../durable-file.js';

const RECORD = 'record.json';
const STAGED = '.staged';
const blobName = (sha256: string): string => `${sha256}.json.gz`;

async function readIfThere(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (systemCode(error) === 'ENOENT' || systemCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export class SessionFiles {
  readonly #root: string;

  constructor(dataDir: string) {
    this.#root = join(dataDir, 'sessions');
  }

  async ids(): Promise<string[]> {
    await mkdir(this.#root, { recursive: true, mode: 0o700 });
    const entries = await readdir(this.#root, { withFileTypes: true });
    return entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  }

  async get(id: string): Promise<SessionRecord | undefined> {
    const json = await readIfThere(join(this.#root, id, RECORD));
    return json && parseRecord(json.toString());
  }

  async blob(id: string, sha256: string): Promise<Blob | undefined> {
    const gzip = await readIfThere(join(this.#root, id, blobName(sha256)));
    return gzip && { sha256, gzip };
  }

  stage(name: string, gzip: Uint8Array): Promise<void> {
    return replaceFile(this.#stagedPath(name), gzip);
  }

  unstage(name: string): Promise<void> {
    return rm(this.#stagedPath(name), { force: true });
  }

  /** Whole or half written. */
  async unstageAll(): Promise<void> {
    for (const name of await readdir(this.#root)) if (name.includes(STAGED)) await rm(join(this.#root, name));
  }

  /** The record goes last: until it is renamed into place, nothing has happened. */
  async write(commit: Commit): Promise<void> {
    const { previous, record, blobs } = commit;
    const directory = join(this.#root, record.id);
    if (!previous) {
      await mkdir(directory, { recursive: true, mode: 0o700 });
      await syncDirectory(this.#root);
    }
    for (const { sha256, gzip, stagedAs } of blobs) {
      const path = join(directory, blobName(sha256));
      await (stagedAs ? rename(this.#stagedPath(stagedAs), path) : replaceFile(path, gzip));
    }
    if (blobs.length > 0) await syncDirectory(directory);
    await writeDurably(join(directory, RECORD), JSON.stringify(record));
    for (const sha256 of droppedBlobs(commit)) await rm(join(directory, blobName(sha256)), { force: true });
  }

  /** Removes what an unfinished write left behind, and returns the record that stands. */
  async recover(id: string): Promise<SessionRecord | undefined> {
    const directory = join(this.#root, id);
    const record = await this.get(id);
    if (!record) {
      await rm(directory, { recursive: true, force: true });
      return undefined;
    }
    const named = new Set([...blobsOf(record)].map(blobName));
    for (const name of await readdir(directory)) {
      if (/\.(tmp|json\.gz)$/.test(name) && !named.has(name)) await rm(join(directory, name));
    }
    return record;
  }

  async remove(id: string): Promise<void> {
    await rm(join(this.#root, id, RECORD));
    await rm(join(this.#root, id), { recursive: true });
  }

  #stagedPath(name: string): string {
    return join(this.#root, name + STAGED);
  }
}
