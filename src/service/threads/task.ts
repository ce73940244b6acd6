// A task is an exported function that another thread finds by its module's address and its name.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { InputError, type Problem } from '../../market/errors.js';
import { type RefusalCode, ServiceError } from '../errors.js';

export type Callable = (...args: never[]) => unknown;

export interface Task<F extends Callable> {
  module: string;
  name: string;
  /** Never set: it carries the function's type to the caller. */
  signature?: F;
}

/** Names a function that the module at `moduleUrl` exports: `task(import.meta.url, readBook)`. */
export function task<F extends Callable>(moduleUrl: string, exported: F): Task<F> {
  return { module: moduleUrl, name: exported.name };
}

export async function loadTask<F extends Callable>({ module, name }: Task<F>): Promise<F> {
  return (await import(module))[name];
}

/** An error loses its class between threads, so refusals travel as values. */
export type Answer =
  { value: unknown } | { invalid: Problem[] } | { refused: RefusalCode; message: string; problems: Problem[] };

export interface Call {
  task: Task<Callable>;
  args: unknown[];
}

/** What a pool's thread runs. */
export async function answer(call: Call): Promise<Answer> {
  try {
    return { value: await (await loadTask(call.task))(...(call.args as never[])) };
  } catch (error) {
    if (error instanceof InputError) return { invalid: error.problems };
    if (error instanceof ServiceError) return { refused: error.code, message: error.message, problems: error.problems };
    throw error;
  }
}

/** V8 would let the garbage of several large bodies pile up first, and keep it while the thread is idle. */
export async function answerAndCollect(call: Call): Promise<Answer> {
  try {
    return await answer(call);
  } finally {
    call.args = [];
    collectGarbage();
  }
}

let gc: (() => void) | undefined;

function collectGarbage(): void {
  if (!gc) setFlagsFromString('--expose-gc');
  gc ??= runInNewContext('gc') as () => void;
  gc();
}
