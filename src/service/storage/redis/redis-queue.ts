// The shared queue, on BullMQ. A job carries only an id. A worker that stops renewing its lock loses the job to another.
import { createRequire } from 'node:module';
import type * as BullMq from 'bullmq';
import type { Logger } from 'pino';
import { type Consumer, type Job, type JobHandler, jobKeyOf, type Queue } from '../backend.js';
import type { Connection } from './connection.js';
import { KEY_PREFIX } from './keys.js';
import { countWorkers } from './presence.js';
import { RedisConsumer } from './redis-consumer.js';

// Importing it takes twice as long, since Node first reads all its modules for the names that they export.
const bullMq: typeof BullMq = createRequire(import.meta.url)('bullmq');

const QUEUE_NAME = 'jobs';
/** One worker's check holds off every other's for this long, whatever their own locks are. */
const LONGEST_STALL_CHECK_MS = 2_000;

export class RedisQueue implements Queue {
  readonly #connection: Connection;
  readonly #lockMs: number;
  readonly #log: Logger;
  readonly #options: Pick<BullMq.QueueOptions, 'connection' | 'prefix' | 'skipVersionCheck'>;
  readonly #queue: BullMq.Queue<Job>;

  constructor(connection: Connection, lockSeconds: number, log: Logger) {
    this.#connection = connection;
    this.#lockMs = Math.round(lockSeconds * 1000);
    this.#log = log;
    // The version check needs INFO, which a user may well be denied.
    this.#options = { connection: connection.redis, prefix: KEY_PREFIX, skipVersionCheck: true };
    this.#queue = new bullMq.Queue<Job>(QUEUE_NAME, {
      ...this.#options,
      streams: { events: { maxLen: 100 } },
      // A job that is gone can be added again; the store keeps the history.
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    // These are the connection's errors, which are logged where it is watched.
    this.#queue.on('error', () => undefined);
  }

  async add(job: Job): Promise<void> {
    // BullMQ serves jobs without a priority first.
    const options = { jobId: jobKeyOf(job), priority: job.kind === 'replay' ? 1 : 0 };
    await this.#connection.run(() => this.#queue.add(job.kind, job, options));
  }

  consume(handler: JobHandler, concurrency: number): Consumer {
    const lockMs = this.#lockMs;
    const stallCheckMs = Math.min(Math.round(lockMs / 2), LONGEST_STALL_CHECK_MS);
    const options = {
      ...this.#options,
      lockDuration: lockMs,
      stalledInterval: stallCheckMs,
      // The session's record counts crashes, and decides when to give up.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    };
    // Made this way, the worker opens no connection of its own.
    const worker = new bullMq.Worker<Job>(QUEUE_NAME, null, options, (name, given) =>
      bullMq.createRedisBackend(name, given),
    );
    worker.on('error', () => undefined);
    const connection = this.#connection;
    return new RedisConsumer({ worker, connection, handler, concurrency, lockMs, stallCheckMs, log: this.#log });
  }

  workers(): Promise<number> {
    return this.#connection.run(countWorkers);
  }

  close(): Promise<void> {
    return this.#queue.close();
  }
}
