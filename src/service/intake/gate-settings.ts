import { isDate } from '../../market/calendar.js';
import type { Problem } from '../../market/errors.js';
import { quote, quoteSome } from '../../market/pointer.js';
import type { Limits } from '../config.js';
import { distinctHubs, type Gate, type StoredInput } from '../session/record.js';
import { refuseIfAny } from './body.js';
import { tooMany } from './counting.js';
import type { GateSettings } from './requests.js';

const RFC_3339 = /^(\d{4}-\d\d-\d\d)T([01]\d|2[0-3]):\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/i;

export const MANUAL_GATE: Gate = { expectedBooks: [], autoDecouple: false, autoDecoupled: [] };

/** A session that is queued at once has a gate only to say that its curves are published. */
export function publishingGate({ publishCurves }: Pick<Gate, 'publishCurves'> = {}): Gate | undefined {
  return publishCurves ? { ...MANUAL_GATE, publishCurves } : undefined;
}

function timeFault(text: string): string | undefined {
  const day = RFC_3339.exec(text)?.[1];
  // Date.parse would read 30 February as a day in March.
  if (!day || !isDate(day) || Number.isNaN(Date.parse(text))) {
    return `${quote(text)} is not a time; expected RFC 3339 with an offset, such as 2027-03-27T12:00:00+01:00`;
  }
  return Date.parse(text) <= Date.now() ? `${quote(text)} has passed; expected a time to come` : undefined;
}

/** Throws an InputError whose pointers start with `pointer`. */
export function applyGateSettings(
  gate: Gate,
  settings: GateSettings,
  { zones, networkReceipts }: StoredInput,
  pointer: string,
  limits: Limits,
): Gate {
  const { closesAt, expectedBooks = gate.expectedBooks, autoDecouple = gate.autoDecouple } = settings;
  const real = zones.filter(({ virtual }) => !virtual).map(({ id }) => id);
  const problems: Problem[] = [];
  const fault = typeof closesAt === 'string' ? timeFault(closesAt) : undefined;
  if (fault) problems.push({ pointer: `${pointer}/closesAt`, detail: fault });
  const { tsoData } = settings;
  if (tsoData !== undefined && tsoData !== (gate.tsoData ?? 'last-write') && networkReceipts.length > 0) {
    const detail = 'the network has been updated under the other rule; choose tsoData before the first update';
    problems.push({ pointer: `${pointer}/tsoData`, detail });
  }
  if ((settings.expectedBooks?.length ?? 0) > limits.expectedBooks) {
    refuseIfAny([{ pointer: `${pointer}/expectedBooks`, detail: tooMany(limits, 'expectedBooks') }]);
  }
  for (const [index, { zone }] of expectedBooks.entries()) {
    if (real.includes(zone)) continue;
    const detail = `no book can come for zone ${quote(zone)}; the zones that take orders are ${quoteSome(real)}`;
    problems.push({ pointer: `${pointer}/expectedBooks/${index}/zone`, detail });
  }
  refuseIfAny(problems);

  const next = { ...gate, expectedBooks: distinctHubs(expectedBooks), autoDecouple };
  if (closesAt !== undefined) next.closesAt = closesAt === null ? undefined : new Date(closesAt).toISOString();
  if (settings.publishCurves !== undefined) next.publishCurves = settings.publishCurves;
  if (tsoData !== undefined) next.tsoData = tsoData;
  return next;
}
