// What an operator can ask of a session once it is under way. Each is a note in the record, which the worker follows.
import { InputError } from '../../market/errors.js';
import { allowed } from '../config.js';
import type { Service } from '../service.js';
import { sha256Of } from '../storage/blob.js';
import { extraSecondsOf, isFinished, isPending, type SessionRecord } from './record.js';
import { changeSession, enqueue, keyReused, wrongStatus } from './sessions.js';

export function extendSession(
  service: Service,
  id: string,
  seconds: number,
  idempotencyKey?: string,
): Promise<SessionRecord> {
  const { limits } = service.config;
  const idempotencyHash = idempotencyKey && sha256Of(idempotencyKey);
  return changeSession(service, id, (record) => {
    const earlier = idempotencyHash && record.extensions.find((given) => given.idempotencyHash === idempotencyHash);
    if (earlier && earlier.seconds !== seconds) throw keyReused();
    if (earlier) return undefined;
    if (!isPending(record)) throw wrongStatus(record, 'only a queued or running session can be given more time');
    const total = record.input.options.timeLimitSeconds + extraSecondsOf(record) + seconds;
    if (total > limits.timeLimitSeconds) {
      const detail = `the time limit would come to ${total} seconds; ${allowed(limits, 'timeLimitSeconds')}`;
      throw new InputError([{ pointer: '/seconds', detail }]);
    }
    return { extensions: [...record.extensions, { seconds, requestedAt: new Date().toISOString(), idempotencyHash }] };
  });
}

export function publishNow(service: Service, id: string): Promise<SessionRecord> {
  return changeSession(service, id, (record) => {
    if (record.publishNow && record.status !== 'cancelled') return undefined;
    if (!isPending(record)) throw wrongStatus(record, 'only a queued or running session can be told to publish');
    return { publishNow: true };
  });
}

export function cancelSession(service: Service, id: string): Promise<SessionRecord> {
  return changeSession(service, id, (record) => {
    if (record.status === 'cancelled') return undefined;
    if (isFinished(record.status)) throw wrongStatus(record, 'a finished session cannot be cancelled');
    return { status: 'cancelled', finishedAt: new Date().toISOString() };
  });
}

/** While a replay is waiting or running, asking again joins it. */
export async function requestReplay(service: Service, id: string): Promise<SessionRecord> {
  const record = await changeSession(service, id, (current) => {
    if (current.status !== 'completed') throw wrongStatus(current, 'only a completed session can be replayed');
    if (isPending(current.replay)) return undefined;
    // The count runs on from the last replay, so that a worker left over from that one cannot finish this one.
    const attempts = current.replay?.attempts ?? 0;
    return { replay: { status: 'queued', attempts, crashes: 0, requestedAt: new Date().toISOString() } };
  });
  await enqueue(service, { kind: 'replay', sessionId: id });
  return record;
}
