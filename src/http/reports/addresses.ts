// Each report and explanation has two addresses: under its session, and under its delivery day.
import { createHash } from 'node:crypto';
import type { TSchema } from 'typebox';
import { isDate } from '../../market/calendar.js';
import { InputError } from '../../market/errors.js';
import Type from '../../market/type.js';
import { ServiceError } from '../../service/errors.js';
import type { Service } from '../../service/service.js';
import { outputOf } from '../../service/session/documents.js';
import type { SessionRecord } from '../../service/session/record.js';
import { requireSession } from '../../service/session/sessions.js';
import { Day, SessionParams } from '../schemas.js';

export interface Address {
  prefix: string;
  params: TSchema;
  description?: string;
  find: (service: Service, params: Record<string, string>) => Promise<SessionRecord>;
}

export const ADDRESSES: Address[] = [
  { prefix: '/v1/sessions/:id', params: SessionParams, find: (service, { id }) => requireSession(service, id) },
  {
    prefix: '/v1/days/:day',
    params: Type.Object({ day: Day }),
    description: 'From the newest completed session of the delivery day.',
    find: (service, { day }) => newestCompleted(service, day),
  },
];

async function newestCompleted(service: Service, day: string): Promise<SessionRecord> {
  if (!isDate(day)) throw new InputError([{ pointer: '/day', detail: `in the path: there is no date ${day}` }]);
  const [record] = await service.store.list({ index: 'completed', fromDay: day, toDay: day, limit: 1 });
  if (!record) throw new ServiceError('not-found', `No session for the delivery day ${day} has completed.`);
  return record;
}

/** Names one answer about one result, in 32 characters. Refuses a session that is not completed. */
export function versionOf(record: SessionRecord, ...request: unknown[]): string {
  const identity = JSON.stringify([record.id, outputOf(record).result, request]);
  return createHash('sha256').update(identity).digest('hex').slice(0, 32);
}
