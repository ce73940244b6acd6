// A pool's worker thread: it takes requests in the order sent, with an instance of HiGHS of its own.
import { workerData } from 'node:worker_threads';
import { loadSolver, SolverFailure } from '../solver/highs.js';
import { type Answer, type Context, claims, type Request, type WorkerSetup } from './procedure.js';

const { port, signals, thread }: WorkerSetup = workerData;
const context: Context = { solver: await loadSolver(), store: new Map() };

function send(answer: Answer): void {
  port.postMessage(answer);
  Atomics.add(signals, 0, 1);
  Atomics.notify(signals, 0);
}

async function serve(request: Request): Promise<void> {
  if (request.kind === 'share') {
    context.store.set(request.key, request.value);
    return;
  }
  const { id, moduleUrl, name, input, claim } = request;
  const exported: Record<string, (context: Context, input: unknown) => unknown> = await import(moduleUrl);
  if (!claims(claim)) return;
  try {
    send({ id, output: exported[name](context, input) });
  } catch (error) {
    send({ id, error, bySolver: error instanceof SolverFailure });
  }
}

let queue: Promise<void> = Promise.resolve();
port.on('message', (request: Request) => {
  queue = queue.then(() => serve(request));
});
Atomics.store(signals, thread, 1);
