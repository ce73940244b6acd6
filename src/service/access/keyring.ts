// The keys that a running API accepts. It follows the keys file, so a new or revoked key needs no restart.

import { stat } from 'node:fs/promises';
import type { Logger } from 'pino';
import type { Config } from '../config.js';
import { messageOf, SetupError } from '../errors.js';
import { sha256Of } from '../storage/blob.js';
import type { Caller } from './access.js';
import { callerOf, partyOf, readKeys, type StoredKey } from './keys.js';

const REFRESH_MS = 500;

export class Keyring {
  readonly #path: string;
  readonly #log: Logger;
  #bySha256 = new Map<string, StoredKey>();
  #parties = new Map<string, Caller>();
  #enforced = false;
  #fileVersion = '';
  #checkedAtMs = Number.NEGATIVE_INFINITY;
  #checking: Promise<void> = Promise.resolve();

  private constructor(path: string, log: Logger) {
    this.#path = path;
    this.#log = log;
  }

  static async open({ keysFile, keysFileRequired }: Config, log: Logger): Promise<Keyring> {
    const keys = await readKeys(keysFile);
    if (!keys && keysFileRequired) {
      throw new SetupError(`API_KEYS_FILE ${keysFile} does not exist. "dayahead key create" makes it.`);
    }
    const keyring = new Keyring(keysFile, log);
    keyring.#use(keys);
    return keyring;
  }

  /** True from the moment that there is a keys file. Revoking the last key must not open the service to all. */
  get enforced(): boolean {
    return this.#enforced;
  }

  /** Those who hold a key, by `partyOf`. */
  get parties(): ReadonlyMap<string, Caller> {
    return this.#parties;
  }

  find(key: string): StoredKey | undefined {
    return this.#bySha256.get(sha256Of(key));
  }

  /** Looks at the file again if the last look is older than `maxAgeMs`. */
  refresh(maxAgeMs: number = REFRESH_MS): Promise<void> {
    if (performance.now() - this.#checkedAtMs >= maxAgeMs) {
      this.#checkedAtMs = performance.now();
      this.#checking = this.#checking.then(() => this.#check());
    }
    return this.#checking;
  }

  async #check(): Promise<void> {
    const file = await stat(this.#path).catch(() => undefined);
    const version = file ? `${file.ino} ${file.size} ${file.ctimeMs}` : '';
    if (version === this.#fileVersion) return;
    this.#fileVersion = version;
    try {
      this.#use(await readKeys(this.#path));
    } catch (error) {
      // A slip in the file must not lock every exchange out just before the gate closes.
      this.#enforced = true;
      this.#log.error({ cause: messageOf(error) }, 'keeping the keys read before');
    }
  }

  #use(keys: StoredKey[] | undefined): void {
    this.#enforced ||= keys !== undefined;
    this.#bySha256 = new Map(keys?.map((key) => [key.sha256, key]));
    this.#parties = new Map(keys?.map((key) => [partyOf(key), callerOf(key)]));
  }
}
