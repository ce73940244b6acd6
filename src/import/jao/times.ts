// When JAO's rows hold. `dateTimeUtc` starts a period, whose length only the other rows tell.
import { type Day, periodCount } from '../../market/calendar.js';
import type { Mtu } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import type { Interval } from '../../reports/entsoe/intervals.js';
import { refusal } from '../refusal.js';
import type { Row, Table } from '../tables/table.js';

const COLUMN = 'dateTimeUtc';
const MINUTE_MS = 60_000;
const DAY_MS = 1440 * MINUTE_MS;
const TIME = /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})[T ](\d\d?):(\d\d)(?::00(?:\.0+)?)? ?(Z|UTC|[+-]\d\d:?\d\d)?$/i;

export interface Times {
  mtu: Mtu;
  span: Interval;
  /** The row's period from 0, or undefined on another day. */
  indexOf(row: Row, day: Day): number | undefined;
}

function textOf(row: Row): string {
  const cell = row.cell(COLUMN) ?? row.lacks(COLUMN, 'a time');
  // A spreadsheet keeps a time as a fraction of a day, and so a little off.
  return cell instanceof Date
    ? new Date(Math.round(cell.getTime() / MINUTE_MS) * MINUTE_MS).toISOString()
    : String(cell);
}

/** NaN for a time that does not exist. */
function instantMs(text: string, order: 'day first' | 'month first'): number {
  const [, a, separator, b, c, hour, minute, offset = 'Z'] = TIME.exec(text) ?? [];
  if (a === undefined) return Number.NaN;
  const [year, ...rest] =
    a.length === 4 ? [a, b, c] : order === 'day first' || separator === '.' ? [c, b, a] : [c, a, b];
  const [month, date, hours] = [...rest, hour].map((part) => part.padStart(2, '0'));
  const clock = `${year}-${month}-${date}T${hours}:${minute}`;
  const utcMs = Date.parse(`${clock}Z`);
  if (Number.isNaN(utcMs) || !new Date(utcMs).toISOString().startsWith(clock)) return Number.NaN;
  return /^[+-]/.test(offset) ? Date.parse(clock + offset) : utcMs;
}

/** The tables are the pages of one publication. `day` settles whether 03/04 is in March or April, if they do not. */
export function readTimes(tables: Table[], day: string | undefined): Times {
  const texts = new Set<string>();
  for (const table of tables) {
    table.forEachRow((row) => {
      const text = textOf(row);
      if (texts.has(text)) return;
      const startMs = instantMs(text, 'day first') || instantMs(text, 'month first');
      if (startMs % (15 * MINUTE_MS) === 0) return void texts.add(text);
      throw row.refusal(
        COLUMN,
        `${quote(text)} is not the start of a period; expected a time such as 2026-03-10T23:00:00Z`,
      );
    });
  }
  if (texts.size === 0) throw refusal(tables[0].name, 'the table has no rows');
  const instants = chooseReading([...texts], tables[0], day);
  const all = [...instants.values()].sort((a, b) => a - b);
  const mtu = ([60, 30] as const).find((minutes) => all.every((ms) => ms % (minutes * MINUTE_MS) === 0)) ?? 15;
  return {
    mtu,
    span: { startMs: all[0], endMs: all[all.length - 1] + mtu * MINUTE_MS },
    indexOf: (row, day) => {
      const index = ((instants.get(textOf(row)) as number) - day.dayStartMs) / (mtu * MINUTE_MS);
      return index >= 0 && index < periodCount(day, mtu) ? index : undefined;
    },
  };
}

function chooseReading(texts: string[], { name }: Table, day: string | undefined): Map<string, number> {
  const readings = (['day first', 'month first'] as const)
    .map((order) => texts.map((text) => instantMs(text, order)))
    .filter((all) => !all.some(Number.isNaN));
  const isUnbroken = (all: number[]): boolean =>
    all.toSorted((a, b) => a - b).every((ms, k, sorted) => k === 0 || ms - sorted[k - 1] <= DAY_MS);
  const isNearDay = (all: number[]): boolean => all.some((ms) => Math.abs(ms - Date.parse(day ?? '')) <= DAY_MS);
  const agree = readings.every((all) => all.every((ms, k) => ms === readings[0][k]));
  const [chosen] = agree
    ? readings
    : ([isUnbroken, isNearDay].map((test) => readings.filter(test)).find((left) => left.length === 1) ?? []);
  if (chosen) return new Map(texts.map((text, k) => [text, chosen[k]]));
  const cause = `it is ambiguous whether ${quote(texts[0])} starts with the day or the month`;
  throw refusal(`${name}, column ${quote(COLUMN)}`, `${cause}; give --day, or write the times as 2026-03-10T23:00:00Z`);
}
