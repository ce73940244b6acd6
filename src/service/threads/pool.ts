// Threads for the work that would hold up the event loop: parsing, validating, compressing, reporting.

import { Piscina } from 'piscina';
import { InputError } from '../../market/errors.js';
import { ServiceError, systemCode } from '../errors.js';
import { Turns } from '../storage/turns.js';
import { memoryToMove } from './movable.js';
import type { Answer, Call, Callable, Task } from './task.js';

const THREADS = 2;
const MAX_WAITING_PER_PARTY = 1_000;
const HEAP_MB = 4_096;
/** An idle thread ends, which gives back the memory of a large session. */
const IDLE_MS = 60_000;

export class Pool {
  readonly #threads = new Piscina<Call, Answer>({
    filename: new URL('./task.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: THREADS,
    idleTimeout: IDLE_MS,
    atomics: 'disabled',
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });

  readonly #turns = new Turns();
  readonly #waiting = new Map<string, number>();

  /** `handler` is the export of task.ts that the threads run. */
  constructor(private readonly handler: 'answer' | 'answerAndCollect' = 'answer') {}

  /** Work that uses the threads. A party has one piece under way at a time, so it cannot fill them or their queue. */
  async inTurn<T>(party: string, work: () => Promise<T>): Promise<T> {
    const waiting = this.#waiting.get(party) ?? 0;
    if (waiting >= MAX_WAITING_PER_PARTY) {
      throw new ServiceError('busy', `${waiting} of your requests are waiting to be worked on; try again shortly.`);
    }
    this.#waiting.set(party, waiting + 1);
    try {
      return await this.#turns.take(party, work);
    } finally {
      this.#waiting.set(party, (this.#waiting.get(party) ?? 1) - 1);
    }
  }

  /** Arguments and result are copied between threads, so they are plain data. */
  run<F extends Callable>(task: Task<F>, ...args: Parameters<F>): Promise<Awaited<ReturnType<F>>> {
    return this.#run(task, args, []);
  }

  /** Like `run`, for a task whose first argument is a body that the caller gives up: one from a `Room` is moved, not copied. */
  consume<F extends (body: Uint8Array, ...rest: never[]) => unknown>(
    task: Task<F>,
    ...args: Parameters<F>
  ): Promise<Awaited<ReturnType<F>>> {
    return this.#run(task, args, memoryToMove(args[0]));
  }

  async #run<F extends Callable>(
    task: Task<F>,
    args: Parameters<F>,
    transferList: ArrayBuffer[],
  ): Promise<Awaited<ReturnType<F>>> {
    const answer = await this.#threads
      .run({ task, args }, { name: this.handler, transferList })
      .catch((error: unknown) => {
        if (systemCode(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
        throw new ServiceError('too-large', `This request needs more than the ${HEAP_MB} MB that one may use.`);
      });
    if ('invalid' in answer) throw new InputError(answer.invalid);
    if ('refused' in answer) throw new ServiceError(answer.refused, answer.message, answer.problems);
    return answer.value as Awaited<ReturnType<F>>;
  }

  close(): Promise<void> {
    return this.#threads.destroy();
  }
}
