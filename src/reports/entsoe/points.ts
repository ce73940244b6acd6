// The quantities of an ENTSO-E time series, for each quarter-hour of the delivery day that it covers.
import type { Day } from '../../market/calendar.js';
import { quote } from '../../market/pointer.js';
import type { Element } from './element.js';

const QUARTER_MS = 15 * 60_000;
const QUARTERS = new Map(Object.entries({ PT15M: 1, PT30M: 2, PT60M: 4, PT1H: 4 }));

export function oneOf(element: Element, allowed: string[]): string {
  if (allowed.includes(element.text)) return element.text;
  throw element.refusal(`${element.name} is ${quote(element.text)}; expected ${allowed.join(' or ')}`);
}

/** Under curve type A01 every position has a point; under A03 a point holds until the next. */
export function readQuarters(series: Element, day: Day): [quarter: number, mw: number][] {
  const curveType = series.optional('curveType');
  const pointsHold = curveType !== undefined && oneOf(curveType, ['A01', 'A03']) === 'A03';
  return series.some('Period').flatMap((period) => {
    const interval = period.one('timeInterval');
    const [start, end] = ['start', 'end'].map(
      (name) => (readInstantMs(interval.one(name)) - day.dayStartMs) / QUARTER_MS,
    );
    const width = QUARTERS.get(oneOf(period.one('resolution'), [...QUARTERS.keys()])) as number;
    const count = (end - start) / width;
    if (!Number.isInteger(start)) throw interval.refusal('the interval does not start on a quarter-hour');
    if (!Number.isInteger(count) || count < 1) {
      throw interval.refusal(`the interval is not one or more whole periods of ${width * 15} minutes`);
    }
    const points = readPoints(period, count);
    const missing = pointsHold ? Number(points[0].position !== 1) : firstGap(points, count);
    if (missing > 0) {
      throw period.refusal(`position ${missing} of ${count} has no point; only curve type A03 may leave out repeats`);
    }
    return points.flatMap(({ position, mw }, index) => {
      const first = Math.max(0, start + (position - 1) * width);
      const next = Math.min(day.dayMinutes / 15, start + ((points[index + 1]?.position ?? count + 1) - 1) * width);
      return Array.from({ length: Math.max(0, next - first) }, (_, k): [number, number] => [first + k, mw]);
    });
  });
}

interface Point {
  position: number;
  mw: number;
}

/** 0 when there is none. */
function firstGap(points: Point[], count: number): number {
  if (points.length === count) return 0;
  return points.findIndex(({ position }, index) => position !== index + 1) + 1 || points.length + 1;
}

function readPoints(period: Element, count: number): Point[] {
  const seen = new Set<number>();
  const points = period.some('Point').map((point) => {
    const [place, quantity] = [point.one('position'), point.one('quantity')];
    const position = /^\+?\d+$/.test(place.text) ? Number(place.text) : 0;
    if (position < 1 || position > count) {
      throw place.refusal(`position is ${quote(place.text)}; its interval has the positions 1 to ${count}`);
    }
    if (seen.has(position)) throw place.refusal(`position ${position} occurs twice`);
    seen.add(position);
    if (!/^[+-]?(\d{1,15}(\.\d*)?|\.\d+)$/.test(quantity.text)) {
      throw quantity.refusal(`quantity is ${quote(quantity.text)}; expected MW as a decimal number, such as 1012.5`);
    }
    return { position, mw: Number(quantity.text) + 0 };
  });
  return points.sort((a, b) => a.position - b.position);
}

function readInstantMs(element: Element): number {
  const [, minute] = /^(\d{4}-\d\d-\d\dT\d\d:\d\d)(?::00(?:\.0+)?)?Z$/.exec(element.text) ?? [];
  const instantMs = Date.parse(`${minute}Z`);
  if (!Number.isNaN(instantMs) && new Date(instantMs).toISOString().startsWith(minute)) return instantMs;
  throw element.refusal(`${element.name} is ${quote(element.text)}; expected a UTC time such as 2026-03-10T23:00Z`);
}
