// From the files that users have to one valid session.
import { DEFAULT_TIME_ZONE, isTimeZone, MTUS } from '../market/calendar.js';
import { quote } from '../market/pointer.js';
import type { Session } from '../market/session.js';
import { deliveryDayOf } from './day.js';
import { Draft } from './draft/draft.js';
import { defined } from './draft/records.js';
import { documentSources } from './entsoe/documents.js';
import { connectHubs } from './jao/domain.js';
import { jaoSources } from './jao/sources.js';
import { bidSources } from './omie/bids.js';
import { capacitySource } from './omie/capacities.js';
import type { Imported, ImportOptions, InputFile } from './options.js';
import { Contents } from './recognise.js';
import { Problems, Refusal, refusal } from './refusal.js';
import { mergeParts } from './sessions.js';
import { type Source, STAGES } from './source.js';
import { describeSession } from './summary.js';
import { checkColumnNames, checkColumnsUsed } from './tables/renaming.js';
import { tableSources } from './tables/sources.js';
import type { Table } from './tables/table.js';

export function mergeFiles(files: InputFile[], options: ImportOptions): Imported {
  checkMtu(options);
  checkColumnNames(options);
  const contents = Contents.of(files, options);
  const { parts, tables, ignored } = contents;
  checkColumnsUsed(tables, options);
  const origins = new Map<unknown, string>();
  const base = mergeParts(parts, origins);
  const timeZone = timeZoneOf(base, options);

  const sources = sourcesOf(contents, timeZone, options.day ?? base.deliveryDay);
  if (sources.length + parts.length === 0) {
    throw new Refusal([...ignored, 'there is nothing to import'].map((detail) => ({ pointer: '', detail })));
  }
  const dated = [
    ...(options.day === undefined ? [] : [{ name: '--day', day: options.day }]),
    ...parts.map(({ name, session }) => ({ name, day: session.deliveryDay })),
    ...sources,
  ];
  const deliveryDay = deliveryDayOf(dated, timeZone ?? DEFAULT_TIME_ZONE);
  const draft = new Draft(defined({ deliveryDay, timeZone, zones: [], ...base }), options, origins);

  const read = parts.map(({ name }) => `${name}: a session, or a part of one`);
  for (const stage of STAGES) {
    const problems = new Problems();
    for (const { name, what, addTo } of sources.filter((source) => source.stage === stage)) {
      problems.attempt(name, () => read.push(`${name}: ${what}; ${addTo(draft)}`));
    }
    problems.throwIfAny();
  }
  if (tables.some(({ kind }) => kind === 'jao-domain')) connectHubs(draft);
  if (draft.session.zones.length === 0)
    throw refusal(dated[dated.length - 1].name, 'it names no zone, and has no rows');
  const session = draft.finish();
  return {
    session,
    notes: [
      ...read,
      ...ignored,
      ...draft.notes,
      ...unusedOptions(tables, session, options),
      ...describeSession(session),
    ],
  };
}

function sourcesOf(contents: Contents, timeZone: string | undefined, day: string | undefined): Source[] {
  const { tables, bidFiles, documents, ignored } = contents;
  return [
    ...tableSources(tables),
    ...bidSources(bidFiles),
    ...tables.filter(({ kind }) => kind === 'omie-capacities').map(capacitySource),
    ...documentSources(documents, timeZone ?? DEFAULT_TIME_ZONE, ignored),
    ...jaoSources(tables, day),
  ];
}

function checkMtu({ mtuMinutes }: ImportOptions): void {
  if (mtuMinutes === undefined || MTUS.includes(mtuMinutes)) return;
  throw refusal('--mtu', `${quote(mtuMinutes)} is not allowed; expected 15, 30 or 60`);
}

function unusedOptions(tables: Table[], { zones }: Session, { zone, mtuMinutes }: ImportOptions): string[] {
  const usesZone = zone === undefined || tables.some((table) => table.has('side') && !table.has('zone'));
  const usesMtu = mtuMinutes === undefined || zones.some((one) => one.mtuMinutes === mtuMinutes);
  return [
    ...(usesZone ? [] : ['--zone selects nothing: it only stands in where a table names no zone']),
    ...(usesMtu ? [] : ['--mtu is not used, since the files give every zone its own']),
  ];
}

function timeZoneOf({ timeZone: own }: Partial<Session>, { timeZone = own }: ImportOptions): string | undefined {
  if (own !== undefined && own !== timeZone) throw refusal('--time-zone', `the session's is ${quote(own)}`);
  if (timeZone === undefined || isTimeZone(timeZone)) return timeZone;
  throw refusal('the time zone', `${quote(timeZone)} is not known; expected an IANA name such as ${DEFAULT_TIME_ZONE}`);
}
