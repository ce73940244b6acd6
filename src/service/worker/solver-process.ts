// The process that a worker starts for each job. Whatever the solver does to it, even running out of memory,
// leaves the worker standing. The solver gets a thread, so that this one stays free to listen.
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { systemCode } from '../errors.js';
import type { Assignment, FromSolver, ToSolver } from './messages.js';
import { createCells, writeCells } from './steering-cells.js';

const STACK_MB = 16;
const cells = createCells();

function tellWorker(message: FromSolver): void {
  process.send?.(message);
}

function startThread(assignment: Assignment): void {
  const thread = new Worker(new URL('./solver-thread.js', import.meta.url), {
    workerData: { assignment, cells },
    resourceLimits: { maxOldGenerationSizeMb: assignment.heapMb, stackSizeMb: STACK_MB },
  });
  thread.on('message', tellWorker);
  thread.on('error', (error: Error) => {
    const outOfMemory = systemCode(error) === 'ERR_WORKER_OUT_OF_MEMORY';
    const cause = outOfMemory ? `out of memory at SOLVER_HEAP_MB=${assignment.heapMb}` : `an unexpected ${error.name}`;
    tellWorker({ kind: 'crashed', cause, detail: outOfMemory ? undefined : error.stack });
  });
  // The worker heeds only the first outcome, so this one counts only if there was no other.
  thread.on('exit', () => tellWorker({ kind: 'crashed', cause: 'the solver ended without an answer' }));
}

// As in the command: V8 would optimise parts of HiGHS that a small day barely uses.
setFlagsFromString('--wasm-tiering-budget=20000000');
process.on('message', ({ steering, assignment }: ToSolver) => {
  writeCells(cells, steering);
  if (assignment) startThread(assignment);
});
// An orphan would burn a core for nobody. A normal exit would wait for the solver's thread.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
// Terminals and init systems signal the whole process group; it is the worker that decides what happens then.
process.on('SIGINT', () => undefined);
process.on('SIGTERM', () => undefined);
