// Columns' costs as pieces of one slope each. A curve has its true segments around a guess, and a long slope on either side.
import type { CostCurve } from '../cost-curve.js';
import { clamp } from '../program.js';

/** On each side of the guess: the true segments, and those that give the slope beyond. */
const SEGMENTS = { exact: 2, sampled: 6 };
/** A value this near a knot or a bound is at it. */
export const TOLERANCE = 1e-6;

export class Pieces {
  count = 0;
  readonly widths: Float64Array;
  readonly costs: Float64Array;
  readonly slopes: Float64Array;

  constructor(columns: number, curves: number) {
    const most = columns + curves * (2 * SEGMENTS.exact + 4);
    [this.widths, this.costs, this.slopes] = [0, 1, 2].map(() => new Float64Array(most));
  }

  add(width: number, cost: number, slope: number): void {
    this.widths[this.count] = width;
    this.costs[this.count] = cost;
    this.slopes[this.count++] = slope;
  }

  addCurve(curve: CostCurve, lower: number, upper: number, guess: number): void {
    const { knots, starts, ends } = curve;
    const [lowest, highest] = [curve.segmentAt(lower + TOLERANCE / 2), curve.segmentAt(upper - TOLERANCE / 2)];
    const at = curve.segmentAt(guess - TOLERANCE);
    const first = clamp(at - SEGMENTS.exact, lowest, highest);
    const last = clamp(Math.min(curve.segmentAt(guess + TOLERANCE), at + 1) + SEGMENTS.exact, lowest, highest);
    const slopeOver = (from: number, to: number): number => (ends[to] - starts[from]) / (knots[to + 1] - knots[from]);
    if (first > lowest) {
      const [width, slope] = [knots[first] - lower, slopeOver(Math.max(first - SEGMENTS.sampled, lowest), first - 1)];
      this.add(width, ends[first - 1] - slope * width, slope);
    }
    for (let k = first; k <= last; k++) {
      const [from, to] = [k === lowest ? lower : knots[k], k === highest ? upper : knots[k + 1]];
      this.add(to - from, curve.marginalOn(k, from), curve.slope(k));
    }
    if (last < highest)
      this.add(
        upper - knots[last + 1],
        starts[last + 1],
        slopeOver(last + 1, Math.min(last + SEGMENTS.sampled, highest)),
      );
  }
}
