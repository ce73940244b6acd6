// Runs the solver for one attempt: passes the operator's wishes down to it and its progress up.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Service } from '../service.js';
import { outputOf, readBlob, readInput } from '../session/documents.js';
import { extraSecondsOf, type SessionRecord } from '../session/record.js';
import type { Job } from '../storage/backend.js';
import type { Blob } from '../storage/blob.js';
import type { Lease } from './lease.js';
import type { Outcome, Steering } from './messages.js';
import { SolverHandle } from './solver-handle.js';

const HEARTBEAT_MS = 200;
const SIGN_OF_LIFE_MS = 1_500;
/** The solver reads the clock only between steps. This long after its last deadline, it is taken to hang. */
const OVERRUN_SECONDS = 300;

export type Interruption = { kind: 'lost' } | { kind: 'handed-back' };

function steeringOf(record: SessionRecord): Steering {
  return { extraSeconds: extraSecondsOf(record), publishNow: record.publishNow };
}

function allowedSeconds({ job, service }: Lease, record: SessionRecord): number {
  const { timeLimitSeconds, extensionSeconds } = record.input.options;
  // A replay runs its steps however long they take, perhaps on a slower machine.
  if (job.kind === 'replay') return 4 * service.config.limits.timeLimitSeconds + OVERRUN_SECONDS;
  return timeLimitSeconds + extraSecondsOf(record) + extensionSeconds + OVERRUN_SECONDS;
}

async function watch(lease: Lease, solver: SolverHandle, signal: AbortSignal): Promise<Outcome | Interruption> {
  const { store } = lease.service;
  const startedAtMs = performance.now();
  let { record } = lease;
  for (;;) {
    await sleep(HEARTBEAT_MS, undefined, { signal }).catch(() => undefined);
    if (signal.aborted) return { kind: 'handed-back' };
    // The solver works on while the store is away.
    const latest = await store.get(record.id).catch(() => record);
    if (!latest || !lease.isHeldIn(latest)) return { kind: 'lost' };
    if (latest.revision !== record.revision) solver.steer(steeringOf(latest));
    record = latest;
    const progress = solver.progress();
    if (progress) await store.setProgress(record.id, lease.run.attempts, progress).catch(() => undefined);
    if (performance.now() - startedAtMs > allowedSeconds(lease, record) * 1000) {
      return { kind: 'crashed', cause: `the solver was still running ${OVERRUN_SECONDS} s after its time was up` };
    }
  }
}

/**
 * Locks run out while Redis is away, though their holders are well. Such a solve shows by its moving progress, and is
 * left alone; the sweeper keeps offering the job, in case its worker dies after all.
 */
export async function isStillBeingSolved({ store }: Service, { kind, sessionId }: Job): Promise<boolean> {
  const record = kind === 'clear' ? await store.get(sessionId) : undefined;
  if (record?.status !== 'running') return false;
  const before = await store.progress(sessionId, record.attempts);
  if (!before) return false;
  await sleep(SIGN_OF_LIFE_MS);
  return (await store.progress(sessionId, record.attempts))?.elapsedSeconds !== before.elapsedSeconds;
}

export async function supervise(lease: Lease, handBack: AbortSignal): Promise<Outcome | Interruption> {
  const { service, job, record } = lease;
  // Past the cache: a worker reads each input once, and its memory should stay flat.
  const source = { store: service.store };
  const input = await readInput(source, record);
  const output = (name: 'audit' | 'result'): Promise<Blob> => readBlob(source, record, outputOf(record)[name]);
  const replay = job.kind === 'replay' ? { audit: await output('audit'), result: await output('result') } : undefined;
  if (handBack.aborted) return { kind: 'handed-back' };

  const { solverHeapMb: heapMb, solverThreads: threads } = service.config;
  const solver = new SolverHandle({ input, replay, heapMb, threads }, steeringOf(record));
  service.log.info({ ...job, attempt: lease.run.attempts, solverPid: solver.pid, threads }, 'solver started');
  const over = new AbortController();
  const stop = (): void => over.abort();
  handBack.addEventListener('abort', stop);
  try {
    return await Promise.race([solver.outcome, watch(lease, solver, over.signal)]);
  } finally {
    handBack.removeEventListener('abort', stop);
    stop();
    solver.kill();
  }
}
