// Waiting for replicas, so that a failover loses nothing that anyone was told.
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { ServiceError } from '../../errors.js';
import type { Command, Connection } from './connection.js';
import { HEARTBEAT_KEY } from './keys.js';

// WAIT covers what went before its own connection's last write, so there has to be one, even at maxmemory.
const TOUCH = `#!lua flags=allow-oom
return redis.call('INCR', KEYS[1])`;

export class Replicas {
  /** WAIT holds up its connection, so small writes get their own, away from the reads. */
  readonly connection: Connection;
  readonly #wanted: number;
  readonly #waitMs: number;
  readonly #log: Logger;
  #areMissing = false;
  #checking: Promise<void> | undefined;

  constructor(connection: Connection, wanted: number, waitMs: number, log: Logger) {
    this.connection = connection;
    this.#wanted = wanted;
    this.#waitMs = waitMs;
    this.#log = log;
  }

  get areMissing(): boolean {
    return this.#areMissing;
  }

  /** Refuses without starting while replicas are known to be missing, so that few writes are left in doubt. */
  async run<T>(connection: Connection, command: Command<T>): Promise<T> {
    this.#requirePresent();
    return connection.run((redis) => {
      this.#requirePresent();
      return command(redis);
    });
  }

  /** Resolves when the replicas hold this client's last write. */
  async holdWritten(redis: Redis): Promise<void> {
    const found = await redis.wait(this.#wanted, this.#waitMs);
    const missing = found < this.#wanted;
    if (missing !== this.#areMissing) {
      const facts = { found, wanted: this.#wanted };
      if (missing) this.#log.error(facts, 'too few Redis replicas confirm writes; refusing them');
      else this.#log.info(facts, 'Redis replicas confirm writes again');
    }
    this.#areMissing = missing;
    if (missing) throw this.#refusal('A change may or may not have been made; send it again');
  }

  /** Resolves when the replicas hold everything that this client has read. */
  async holdRead(redis: Redis): Promise<void> {
    await redis.eval(TOUCH, 1, HEARTBEAT_KEY);
    await this.holdWritten(redis);
  }

  check(): Promise<void> {
    this.#checking ??= this.connection
      .run((redis) => this.holdRead(redis))
      .finally(() => {
        this.#checking = undefined;
      });
    return this.#checking;
  }

  #requirePresent(): void {
    if (this.#areMissing) throw this.#refusal('Try again shortly');
  }

  #refusal(advice: string): ServiceError {
    const cause = `Fewer than ${this.#wanted} Redis replicas confirm writes (REDIS_WAIT_REPLICAS)`;
    return new ServiceError('storage-unavailable', `${cause}. ${advice}.`);
  }
}
