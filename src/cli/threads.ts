// The flag, and the variable behind it, that say how many threads a run may use.
import { quote } from '../market/pointer.js';
import { UsageError } from './command.js';

export const THREADS_FLAG = { threads: { type: 'string' } } as const;

export const THREADS_HELP = '  --threads N      search on N threads (default: SOLVER_THREADS, or the cores available)';

/** Undefined leaves the choice to the library. */
export function readThreads(values: { threads?: string }): number | undefined {
  const source = values.threads === undefined ? 'SOLVER_THREADS' : '--threads';
  const text = values.threads ?? (process.env.SOLVER_THREADS?.trim() || undefined);
  if (text === undefined) return undefined;
  const threads = Number(text);
  if (Number.isSafeInteger(threads) && threads >= 1) return threads;
  throw new UsageError(`${source} ${quote(text)} is not allowed; expected a whole number, 1 or more`);
}
