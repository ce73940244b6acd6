// What a pool's threads can run, and what passes between them.
import type { MessagePort } from 'node:worker_threads';
import type { Solver } from '../solver/highs.js';

/** What the thread that runs a procedure has to offer. */
export interface Context {
  solver: Solver;
  /** What the pool was given to share, and whatever procedures keep on this thread between calls. */
  store: Map<string, unknown>;
}

/** Its input and output are structured-cloned when it runs on a worker, so it must leave its input as it is. */
export interface Procedure<Input, Output> {
  moduleUrl: string;
  run(context: Context, input: Input): Output;
}

/** `run` is an export of the module, under its own name. */
export function procedure<Input, Output>(
  moduleUrl: string,
  run: (context: Context, input: Input) => Output,
): Procedure<Input, Output> {
  return { moduleUrl, run };
}

export type Request =
  | { kind: 'share'; key: string; value: unknown }
  | { kind: 'job'; id: number; moduleUrl: string; name: string; input: unknown; claim: Int32Array };

export type Answer = { id: number; output: unknown } | { id: number; error: unknown; bySolver: boolean };

export interface WorkerSetup {
  port: MessagePort;
  /** Cell 0 counts the answers sent; cell k is 1 once worker k can take jobs. */
  signals: Int32Array;
  thread: number;
}

export function sharedCells(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));
}

/** A job is offered to every thread, and belongs to the first that claims it. */
export function claims(claim: Int32Array): boolean {
  return Atomics.compareExchange(claim, 0, 0, 1) === 0;
}
