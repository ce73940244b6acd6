// A worker's right to one attempt at a job. The queue may hand a job out twice, and a paused worker may wake up;
// but only the attempt that the record names can write to it. That is why a session has one result.

import type { Service } from '../service.js';
import { isPending, type Replay, type Run, type SessionRecord } from '../session/record.js';
import { changeSession } from '../session/sessions.js';
import type { Job } from '../storage/backend.js';
import type { Blob } from '../storage/blob.js';

/** What an attempt leaves in the record: in the session's own fields, or in those of its replay. */
export type Ending = Partial<Replay> & Pick<SessionRecord, 'output'>;

function runOf(record: SessionRecord, { kind }: Job): Run | undefined {
  return kind === 'clear' ? record : record.replay;
}

function fieldsFor(record: SessionRecord, { kind }: Job, ending: Ending): Partial<SessionRecord> {
  return kind === 'clear' ? ending : { replay: record.replay && { ...record.replay, ...ending } };
}

export function finished(ending: Ending): Ending {
  return { ...ending, finishedAt: new Date().toISOString() };
}

/** Queues the work again, or gives up on it. */
export function afterCrash(run: Run, maxAttempts: number, cause: string): Ending {
  const crashes = run.crashes + 1;
  if (crashes < maxAttempts) return { status: 'queued', crashes };
  const message = `Gave up after ${crashes} attempts that crashed (MAX_ATTEMPTS). The last: ${cause}`;
  return finished({ status: 'failed', crashes, failure: { code: 'solver-crashed', message } });
}

function takeOver(run: Run, maxAttempts: number): Ending {
  const before = run.status === 'running' ? afterCrash(run, maxAttempts, 'its worker stopped answering') : {};
  if (before.status === 'failed') return before;
  return { ...before, status: 'running', attempts: run.attempts + 1, startedAt: new Date().toISOString() };
}

export class Lease {
  private constructor(
    readonly service: Service,
    readonly job: Job,
    /** As it was when the attempt began. */
    readonly record: SessionRecord,
    readonly run: Run,
  ) {}

  /** Undefined if there is nothing left to do. */
  static async take(service: Service, job: Job): Promise<Lease | undefined> {
    const record = await changeSession(service, job.sessionId, (current) => {
      const run = runOf(current, job);
      return run && isPending(run) ? fieldsFor(current, job, takeOver(run, service.config.maxAttempts)) : undefined;
    });
    const run = runOf(record, job);
    return run?.status === 'running' ? new Lease(service, job, record, run) : undefined;
  }

  isHeldIn(record: SessionRecord): boolean {
    const run = runOf(record, this.job);
    return run?.status === 'running' && run.attempts === this.run.attempts;
  }

  /** False, and nothing is written, if the session was cancelled or taken over meanwhile. */
  async end(ending: Ending, blobs: Blob[] = []): Promise<boolean> {
    let held = false;
    const change = (record: SessionRecord): Partial<SessionRecord> | undefined => {
      held = this.isHeldIn(record);
      return held ? fieldsFor(record, this.job, ending) : undefined;
    };
    await changeSession(this.service, this.job.sessionId, change, blobs);
    return held;
  }
}
