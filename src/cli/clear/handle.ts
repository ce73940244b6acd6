// The main thread's hold on the thread that clears. A clearing blocks its thread, and signals reach only this one.
import { Worker } from 'node:worker_threads';
import type { Progress } from '../../auction/control.js';
import type { Assignment, FromThread, Outcome } from './messages.js';

const STACK_MB = 16;
/** Three times the default, which spares a large day a third of its garbage collection. */
const YOUNG_GENERATION_MB = 144;

export class ClearingThread {
  private readonly worker: Worker;
  private readonly cell: Int32Array = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  /** An Error if the thread ended without an answer. It never rejects, as nobody may be waiting yet. */
  private readonly ending: Promise<Outcome | Error>;

  constructor(onProgress: (progress: Progress) => void) {
    this.worker = new Worker(new URL('./thread.js', import.meta.url), {
      resourceLimits: { stackSizeMb: STACK_MB, maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    });
    this.ending = new Promise((resolve) => {
      this.worker.on('message', (message: FromThread) => {
        if (message.kind === 'progress') onProgress(message.progress);
        else resolve(message);
      });
      this.worker.on('error', resolve);
      this.worker.on('exit', () => resolve(new Error('The clearing ended without an answer')));
    });
  }

  start(assignment: Omit<Assignment, 'publishNow'>): void {
    this.worker.postMessage({ ...assignment, publishNow: this.cell });
  }

  async outcome(): Promise<Outcome> {
    const ending = await this.ending;
    if (ending instanceof Error) throw ending;
    return ending;
  }

  publishNow(): void {
    Atomics.store(this.cell, 0, 1);
  }

  close(): void {
    void this.worker.terminate();
  }
}
