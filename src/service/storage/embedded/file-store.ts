// The store of a lone `serve`: files under DATA_DIR, with the records also in memory.
import { access, constants, mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Logger } from 'pino';
import { messageOf, ServiceError, SetupError, systemCode } from '../../errors.js';
import { type LiveProgress, type SessionRecord, STATUSES, type Status } from '../../session/record.js';
import { type Commit, indexesOf, keyRangeOf, type Query, type Store, sortKeyOf } from '../backend.js';
import type { Blob } from '../blob.js';
import { replaceFile } from '../durable-file.js';
import { Turns } from '../turns.js';
import { lockDirectory } from './directory-lock.js';
import { SessionFiles } from './session-files.js';

/** Held back from documents, so that on a full disk a session can still be marked failed or cancelled. */
const RESERVE_BYTES = 256 * 1024;

function isDiskFull(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(systemCode(error) ?? '');
}

function asRefusal(error: unknown): unknown {
  const code = systemCode(error);
  if (isDiskFull(error)) return new ServiceError('storage-full', `The disk is full (${code}); nothing was stored.`);
  return code ? new ServiceError('storage-unavailable', `The data directory cannot be used (${code}).`) : error;
}

export class FileStore implements Store {
  readonly #records = new Map<string, SessionRecord>();
  readonly #progress = new Map<string, { attempt: number; progress: LiveProgress }>();
  readonly #turns = new Turns();
  readonly #files: SessionFiles;
  readonly #reservePath: string;
  readonly #unlock: () => Promise<void>;
  #hasReserve = false;

  private constructor(dataDir: string, unlock: () => Promise<void>) {
    this.#files = new SessionFiles(dataDir);
    this.#reservePath = join(dataDir, 'reserve');
    this.#unlock = unlock;
  }

  static async open(dataDir: string, log: Logger): Promise<FileStore> {
    try {
      await mkdir(dataDir, { recursive: true, mode: 0o700 });
      const store = new FileStore(dataDir, await lockDirectory(dataDir));
      for (const id of await store.#files.ids()) {
        // One damaged record must not keep the day's auction from running; its files stay as they are.
        await store.#load(id).catch((error: unknown) => {
          if (error instanceof SetupError) throw error;
          log.error({ sessionId: id, cause: systemCode(error) ?? 'not JSON' }, 'left out an unreadable session');
        });
      }
      await store.#files.unstageAll();
      return store;
    } catch (error) {
      throw systemCode(error) ? new SetupError(`DATA_DIR ${dataDir} cannot be used: ${messageOf(error)}`) : error;
    }
  }

  async get(id: string): Promise<SessionRecord | undefined> {
    return this.#records.get(id);
  }

  commit(commit: Commit): Promise<boolean> {
    const { id, status } = commit.record;
    return this.#turns.take(id, async () => {
      if (this.#records.get(id)?.revision !== commit.previous?.revision) return false;
      try {
        await this.#write(commit);
      } catch (error) {
        // The next start tries the recovery again, and the caller needs the first error.
        await this.#load(id).catch(() => undefined);
        throw asRefusal(error);
      }
      this.#records.set(id, commit.record);
      if (status !== 'running') this.#progress.delete(id);
      return true;
    });
  }

  async stage(name: string, gzip: Uint8Array): Promise<void> {
    try {
      await this.#keepReserve();
      await this.#files.stage(name, gzip);
    } catch (error) {
      throw asRefusal(error);
    }
  }

  async unstage(names: string[]): Promise<void> {
    for (const name of names) await this.#files.unstage(name);
  }

  /** No other process has had the directory since it was opened, which dropped them. */
  async dropAbandoned(): Promise<void> {}

  async blob(id: string, sha256: string): Promise<Blob | undefined> {
    try {
      return await this.#files.blob(id, sha256);
    } catch (error) {
      throw asRefusal(error);
    }
  }

  async list(query: Query): Promise<SessionRecord[]> {
    const { min, max } = keyRangeOf(query);
    return [...this.#records.values()]
      .filter((record) => indexesOf(record).includes(query.index))
      .map((record) => ({ record, key: sortKeyOf(record) }))
      .filter(({ key }) => key >= min && key < max)
      .sort((a, b) => (a.key < b.key ? 1 : -1))
      .slice(0, query.limit)
      .map(({ record }) => record);
  }

  async counts(): Promise<Record<Status, number>> {
    const counts = Object.fromEntries(STATUSES.map((status) => [status, 0])) as Record<Status, number>;
    for (const { status } of this.#records.values()) counts[status] += 1;
    return counts;
  }

  remove({ id, revision }: SessionRecord): Promise<boolean> {
    return this.#turns.take(id, async () => {
      if (this.#records.get(id)?.revision !== revision) return false;
      await this.#files.remove(id);
      return this.#records.delete(id);
    });
  }

  async setProgress(id: string, attempt: number, progress: LiveProgress): Promise<void> {
    if (this.#records.get(id)?.status === 'running') this.#progress.set(id, { attempt, progress });
  }

  async progress(id: string, attempt: number): Promise<LiveProgress | undefined> {
    const latest = this.#progress.get(id);
    return latest?.attempt === attempt ? latest.progress : undefined;
  }

  async ping(): Promise<void> {
    await access(dirname(this.#reservePath), constants.W_OK).catch((error: unknown) => {
      throw asRefusal(error);
    });
  }

  async close(): Promise<void> {
    await this.#turns.idle();
    await this.#unlock();
  }

  async #load(id: string): Promise<void> {
    const record = await this.#files.recover(id);
    if (record) this.#records.set(id, record);
  }

  #keepReserve(): Promise<void> {
    return this.#turns.take(this.#reservePath, async () => {
      if (!this.#hasReserve) await replaceFile(this.#reservePath, Buffer.alloc(RESERVE_BYTES, 1));
      this.#hasReserve = true;
    });
  }

  async #write(commit: Commit): Promise<void> {
    if (commit.blobs.length > 0) {
      await this.#keepReserve();
      return this.#files.write(commit);
    }
    try {
      await this.#files.write(commit);
    } catch (error) {
      if (!isDiskFull(error)) throw error;
      this.#hasReserve = false;
      await rm(this.#reservePath, { force: true });
      await this.#files.write(commit);
    }
  }
}
