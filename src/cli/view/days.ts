// Sorts the files of `dayahead view` into delivery days, each with its session and perhaps its result.
import { InvalidResult, verifiedOutcome } from '../../auction/outcome.js';
import type { InputFile } from '../../import/options.js';
import { isDate } from '../../market/calendar.js';
import { parseJson } from '../../market/json.js';
import { documentKind } from '../../market/kinds.js';
import { readMarket } from '../../market/read.js';
import type { Outcome } from '../../reports/outcome.js';
import { Failure, UsageError } from '../command.js';
import { blaming } from '../input.js';
import { type ImportFlags, jsonText, readFiles, type SessionText, sessionTextOf } from '../session.js';
import { printable } from '../text.js';

export interface Day extends SessionText {
  deliveryDay: string;
  /** If a result was given. */
  outcome?: Outcome;
}

interface Given extends InputFile {
  /** Of a JSON file. */
  document: unknown;
}

/** The earliest first. All files but the results make one session, unless they are the sessions of several days. */
export async function readDays(paths: string[], flags: ImportFlags): Promise<Day[]> {
  const files: Given[] = [];
  for (const file of await readFiles(paths)) {
    const text = jsonText(file);
    files.push({ ...file, document: text && (await blaming(file.name, () => parseJson(text))) });
  }
  const ofKind = (kind: string): Given[] => files.filter(({ document }) => documentKind(document) === kind);
  const [results, [trail]] = [ofKind('a result'), ofKind('an audit trail')];
  if (trail) throw new UsageError(`${trail.name} is an audit trail; give the session, and perhaps its result`);
  const parts = files.filter((file) => !results.includes(file));
  if (parts.length === 0) throw new UsageError(`${results[0].name} is a result; give its session too`);

  const days: Day[] = [];
  for (const group of byDay(parts)) {
    const session = await sessionTextOf(group, flags);
    const document = session.path === group[0].name ? group[0].document : JSON.parse(session.text);
    // Refused here, since the day names the file that is written.
    if (!isDate(dayOf(document))) await blaming(session.path, () => readMarket(document));
    days.push({ ...session, deliveryDay: dayOf(document) });
  }
  for (const result of results) await attach(result, days);
  return days;
}

function dayOf(session: unknown): string {
  return String((session as { deliveryDay?: unknown }).deliveryDay);
}

function byDay(files: Given[]): Given[][] {
  const dated = files.filter(({ document }) => documentKind(document) === 'a session');
  const days = [...new Set(dated.map(({ document }) => dayOf(document)))].sort();
  if (days.length < 2) return [files];
  const stray = files.find((file) => !dated.includes(file));
  if (stray) {
    const advice = 'make each day one session with "dayahead import" first';
    throw new UsageError(`there are sessions of ${days.length} days, and ${stray.name} could belong to any; ${advice}`);
  }
  return days.map((day) => dated.filter(({ document }) => dayOf(document) === day));
}

/** A result does not name its day, so it belongs to the first session of which it is a valid result. */
async function attach({ name, document }: Given, days: Day[]): Promise<void> {
  const refusals: string[] = [];
  for (const day of days.filter(({ outcome }) => !outcome)) {
    try {
      day.outcome = await blaming(day.path, () => verifiedOutcome(parseJson(day.text), document));
      return;
    } catch (error) {
      if (!(error instanceof InvalidResult)) throw error;
      refusals.push(printable(`${days.length > 1 ? `for ${day.deliveryDay}, ` : ''}${name} is ${error.message}`));
    }
  }
  if (refusals.length === 0) throw new UsageError(`${name} is one result too many: each session already has one`);
  throw new Failure(refusals.join('\n'));
}
