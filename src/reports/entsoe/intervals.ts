// The time intervals of a document, and how a resolution divides one.
import { quote } from '../../market/pointer.js';
import { offsetMs, utcText } from '../clock.js';
import { oneOf } from './codes.js';
import type { Element } from './element.js';

const MINUTE_MS = 60_000;
export const QUARTER_MS = 15 * MINUTE_MS;
const DAY_MS = 1440 * MINUTE_MS;
const MINUTES = new Map(Object.entries({ PT15M: 15, PT30M: 30, PT60M: 60, PT1H: 60 }));

export interface Interval {
  startMs: number;
  endMs: number;
}

export interface Division {
  count: number;
  /** Of the position that has `before` others before it. */
  startMs(before: number): number;
}

export function intervalText({ startMs, endMs }: Interval): string {
  return `${utcText(startMs)} to ${utcText(endMs)}`;
}

/** Either a `start` and an `end`, or the two in one text with a slash between. */
export function readInterval(element: Element): Interval {
  if (element.text === '') {
    const [startMs, endMs] = [element.one('start'), element.one('end')].map((end) => instantMs(end, end.text));
    return { startMs, endMs };
  }
  const [start, ...rest] = element.text.split('/');
  return { startMs: instantMs(element, start), endMs: instantMs(element, rest.join('/')) };
}

function instantMs(element: Element, text: string): number {
  const [, minute] = /^(\d{4}-\d\d-\d\dT\d\d:\d\d)(?::00(?:\.0+)?)?Z$/.exec(text) ?? [];
  const parsedMs = Date.parse(`${minute}Z`);
  if (!Number.isNaN(parsedMs) && new Date(parsedMs).toISOString().startsWith(minute)) return parsedMs;
  throw element.refusal(`${element.name} has ${quote(text)}; expected a UTC time such as 2026-03-10T23:00Z`);
}

export function divide(element: Element, resolution: Element, timeZone: string): Division {
  const interval = readInterval(element);
  if (interval.startMs % QUARTER_MS !== 0) throw element.refusal('the interval does not start on a quarter-hour');
  const minutes = MINUTES.get(oneOf(resolution, [...MINUTES.keys(), 'P1D']));
  const division = minutes ? evenly(interval, minutes * MINUTE_MS) : intoLocalDays(interval, timeZone);
  if (division.count >= 1 && division.startMs(division.count) === interval.endMs) return division;
  const periods = minutes ? `periods of ${minutes} minutes` : `days in ${timeZone}`;
  throw element.refusal(`the interval is not one or more whole ${periods}`);
}

function evenly({ startMs, endMs }: Interval, widthMs: number): Division {
  return { count: Math.round((endMs - startMs) / widthMs), startMs: (before) => startMs + before * widthMs };
}

/** Each day starts at the same time on the local clock, so it has 23 or 25 hours when the clocks change. */
function intoLocalDays(interval: Interval, timeZone: string): Division {
  const { count, startMs: unshiftedMs } = evenly(interval, DAY_MS);
  const offsetMsAt = (atMs: number): number => offsetMs(timeZone, atMs);
  const firstOffsetMs = offsetMsAt(interval.startMs);
  return {
    count,
    startMs: (before) => {
      const clockMs = unshiftedMs(before) + firstOffsetMs;
      // The first guess may lie on the other side of a change.
      return clockMs - offsetMsAt(clockMs - offsetMsAt(unshiftedMs(before)));
    },
  };
}
