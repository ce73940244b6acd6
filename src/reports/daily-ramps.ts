// How much of a daily ramp's allowance a net position uses.
import type { DailyRamp } from '../market/market.js';
import { sum } from './numbers.js';

const TOLERANCE_MW = 0.001;

/** The periods, from 0, whose change could go no further: it reaches the threshold, and the allowance is used up. */
export function heldByDailyRamp(
  { sign, thresholdMw, allowanceMw }: DailyRamp,
  valuesMw: number[],
  previousMw: number | undefined,
): number[] {
  const beyondMw = valuesMw.map((mw, t) => {
    const beforeMw = t > 0 ? valuesMw[t - 1] : previousMw;
    return beforeMw === undefined ? -Infinity : sign * (mw - beforeMw) - thresholdMw;
  });
  if (sum(beyondMw.map((mw) => Math.max(0, mw))) < allowanceMw - TOLERANCE_MW) return [];
  return [...beyondMw.keys()].filter((t) => beyondMw[t] >= -TOLERANCE_MW);
}
