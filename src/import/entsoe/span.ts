import type { Element } from '../../reports/entsoe/element.js';
import { type Interval, readInterval } from '../../reports/entsoe/intervals.js';

/** From the start of the first Period of any of the series to the end of the last. */
export function spanOf(series: Element[], intervalName: string): Interval {
  const intervals = series.flatMap((one) => one.some('Period')).map((period) => readInterval(period.one(intervalName)));
  return intervals.reduce((a, b) => ({ startMs: Math.min(a.startMs, b.startMs), endMs: Math.max(a.endMs, b.endMs) }));
}
