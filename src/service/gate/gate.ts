// The gate of an open session.
import { ServiceError } from '../errors.js';
import { applyGateSettings } from '../intake/gate-settings.js';
import type { GateSettings } from '../intake/requests.js';
import type { Service } from '../service.js';
import { type Gate, type Hub, hubKeyOf, type SessionRecord, sameHub } from '../session/record.js';
import { changeSession, enqueue, wrongStatus } from '../session/sessions.js';

export function isDue({ closesAt }: Gate, atMs: number = Date.now()): boolean {
  return closesAt !== undefined && Date.parse(closesAt) <= atMs;
}

/** The gate shuts at its time, even if no sweep has yet queued the session. An upload counts from its arrival. */
export function requireOpenGate({ id, status, gate }: SessionRecord, atMs: number = Date.now()): Gate {
  if (status === 'open' && gate && !isDue(gate, atMs)) return gate;
  const since = gate?.closedAt ?? (status === 'open' ? gate?.closesAt : undefined);
  const state = since ? `The gate of session ${id} closed at ${since}` : `Session ${id} is ${status}, not open`;
  throw new ServiceError('gate-closed', `${state}; this request changed nothing.`);
}

export function missingBooksOf({ gate, input }: SessionRecord): Hub[] {
  const arrived = new Set(input.books.map(hubKeyOf));
  return gate?.expectedBooks.filter((hub) => !arrived.has(hubKeyOf(hub))) ?? [];
}

function zonesToDecouple(record: SessionRecord): string[] {
  const { zones, books, decoupled } = record.input;
  const awaited = record.gate?.autoDecouple === 'empty-zones' ? [] : missingBooksOf(record);
  const incomplete = new Set(
    awaited.filter((hub) => !decoupled.books?.some((book) => sameHub(book, hub))).map(({ zone }) => zone),
  );
  return zones
    .filter(({ id, decouplable, virtual }) => decouplable && !virtual && !decoupled.zones.includes(id))
    .filter(({ id }) => incomplete.has(id) || !books.some(({ zone }) => zone === id))
    .map(({ id }) => id);
}

function closure(record: SessionRecord, gate: Gate): Partial<SessionRecord> {
  const { input } = record;
  const autoDecoupled = gate.autoDecouple ? zonesToDecouple(record) : [];
  return {
    status: 'queued',
    holds: undefined,
    gate: { ...gate, closedAt: isDue(gate) ? gate.closesAt : new Date().toISOString(), autoDecoupled },
    input: { ...input, decoupled: { ...input.decoupled, zones: [...input.decoupled.zones, ...autoDecoupled] } },
  };
}

/** Closing a gate that is closed changes nothing, so a retry is safe. */
export async function closeGate(service: Service, id: string, when: 'now' | 'if-due'): Promise<SessionRecord> {
  const record = await changeSession(service, id, (current) => {
    const { status, gate, holds = [] } = current;
    const graceMs = holds.length > 0 ? service.config.gateGraceSeconds * 1000 : 0;
    if (status === 'open' && gate)
      return when === 'now' || isDue(gate, Date.now() - graceMs) ? closure(current, gate) : undefined;
    if (when === 'now' && !gate?.closedAt) throw wrongStatus(current, 'only an open session has a gate to close');
    return undefined;
  });
  if (record.status === 'queued') {
    const counts = { missingBooks: missingBooksOf(record).length, autoDecoupled: record.gate?.autoDecoupled };
    service.log[counts.missingBooks > 0 ? 'warn' : 'info']({ sessionId: id, ...counts }, 'gate closed');
    await enqueue(service, { kind: 'clear', sessionId: id });
  }
  return record;
}

export function changeGate(service: Service, id: string, settings: GateSettings): Promise<SessionRecord> {
  return changeSession(service, id, (record) => ({
    gate: applyGateSettings(requireOpenGate(record), settings, record.input, '', service.config.limits),
  }));
}
