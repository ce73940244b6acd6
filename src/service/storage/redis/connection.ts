// One connection, which is used only while it leads to a Redis that takes writes, and is replaced when it does not.
import { EventEmitter } from 'node:events';
import { Redis } from 'ioredis';
import { Turns } from '../turns.js';
import { type ClientOptions, RECONNECT_MS } from './options.js';
import { isDeposed, isFull, isReply, refusalOf, unavailable } from './refusals.js';

export type Command<T> = (redis: Redis) => Promise<T>;

export interface ConnectionSettings {
  url: string;
  options: ClientOptions;
  /** Succeeds if the server is fit for use. */
  probe: Command<unknown>;
  silenceMs: number;
  /**
   * With it, commands overlap and each has this long. Without it they take turns, and each may last as long as its
   * bytes keep moving.
   */
  commandTimeoutMs?: number;
}

interface Events {
  up: [];
  down: [];
  fault: [error: unknown];
}

function ignore(): void {}

export class Connection extends EventEmitter<Events> {
  readonly redis: Redis;
  /** Resolves after the first try, to its error if it failed. */
  readonly firstTry: Promise<unknown>;
  readonly #probe: Command<unknown>;
  readonly #turns: Turns | undefined;
  #isUp = false;
  #isClosed = false;
  #waiting = 0;
  #probing: Promise<unknown> | undefined;

  constructor({ url, options, probe, silenceMs, commandTimeoutMs }: ConnectionSettings) {
    super();
    this.#probe = probe;
    this.firstTry = new Promise((resolve) => this.once('up', () => resolve(undefined)).once('fault', resolve));
    if (commandTimeoutMs === undefined) {
      this.#turns = new Turns();
      this.redis = new Redis(url, options);
      // ioredis's socketTimeout counts only what is read, and would cut a long upload. Node's counts what is sent too.
      this.redis.on('connect', () => {
        const { stream } = this.redis;
        stream.setTimeout(silenceMs, () => stream.destroy(new Error(`nothing sent or received in ${silenceMs} ms`)));
      });
    } else {
      this.redis = new Redis(url, { ...options, commandTimeout: commandTimeoutMs, socketTimeout: silenceMs });
    }
    this.#follow();
  }

  get isUp(): boolean {
    return this.#isUp;
  }

  /** Throws ServiceError. The commands of one call go to one server: no reconnection fits between two of them. */
  async run<T>(command: Command<T>): Promise<T> {
    if (!this.#turns) return this.#send(command);
    this.#waiting++;
    try {
      return await this.#turns.take('', () => this.#send(command));
    } finally {
      this.#waiting--;
    }
  }

  /** Throws unless the connection can be used. It does not wait behind a transfer. */
  async check(): Promise<void> {
    if (this.#isUp && this.#waiting > 0 && !this.#probing) return;
    this.#probing ??= this.run(this.#probe).finally(() => {
      this.#probing = undefined;
    });
    await this.#probing;
  }

  /** Drops the socket, if it is in use. ioredis then looks the address up again. */
  replace(): void {
    if (!this.#isUp) return;
    this.#isUp = false;
    this.redis.stream.destroy();
    this.emit('down');
  }

  close(): void {
    this.#isClosed = true;
    this.#isUp = false;
    this.#absorbErrors();
    this.redis.disconnect();
  }

  #follow(): void {
    const { redis } = this;
    redis.on('ready', () => void this.#admit());
    redis.on('error', (error: Error) => {
      this.#absorbErrors();
      // After a failed SELECT, ioredis would carry on in database 0.
      if (redis.status === 'connect') redis.stream.destroy();
      this.#report(error);
    });
    redis.on('sentinelError', ({ message }: Error) => {
      if (/reply: null$/.test(message)) this.#report(new Error(`Sentinel knows no primary "${redis.options.name}"`));
    });
    redis.on('close', () => {
      this.#report(new Error('the connection was closed'));
      this.replace();
    });
    // ioredis gives up for good if it cannot even begin to connect.
    redis.on('end', () => {
      setTimeout(() => this.#isClosed || redis.connect().catch(() => undefined), RECONNECT_MS).unref();
    });
  }

  async #admit(): Promise<void> {
    const { stream } = this.redis;
    try {
      await this.#probe(this.redis);
    } catch (error) {
      // With its disk full, Redis can still be read.
      if (!isFull(error)) {
        if (!stream.destroyed) this.#report(error);
        stream.destroy();
      }
    }
    if (stream.destroyed || this.#isClosed) return;
    this.#isUp = true;
    this.emit('up');
  }

  async #send<T>(command: Command<T>): Promise<T> {
    if (!this.#isUp) throw unavailable('not connected to a primary');
    try {
      return await command(this.redis);
    } catch (error) {
      if (isReply(error) && !isFull(error)) this.#report(error);
      if (isDeposed(error)) this.replace();
      throw refusalOf(error);
    }
  }

  /** ioredis listens for a socket's first error only. A TLS socket can have a second, which would end the process. */
  #absorbErrors(): void {
    this.redis.stream?.off('error', ignore).on('error', ignore);
  }

  #report(error: unknown): void {
    if (!this.#isClosed) this.emit('fault', error);
  }
}
