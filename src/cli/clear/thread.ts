// The thread in which `clear` solves. It loads the clearing while the main thread reads the session.
import { parentPort } from 'node:worker_threads';
import { loadSolver } from '../../solver/highs.js';
import { describeFailure, statusOf } from '../failure.js';
import { blaming } from '../input.js';
import { parseSession } from '../session-text.js';
import { summarise } from '../summary.js';
import type { Assignment, FromThread, Outcome } from './messages.js';

// HiGHS is compiled on other threads, while this one loads the clearing.
const [{ clear }] = await Promise.all([import('../../auction/clear.js'), loadSolver()]);

function tell(message: FromThread): void {
  parentPort?.postMessage(message);
}

async function solve({
  path,
  text,
  options,
  wantsSummary,
  startedAtSeconds = 0,
  publishNow,
}: Assignment): Promise<Outcome> {
  const { result, resultJson, audit } = await blaming(path, () =>
    clear(parseSession(text), {
      ...options,
      // The budget counts from the start of the process, so loading and parsing are inside it.
      startedAtMs: performance.now() - 1000 * (process.uptime() - startedAtSeconds),
      publishNow: () => Atomics.load(publishNow, 0) === 1,
      onProgress: (progress) => tell({ kind: 'progress', progress }),
    }),
  );
  const summary = wantsSummary ? summarise(result, audit) : undefined;
  return { kind: 'cleared', resultJson, auditJson: `${JSON.stringify(audit)}\n`, summary };
}

parentPort?.once('message', (assignment: Assignment) => {
  solve(assignment).then(tell, (error: unknown) =>
    tell({ kind: 'failed', description: describeFailure(error), status: statusOf(error) }),
  );
});
