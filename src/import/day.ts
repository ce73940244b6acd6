// The delivery day: the one that the files and the options agree on.
import { isDate } from '../market/calendar.js';
import { quote } from '../market/pointer.js';
import { offsetMs, utcText } from '../reports/clock.js';
import { refusal } from './refusal.js';
import type { Source } from './source.js';

type Dated = Pick<Source, 'name' | 'day' | 'span'>;

export function localDay(instantMs: number, timeZone: string): string {
  return utcText(instantMs + offsetMs(timeZone, instantMs)).slice(0, 10);
}

export function deliveryDayOf(sources: Dated[], timeZone: string): string {
  const [first, ...others] = sources.flatMap(({ name, day }) => (day === undefined ? [] : [{ name, day }]));
  if (first && !isDate(first.day)) throw refusal(first.name, `${quote(first.day)} is no date; expected YYYY-MM-DD`);
  const other = others.find(({ day }) => day !== first.day);
  if (other) throw refusal(other.name, `it is for ${other.day}, but ${first.name} is for ${first.day}`);

  const ranges = sources.flatMap(({ name, span }) =>
    span ? [{ name, from: localDay(span.startMs, timeZone), to: localDay(span.endMs - 1, timeZone) }] : [],
  );
  const [latest] = ranges.toSorted((a, b) => b.from.localeCompare(a.from));
  const chosen = first ?? (latest && { name: latest.name, day: latest.from });
  if (!chosen) {
    const names = sources.map(({ name }) => name);
    throw refusal(names.length === 1 ? names[0] : 'the files', 'no delivery day is given; add --day YYYY-MM-DD');
  }
  const days = ({ from, to }: (typeof ranges)[number]): string => (from === to ? from : `${from} to ${to}`);
  const apart = ranges.find(({ from, to }) => chosen.day < from || chosen.day > to);
  if (apart) throw refusal(apart.name, `it is for ${days(apart)}, but ${chosen.name} is for ${chosen.day}`);
  if (!first && ranges.every(({ to }) => to > chosen.day)) {
    throw refusal(latest.name, `it covers ${days(latest)}; choose the delivery day with --day YYYY-MM-DD`);
  }
  return chosen.day;
}
