// A process's connections to Redis. They are replaced together, so that they never lead to different primaries for long.
import type { Logger } from 'pino';
import type { Config } from '../../config.js';
import { isRefusal, SetupError } from '../../errors.js';
import type { RedisAddress } from './address.js';
import { listenForFailovers } from './announcements.js';
import { Connection, type ConnectionSettings } from './connection.js';
import { PROBE_KEY } from './keys.js';
import { clientOptionsOf } from './options.js';
import { causeOf, isMisconfigured, unavailable } from './refusals.js';
import { Replicas } from './replicas.js';
import { watchRedis } from './watch.js';

const CHECKS_PER_SILENCE = 5;

/** `read` also accepts a replica, or a user who may not write. */
export type Access = 'read' | 'write';

export class RedisLink {
  /** For small commands. */
  readonly prompt: Connection;
  /** Blobs have their own connection, so that a status poll never waits behind one. */
  readonly bulk: Connection;
  readonly replicas: Replicas | undefined;
  readonly #all: Connection[];
  readonly #listeners: Connection[];
  readonly #timeoutMs: number;
  readonly #timers: NodeJS.Timeout[];

  private constructor(
    address: RedisAddress,
    settings: ConnectionSettings,
    timeoutMs: number,
    replicas: number,
    log: Logger,
  ) {
    const { silenceMs } = settings;
    this.#timeoutMs = timeoutMs;
    this.prompt = new Connection({ ...settings, commandTimeoutMs: timeoutMs });
    this.bulk = new Connection(settings);
    // A wait is silence too, so it has to end well before its connection would be replaced.
    if (replicas > 0) this.replicas = new Replicas(new Connection(settings), replicas, Math.ceil(silenceMs / 2), log);
    this.#all = [this.prompt, this.bulk, ...(this.replicas ? [this.replicas.connection] : [])];
    for (const connection of this.#all) connection.on('down', () => this.#replace());
    watchRedis(this.#all, log);
    this.#listeners = listenForFailovers(address, settings, () => {
      log.warn('Sentinel announces a new primary');
      this.#replace();
    });
    const checkAll = (): unknown => Promise.allSettled([this.#check(), ...this.#listeners.map((one) => one.check())]);
    this.#timers = [
      // Only a connection that is asked something can be found dead.
      setInterval(checkAll, silenceMs / CHECKS_PER_SILENCE),
      // A primary whose replica was promoted may never be told so. Its address may lead to the new one by now.
      setInterval(() => this.replicas?.areMissing && this.#replace(), silenceMs),
    ];
  }

  /** Resolves after the first try, even if Redis is away. Throws SetupError if Redis refuses the settings. */
  static async open(address: RedisAddress, config: Config, log: Logger, access: Access = 'write'): Promise<RedisLink> {
    const timeoutMs = Math.round(config.redisTimeoutSeconds * 1000);
    const settings: ConnectionSettings = {
      url: address.url,
      options: await clientOptionsOf(address, timeoutMs),
      probe: (redis) => (access === 'write' ? redis.unlink(PROBE_KEY) : redis.hget(PROBE_KEY, '')),
      silenceMs: Math.round(config.redisSilenceSeconds * 1000),
    };
    const link = new RedisLink(address, settings, timeoutMs, access === 'write' ? config.redisWaitReplicas : 0, log);
    const error = await link.prompt.firstTry;
    if (!error) await Promise.all(link.#all.map(({ firstTry }) => firstTry));
    if (!isMisconfigured(error)) return link;
    link.close();
    throw new SetupError(`Redis refuses the database, user or password in REDIS_URL: ${causeOf(error)}`);
  }

  /** Throws `storage-unavailable` unless a write would be acknowledged. */
  async ping(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(unavailable('no answer in time')), this.#timeoutMs);
    });
    try {
      await Promise.race([this.#check(), timeout]);
    } catch (error) {
      throw isRefusal(error, 'storage-full') ? unavailable('it cannot write to its disk') : error;
    } finally {
      clearTimeout(timer);
    }
  }

  close(): void {
    for (const timer of this.#timers) clearInterval(timer);
    for (const connection of [...this.#all, ...this.#listeners]) connection.close();
  }

  async #check(): Promise<void> {
    await Promise.all([...this.#all.map((connection) => connection.check()), this.replicas?.check()]);
  }

  #replace(): void {
    for (const connection of this.#all) connection.replace();
  }
}
