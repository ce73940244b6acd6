// Columns' costs as pieces of one slope each. A curve has its true segments around a guess, and a long slope on either side.
import type { CostCurve } from '../cost-curve.js';
import { clamp, type SparseColumns } from '../program.js';

/** On each side of the guess: the true segments, and those that give the slope beyond. */
const SEGMENTS = { exact: 2, sampled: 6 };
/** The true segments on each side, for a curve that has gone beyond the others. */
const MORE_SEGMENTS = 12;
/** A value this near a knot or a bound is at it. */
export const TOLERANCE = 1e-6;

export interface PiecewiseProgram {
  matrix: SparseColumns;
  rhs: Float64Array;
  /** By column. Its weight is how much its earnings change when all prices do by 1. */
  base: Float64Array;
  weights: Float64Array;
  /** Column j has the pieces from firstPiece[j] to firstPiece[j + 1], which fill up in that order. */
  firstPiece: Int32Array;
  widths: Float64Array;
  costs: Float64Array;
  slopes: Float64Array;
}

export class Pieces {
  count = 0;
  readonly widths: Float64Array;
  readonly costs: Float64Array;
  readonly slopes: Float64Array;

  constructor(columns: number, curves: number, wideCurves: number) {
    const most = columns + curves * (2 * SEGMENTS.exact + 4) + wideCurves * 2 * MORE_SEGMENTS;
    [this.widths, this.costs, this.slopes] = [0, 1, 2].map(() => new Float64Array(most));
  }

  add(width: number, cost: number, slope: number): void {
    this.widths[this.count] = width;
    this.costs[this.count] = cost;
    this.slopes[this.count++] = slope;
  }

  addCurve(curve: CostCurve, lower: number, upper: number, guess: number, wide: boolean): void {
    const { knots, starts, ends } = curve;
    const exact = wide ? MORE_SEGMENTS : SEGMENTS.exact;
    const [lowest, highest] = [curve.segmentAt(lower + TOLERANCE / 2), curve.segmentAt(upper - TOLERANCE / 2)];
    const at = curve.segmentAt(guess - TOLERANCE);
    const first = clamp(at - exact, lowest, highest);
    const last = clamp(Math.min(curve.segmentAt(guess + TOLERANCE), at + 1) + exact, lowest, highest);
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
