// Keeps a gate from closing on uploads that arrived in time and are still waiting or being checked. The hold is in the
// session's record, since any process may be the one to close the gate. It lapses with the gate's grace.

import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../errors.js';
import type { Service } from '../service.js';
import type { SessionRecord } from '../session/record.js';
import { changeSession, requireSession } from '../session/sessions.js';
import { isDue } from './gate.js';

/** A hold costs two commits, so it is taken only this close to the gate. */
const LEAD_MS = 1_000;
/** The gate's time can be changed while an upload waits. */
const LOOK_MS = 200;

interface Watch {
  uploads: number;
  stop: AbortController;
  ended: Promise<void>;
}

const watchesOf = new WeakMap<Service, Map<string, Watch>>();

function needsHold({ status, gate, holds = [] }: SessionRecord, token: string): boolean {
  const isNear = gate?.closesAt !== undefined && Date.parse(gate.closesAt) - Date.now() <= LEAD_MS;
  return status === 'open' && isNear && !holds.includes(token);
}

async function watch(service: Service, id: string, signal: AbortSignal): Promise<void> {
  const token = randomUUID();
  const report = (error: unknown): void => service.log.debug({ sessionId: id, cause: messageOf(error) }, 'hold failed');
  let tried = false;
  const hold = async (): Promise<void> => {
    if (!needsHold(await requireSession(service, id), token)) return;
    tried = true;
    await changeSession(service, id, (record) =>
      needsHold(record, token) ? { holds: [...(record.holds ?? []), token] } : undefined,
    );
  };
  while (!signal.aborted) {
    await hold().catch(report);
    await sleep(LOOK_MS, undefined, { signal }).catch(() => undefined);
  }
  if (!tried) return;
  await changeSession(service, id, ({ holds }) =>
    holds?.includes(token) ? { holds: holds.filter((other) => other !== token) } : undefined,
  ).catch(report);
}

/** All the uploads of this process to one session share a hold. One that came too late holds nothing. */
export async function holdingGate<T>(
  service: Service,
  id: string,
  arrivedAtMs: number,
  work: () => Promise<T>,
): Promise<T> {
  const { status, gate } = await requireSession(service, id);
  if (status !== 'open' || !gate || isDue(gate, arrivedAtMs)) return work();
  const watches = watchesOf.get(service) ?? new Map<string, Watch>();
  watchesOf.set(service, watches);
  const stop = new AbortController();
  const shared = watches.get(id) ?? { uploads: 0, stop, ended: watch(service, id, stop.signal) };
  watches.set(id, shared);
  shared.uploads++;
  try {
    return await work();
  } finally {
    if (--shared.uploads === 0) {
      watches.delete(id);
      shared.stop.abort();
      await shared.ended;
    }
  }
}
