// The indicators over a range of delivery days. A day counts once, by its newest completed session.
import type { Static } from 'typebox';
import { isDate } from '../../market/calendar.js';
import { InputError } from '../../market/errors.js';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { Kpis } from '../../reports/kpis/schema.js';
import { Totals, totalKpis } from '../../reports/kpis/totals.js';
import type { Service } from '../../service/service.js';
import { STATUSES } from '../../service/session/record.js';
import { allSessions } from '../../service/session/sessions.js';
import { storedKpis } from './stored-kpis.js';

const DAY_MS = 86_400_000;
const DEFAULT_DAYS = 31;
const MAX_DAYS = 366;

const Day = closed({
  deliveryDay: Type.String(),
  sessions: Type.Record(Type.Enum(STATUSES), Type.Integer(), { description: "The day's sessions by status" }),
  sessionId: Type.Union([Type.String(), Type.Null()], { description: 'The newest completed session' }),
  kpis: Type.Union([Kpis, Type.Null()]),
});

export const KpiRange = closed({
  from: Type.String(),
  to: Type.String(),
  totals: Type.Union([Totals, Type.Null()], { description: 'Null when no day has a completed session' }),
  days: Type.Array(Day, { description: 'The days that have sessions, the earliest first' }),
});

type Day = Static<typeof Day>;
export type KpiRange = Static<typeof KpiRange>;
export type Days = Pick<KpiRange, 'from' | 'to'>;

export async function kpiRange(service: Service, { from, to }: Days): Promise<KpiRange> {
  const days: Day[] = [];
  for await (const record of allSessions(service.store, { index: 'all', fromDay: from, toDay: to })) {
    if (days.at(0)?.deliveryDay !== record.deliveryDay) days.unshift(emptyDay(record.deliveryDay));
    const [day] = days;
    day.sessions[record.status]++;
    if (record.status === 'completed' && day.sessionId === null) {
      day.sessionId = record.id;
      day.kpis = await storedKpis(service, record);
    }
  }
  return { from, to, totals: totalKpis(days.flatMap(({ kpis }) => kpis ?? [])), days };
}

/** Without `to` the range ends on the latest day that has a session, and without `from` it is 31 days long. */
export async function resolveDays({ store }: Service, asked: Partial<Days>): Promise<Days> {
  for (const [name, day] of Object.entries(asked)) {
    if (!isDate(day)) refuse(name, `"${day}" is not a day in the calendar`);
  }
  const latest = async (): Promise<string | undefined> =>
    (await store.list({ index: 'all', fromDay: asked.from, limit: 1 })).at(0)?.deliveryDay;
  const to = asked.to ?? (await latest()) ?? asked.from ?? dayOf(Date.now());
  const from = asked.from ?? dayOf(Date.parse(to) - (DEFAULT_DAYS - 1) * DAY_MS);
  const length = (Date.parse(to) - Date.parse(from)) / DAY_MS + 1;
  if (length < 1) refuse('from', `${from} is after the last day, ${to}`);
  if (length > MAX_DAYS) refuse('from', `${from} to ${to} is ${length} days; ask for at most ${MAX_DAYS} at a time`);
  return { from, to };
}

function emptyDay(deliveryDay: string): Day {
  const sessions = Object.fromEntries(STATUSES.map((status) => [status, 0])) as Day['sessions'];
  return { deliveryDay, sessions, sessionId: null, kpis: null };
}

function dayOf(ms: number): string {
  return new Date(ms).toISOString().slice(0, 10);
}

function refuse(parameter: string, detail: string): never {
  throw new InputError([{ pointer: `/${parameter}`, detail: `in the query: ${detail}` }]);
}
