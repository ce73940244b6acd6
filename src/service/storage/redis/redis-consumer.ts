// Takes jobs by BullMQ's manual interface. BullMQ's own loop needs a blocking connection that cannot be probed, and
// tries again without a pause when Redis refuses a command. Here every step may fail: a job that is left behind loses
// its lock, and is handed out again.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job as BullJob, Worker } from 'bullmq';
import type { Logger } from 'pino';
import { messageOf } from '../../errors.js';
import type { Consumer, Job, JobHandler } from '../backend.js';
import type { Command, Connection } from './connection.js';
import { announceWorker, withdrawWorker } from './presence.js';

const POLL_MS = 100;
const RENEWALS_PER_LOCK = 3;

interface Parts {
  worker: Worker<Job>;
  connection: Connection;
  handler: JobHandler;
  concurrency: number;
  lockMs: number;
  stallCheckMs: number;
  log: Logger;
}

export class RedisConsumer implements Consumer {
  readonly #parts: Parts;
  readonly #active = new Set<Promise<void>>();
  readonly #timers: NodeJS.Timeout[];
  readonly #taking: Promise<void>;
  #isClosing = false;

  constructor(parts: Parts) {
    const { worker, connection, lockMs, stallCheckMs } = parts;
    this.#parts = parts;
    connection.on('up', this.#announce);
    this.#announce();
    this.#timers = [
      setInterval(this.#announce, lockMs / RENEWALS_PER_LOCK),
      // More often than Redis lets the check run, or every other one would come a moment too early.
      setInterval(() => this.#try(() => worker.getBackend().moveStalledJobsToWait()), stallCheckMs / 4),
    ];
    this.#taking = this.#take();
  }

  async close(): Promise<void> {
    const { worker, connection } = this.#parts;
    this.#isClosing = true;
    await this.#taking;
    await Promise.all(this.#active);
    for (const timer of this.#timers) clearInterval(timer);
    connection.off('up', this.#announce);
    await this.#try((redis) => withdrawWorker(redis, worker.id));
    await worker.close();
  }

  readonly #announce = (): void => {
    const { worker, lockMs } = this.#parts;
    void this.#try((redis) => announceWorker(redis, worker.id, lockMs));
  };

  async #take(): Promise<void> {
    const { worker, concurrency } = this.#parts;
    while (!this.#isClosing) {
      const token = randomUUID();
      const job = await this.#try(() => worker.getNextJob(token, { block: false }));
      if (!job) {
        await sleep(POLL_MS);
        continue;
      }
      const handled: Promise<void> = this.#handle(job, token).finally(() => this.#active.delete(handled));
      this.#active.add(handled);
      if (this.#active.size >= concurrency) await Promise.race(this.#active);
    }
  }

  async #handle(job: BullJob<Job>, token: string): Promise<void> {
    const { handler, lockMs } = this.#parts;
    const renewal = setInterval(() => this.#try(() => job.extendLock(token, lockMs)), lockMs / RENEWALS_PER_LOCK);
    const outcome = await handler(job.data);
    clearInterval(renewal);
    await this.#try<unknown>(() =>
      outcome === 'done' ? job.moveToCompleted(null, token, false) : job.moveToWait(token),
    );
  }

  async #try<T>(command: Command<T>): Promise<T | undefined> {
    const { connection, log } = this.#parts;
    if (!connection.isUp) return undefined;
    return connection.run(command).catch((error: unknown) => {
      log.debug({ cause: messageOf(error) }, 'queue error');
      return undefined;
    });
  }
}
