// The quantities of an ENTSO-E time series, for each quarter-hour of the delivery day that it covers.
import type { Market } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import { oneOf } from './codes.js';
import type { Element } from './element.js';
import { divide, type Interval, intervalText, QUARTER_MS, readInterval } from './intervals.js';
import type { Layout } from './layouts.js';

export type LocalDay = Pick<Market, 'dayStartMs' | 'dayMinutes' | 'timeZone'>;

export interface Reading {
  layout: Layout;
  day: LocalDay;
  /** What the document's header says that it covers. */
  covered: Interval | undefined;
}

interface Point {
  position: number;
  mw: number;
}

/** Under curve type A01 every position has a point; under A03 a point holds until the next. */
export function readQuarters(series: Element, reading: Reading): [quarter: number, mw: number][] {
  const { layout, day } = reading;
  const curveType = series.optional(layout.curveType);
  const pointsHold = curveType !== undefined && oneOf(curveType, ['A01', 'A03']) === 'A03';
  return series.some('Period').flatMap((period) => {
    const interval = period.one(layout.interval);
    const { count, startMs } = divide(interval, period.one(layout.resolution), day.timeZone);
    checkCovered(interval, reading);
    const points = readPoints(period, count, layout);
    const missing = pointsHold ? Number(points[0].position !== 1) : firstGap(points, count);
    if (missing > 0) {
      throw period.refusal(`position ${missing} of ${count} has no point; only curve type A03 may leave out repeats`);
    }
    const quarterAt = (position: number): number => (startMs(position - 1) - day.dayStartMs) / QUARTER_MS;
    return points.flatMap(({ position, mw }, index) => {
      const first = Math.max(0, quarterAt(position));
      const next = Math.min(day.dayMinutes / 15, quarterAt(points[index + 1]?.position ?? count + 1));
      return Array.from({ length: Math.max(0, next - first) }, (_, k): [number, number] => [first + k, mw]);
    });
  });
}

/** The header has to bear out the period as a whole, and all of it that falls on the delivery day. */
function checkCovered(element: Element, { day, covered }: Reading): void {
  if (!covered) return;
  const period = readInterval(element);
  const firstMs = Math.max(period.startMs, day.dayStartMs);
  const lastMs = Math.min(period.endMs, day.dayStartMs + day.dayMinutes * 60_000);
  const apart = period.endMs <= covered.startMs || period.startMs >= covered.endMs;
  if (apart || (firstMs < lastMs && (firstMs < covered.startMs || lastMs > covered.endMs))) {
    const both = `the header covers ${intervalText(covered)}, but the Period ${intervalText(period)}`;
    throw element.refusal(`the document's header and its Period name different ${apart ? 'days' : 'times'}: ${both}`);
  }
}

/** 0 when there is none. */
function firstGap(points: Point[], count: number): number {
  if (points.length === count) return 0;
  return points.findIndex(({ position }, index) => position !== index + 1) + 1 || points.length + 1;
}

function readPoints(period: Element, count: number, layout: Layout): Point[] {
  const seen = new Set<number>();
  const points = period.some(layout.point).map((point) => {
    const [place, quantity] = [point.one(layout.position), point.one(layout.quantity)];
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
