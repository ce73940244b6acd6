import { threadId } from 'node:worker_threads';
import { SolverFailure } from '../../dist/solver/highs.js';
import { procedure } from '../../dist/threads/procedure.js';

export function scale({ store }, x) {
  return store.get('factor') * x;
}

export function append({ store }, [lane, x]) {
  store.set(lane, [...(store.get(lane) ?? []), x]);
  return store.get(lane);
}

/** Returns only once `cells[0]` threads are inside it at the same time. */
export function meet(_, cells) {
  Atomics.add(cells, 1, 1);
  while (Atomics.load(cells, 1) < cells[0]) Atomics.wait(cells, 2, 0, 5);
  if (cells[3]) throw new SolverFailure('no answer');
  return threadId;
}

export function spin({ solver }) {
  for (;;) solver.watcher.checkpoint();
}

export const [SCALE, APPEND, MEET, SPIN] = [scale, append, meet, spin].map((run) => procedure(import.meta.url, run));
