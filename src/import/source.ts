// What every reader gives: something that can be added to a session, once the day is known.
import type { Interval } from '../reports/entsoe/intervals.js';
import type { Draft } from './draft/draft.js';

/** A source may rely on what those of the earlier stages have added. */
export const STAGES = ['zones', 'bids', 'orders', 'domains', 'lines', 'capacities', 'limits'] as const;

export interface Source {
  name: string;
  /** What it was taken for: "an orders table". */
  what: string;
  stage: (typeof STAGES)[number];
  /** The delivery day, if it names one. */
  day?: string;
  /** Or else the time that it covers. */
  span?: Interval;
  /** Returns what was read, in a few words. */
  addTo(draft: Draft): string;
}
