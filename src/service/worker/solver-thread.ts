// The thread in which one clearing or replay runs.
import { parentPort, workerData } from 'node:worker_threads';
import { clear } from '../../auction/clear.js';
import { ClearingError, InputError } from '../../market/errors.js';
import { assemble } from '../session/assemble.js';
import type { Failure } from '../session/record.js';
import type { Assignment, FromSolver, Outcome } from './messages.js';
import { packOutput } from './output.js';
import { replayStored } from './replay.js';
import { readCells } from './steering-cells.js';

function tell(message: FromSolver): void {
  parentPort?.postMessage(message);
}

async function solve({ input, replay, threads }: Assignment, cells: Int32Array): Promise<Outcome> {
  const startedAtMs = performance.now();
  const session = assemble(input);
  if (replay) return { kind: 'replayed', replayed: await replayStored(session, replay, threads) };
  const cleared = await clear(session, {
    startedAtMs,
    threads,
    extraSeconds: () => readCells(cells).extraSeconds,
    publishNow: () => readCells(cells).publishNow,
    onProgress: (progress) => tell({ kind: 'progress', progress }),
  });
  return { kind: 'cleared', output: packOutput(cleared) };
}

/** Any other error is a crash, which the worker tries again. */
function failureOf(error: unknown): Failure {
  if (error instanceof ClearingError) return { code: error.code, message: error.message, conflicts: error.conflicts };
  if (error instanceof InputError) return { code: 'invalid-input', message: error.message, problems: error.problems };
  throw error;
}

try {
  tell(await solve(workerData.assignment, workerData.cells));
} catch (error) {
  tell({ kind: 'failed', failure: failureOf(error) });
}
