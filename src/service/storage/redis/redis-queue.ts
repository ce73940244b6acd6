// The shared queue, on BullMQ. A job carries only an id. A worker that stops renewing its lock loses the job to another.
import { type Job as BullJob, Queue as BullQueue, WaitingError, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { type Consumer, type Job, type JobHandler, jobKeyOf, type Queue } from '../backend.js';
import { COMMAND_TIMEOUT_MS, connectRedis, KEY_PREFIX, promptly, RECONNECT_MS } from './connection.js';

const QUEUE_NAME = 'jobs';
/** One worker's check holds off every other's for this long, whatever their own locks are. */
const LONGEST_STALL_CHECK_MS = 2_000;

interface Settings {
  url: string;
  lockSeconds: number;
  log: Logger;
}

export class RedisQueue implements Queue {
  readonly #settings: Settings;
  readonly #redis: Redis;
  readonly #queue: BullQueue<Job>;

  private constructor(settings: Settings, redis: Redis) {
    this.#settings = settings;
    this.#redis = redis;
    this.#queue = new BullQueue<Job>(QUEUE_NAME, {
      connection: redis,
      prefix: KEY_PREFIX,
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
      // A job that is gone can be added again; the store keeps the history.
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    this.#queue.on('error', (error) => settings.log.debug({ cause: error.message }, 'queue error'));
  }

  static async open(settings: Settings): Promise<RedisQueue> {
    return new RedisQueue(settings, await connectRedis(settings.url, COMMAND_TIMEOUT_MS));
  }

  async add(job: Job): Promise<void> {
    // BullMQ serves jobs without a priority first.
    await promptly(this.#queue.add(job.kind, job, { jobId: jobKeyOf(job), priority: job.kind === 'replay' ? 1 : 0 }));
  }

  consume(handler: JobHandler, concurrency: number): Consumer {
    const { url, lockSeconds, log } = this.#settings;
    const active = new Set<Promise<unknown>>();
    const handle = async (job: BullJob<Job>, token?: string): Promise<void> => {
      const handled = handler(job.data);
      active.add(handled);
      const outcome = await handled;
      active.delete(handled);
      if (outcome === 'done') return;
      await job.moveToWait(token);
      throw new WaitingError();
    };
    const connection = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MS });
    const worker = new Worker<Job>(QUEUE_NAME, handle, {
      connection,
      prefix: KEY_PREFIX,
      concurrency,
      lockDuration: Math.round(lockSeconds * 1000),
      stalledInterval: Math.min(Math.round(lockSeconds * 500), LONGEST_STALL_CHECK_MS),
      // The session's record counts crashes, and decides when to give up.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: RECONNECT_MS,
    });
    worker.on('error', (error) => log.debug({ cause: error.message }, 'queue error'));
    return {
      close: async (): Promise<void> => {
        const closed = worker.close().catch(() => undefined);
        await Promise.all(active);
        // Without Redis the worker cannot sign off; its locks then run out by themselves.
        await promptly(closed).catch(() => undefined);
        connection.disconnect();
      },
    };
  }

  workers(): Promise<number> {
    return promptly(this.#queue.getWorkersCount());
  }

  async close(): Promise<void> {
    await promptly(this.#queue.close()).catch(() => undefined);
    this.#redis.disconnect();
  }
}
