// Times in RFC 3339.
import { isDate } from './calendar.js';
import type { Findings } from './checks/findings.js';
import { quote } from './pointer.js';
import Type from './type.js';

const RFC_3339 =
  /^(\d{4}-\d\d-\d\d)[T ]((?:[01]\d|2[0-3]):[0-5]\d):([0-5]\d|60)(?:\.(\d{1,30}))?(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i;

export const modified = {
  modifiedAt: Type.Optional(
    Type.String({ description: 'RFC 3339, with its offset. Of identical orders the earliest is accepted first.' }),
  ),
};

/** In UTC and to the last digit given, so that the order of the texts is that of the times. Undefined if it is none. */
export function toInstant(text: string | undefined): string | undefined {
  const [, day, minute, second, fraction = '', offset] = RFC_3339.exec(text ?? '') ?? [];
  if (!day || !isDate(day)) return undefined;
  const utcMinute = new Date(`${day}T${minute}${offset.toUpperCase()}`).toISOString().slice(0, 16);
  return `${utcMinute}:${second}.${fraction.replace(/0+$/, '')}`;
}

export function timeFault(text: string | undefined): string | undefined {
  if (text === undefined || toInstant(text)) return undefined;
  return `${quote(text)} is not a time; expected RFC 3339 with an offset, such as 2026-03-10T11:59:30+01:00`;
}

export function checkModified({ modifiedAt }: { modifiedAt?: string }, at: string, findings: Findings): void {
  const fault = timeFault(modifiedAt);
  if (fault) findings.add(`${at}/modifiedAt`, fault);
}
