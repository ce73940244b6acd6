// Takes jobs from the queue, and writes down how each attempt ended.
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRefusal } from '../errors.js';
import type { Service } from '../service.js';
import type { Consumer, Job } from '../storage/backend.js';
import type { Blob } from '../storage/blob.js';
import { afterCrash, type Ending, finished, Lease } from './lease.js';
import type { Outcome, PackedOutput } from './messages.js';
import { type Interruption, isStillBeingSolved, supervise } from './supervise.js';

const RETRY_MS = 500;

export function completion({ result, audit, artefacts }: PackedOutput): { ending: Ending; blobs: Blob[] } {
  const names = Object.fromEntries(Object.entries(artefacts).map(([name, blob]) => [name, blob.sha256]));
  const output = { result: result.sha256, audit: audit.sha256, artefacts: names };
  return { ending: finished({ status: 'completed', output }), blobs: [result, audit, ...Object.values(artefacts)] };
}

function endingOf(lease: Lease, outcome: Outcome | Interruption): { ending: Ending; blobs?: Blob[] } {
  switch (outcome.kind) {
    case 'cleared':
      return completion(outcome.output);
    case 'replayed':
      return { ending: finished({ status: 'completed', ...outcome.replayed }) };
    case 'failed':
      return { ending: finished({ status: 'failed', failure: outcome.failure }) };
    case 'crashed': {
      const cause = outcome.detail ? `${outcome.cause}. ${outcome.detail}` : outcome.cause;
      return { ending: afterCrash(lease.run, lease.service.config.maxAttempts, cause) };
    }
    default:
      return { ending: { status: 'queued' } };
  }
}

/** Waits out an outage of the store, so that it costs neither an attempt nor a finished result. */
async function patiently<T>(work: () => Promise<T>, giveUp: AbortSignal): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!isRefusal(error, 'storage-unavailable') || giveUp.aborted) throw error;
      await sleep(RETRY_MS);
    }
  }
}

async function attempt(lease: Lease, handBack: AbortSignal): Promise<'done' | 'again'> {
  const outcome = await patiently(() => supervise(lease, handBack), handBack);
  let { ending, blobs } = endingOf(lease, outcome);
  const held = await patiently(() => lease.end(ending, blobs), handBack).catch((error: unknown) => {
    if (!isRefusal(error, 'storage-full') || !blobs) throw error;
    const message = `The result could not be stored. ${error.message} Make room, then re-run the session.`;
    ending = finished({ status: 'failed', failure: { code: 'storage-full', message } });
    return patiently(() => lease.end(ending), handBack);
  });

  const { log } = lease.service;
  const facts = { ...lease.job, attempt: lease.run.attempts };
  if (!held) log.info(facts, 'attempt dropped: the session was cancelled or taken over');
  else if (outcome.kind === 'crashed')
    log.error({ ...facts, cause: outcome.cause, status: ending.status }, 'solver crashed');
  else
    log[ending.failure ? 'error' : 'info'](
      { ...facts, status: ending.status, failure: ending.failure?.code },
      'attempt ended',
    );
  if (outcome.kind === 'cleared' && outcome.output.artefactError) {
    log.error({ ...facts, cause: outcome.output.artefactError }, 'could not derive artefacts from the result');
  }
  return held && ending.status === 'queued' ? 'again' : 'done';
}

/** Closing lets running jobs finish for `drainSeconds`, and then hands them back to the queue. */
export function startWorker(service: Service): Consumer {
  const { queue, config, log } = service;
  const handBack = new AbortController();
  setMaxListeners(config.concurrency + 1, handBack.signal);
  let closing = false;

  const handle = async (job: Job): Promise<'done' | 'again'> => {
    if (closing) return 'again';
    try {
      if (await isStillBeingSolved(service, job)) return 'done';
      const lease = await Lease.take(service, job);
      return lease ? await attempt(lease, handBack.signal) : 'done';
    } catch (error) {
      if (isRefusal(error, 'not-found')) return 'done';
      log.error({ ...job, err: error }, 'could not work on the job; it goes back to the queue');
      await sleep(RETRY_MS);
      return 'again';
    }
  };

  const consumer = queue.consume(handle, config.concurrency);
  return {
    close: async (): Promise<void> => {
      closing = true;
      const timer = setTimeout(() => handBack.abort(), config.drainSeconds * 1000);
      await consumer.close();
      clearTimeout(timer);
    },
  };
}
