// Two series of the same thing, perhaps with periods of different lengths, set side by side.
import { finest } from '../../market/calendar.js';
import type { Market, Mtu } from '../../market/market.js';
import { stamps } from '../clock.js';
import { mean, overlapping, tidy } from '../numbers.js';

/** Null on the side that lacks the thing. */
export interface Change {
  before: number | null;
  after: number | null;
  change: number | null;
}

export interface SeriesChange {
  /** The finer of the two. */
  mtuMinutes: Mtu;
  mean: Change;
  /** Only those that differ. Periods are matched by their number, so the two may be of different days. */
  periods: ({ period: number; localStart: string } & Change)[];
}

export interface Series {
  market: Market;
  mtu: Mtu;
  values: number[];
}

export function changeOf(before: number | undefined, after: number | undefined): Change {
  const change = before === undefined || after === undefined ? null : tidy(after - before);
  return {
    before: before === undefined ? null : tidy(before),
    after: after === undefined ? null : tidy(after),
    change,
  };
}

/** Undefined if no period differs by more than the tolerance. */
export function compareSeries(
  before: Series | undefined,
  after: Series | undefined,
  tolerance: number,
): SeriesChange | undefined {
  const present = [after, before].filter((series) => series !== undefined);
  const mtuMinutes = finest(present.map(({ mtu }) => mtu));
  const [longest] = present.toSorted((a, b) => b.market.dayMinutes - a.market.dayMinutes);
  const at = (series: Series | undefined, period: number): number | undefined =>
    series?.values[overlapping(mtuMinutes, period, series.mtu)[0]];
  const periods = stamps(longest.market, mtuMinutes)
    .map(({ period, localStart }, index) => ({ period, localStart, ...changeOf(at(before, index), at(after, index)) }))
    .filter(({ before, after, change }) => (change === null ? before !== after : Math.abs(change) > tolerance));
  if (periods.length === 0) return undefined;
  return { mtuMinutes, mean: changeOf(before && mean(before.values), after && mean(after.values)), periods };
}
