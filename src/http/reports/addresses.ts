// Each report and explanation has two addresses: under its session, and under its delivery day.
import type { TSchema } from 'typebox';
import { isDate } from '../../market/calendar.js';
import { InputError } from '../../market/errors.js';
import Type from '../../market/type.js';
import { ServiceError } from '../../service/errors.js';
import type { Service } from '../../service/service.js';
import type { SessionRecord } from '../../service/session/record.js';
import { requireSession } from '../../service/session/sessions.js';
import { Day, SessionParams } from '../schemas.js';

export interface Address {
  prefix: string;
  /** Ends the ids of its operations. */
  suffix: string;
  params: TSchema;
  description?: string;
  find: (service: Service, params: Record<string, string>) => Promise<SessionRecord>;
}

export const ADDRESSES: Address[] = [
  {
    prefix: '/v1/sessions/:id',
    suffix: '',
    params: SessionParams,
    find: (service, { id }) => requireSession(service, id),
  },
  {
    prefix: '/v1/days/:day',
    suffix: 'ByDay',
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
