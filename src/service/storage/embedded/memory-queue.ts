// The queue of a lone `serve`. It need not survive a restart: the sweeper refills it from the store.
import { type Consumer, type Job, type JobHandler, jobKeyOf, type Queue } from '../backend.js';

export class MemoryQueue implements Queue {
  readonly #waiting = new Map<string, Job>();
  readonly #active = new Map<string, Promise<void>>();
  #consumer: { handler: JobHandler; concurrency: number } | undefined;

  async add(job: Job): Promise<void> {
    const key = jobKeyOf(job);
    if (!this.#active.has(key)) this.#waiting.set(key, job);
    this.#dispatch();
  }

  consume(handler: JobHandler, concurrency: number): Consumer {
    this.#consumer = { handler, concurrency };
    this.#dispatch();
    return { close: (): Promise<void> => this.close() };
  }

  async workers(): Promise<number> {
    return this.#consumer ? 1 : 0;
  }

  async close(): Promise<void> {
    this.#consumer = undefined;
    await Promise.all(this.#active.values());
  }

  #dispatch(): void {
    while (this.#consumer && this.#active.size < this.#consumer.concurrency && this.#waiting.size > 0) {
      const jobs = [...this.#waiting.values()];
      const job = jobs.find(({ kind }) => kind === 'clear') ?? jobs[0];
      const key = jobKeyOf(job);
      this.#waiting.delete(key);
      // A tick later, so that the job counts as active before its handler can add anything.
      const handled = Promise.resolve(job)
        .then(this.#consumer.handler)
        .then((outcome) => {
          this.#active.delete(key);
          if (outcome === 'again') this.#waiting.set(key, job);
          this.#dispatch();
        });
      this.#active.set(key, handled);
    }
  }
}
