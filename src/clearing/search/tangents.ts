// A curve from below: the upper envelope of some of its tangents. Chords would understate welfare; these overstate it,
// so a bound that is proven on them holds for the true curve. Along a step, the tangent is the curve.
import type { CostCurve } from '../../solver/cost-curve.js';
import { clamp } from '../../solver/program.js';

export interface Piece {
  from: number;
  to: number;
  marginal: number;
}

/** Marginal costs around `marginal`: those of the nearest segments, and of ever fewer further out. */
export function marginalsAround(curve: CostCurve, marginal: number, growth: number, farthest: number): number[] {
  const x = curve.leastAt(marginal);
  const centre = curve.segmentAt(x);
  const marginals = [marginal];
  for (
    let offset = 0;
    offset <= Math.min(farthest, curve.segments);
    offset = Math.max(offset + 1, Math.floor(offset * growth))
  ) {
    for (const k of [centre - offset, centre + offset]) {
      const segment = clamp(k, 0, curve.segments - 1);
      marginals.push(curve.starts[segment], curve.ends[segment]);
    }
  }
  if (curve.slope(centre) > 0) {
    for (const share of [0.1, 0.4]) {
      marginals.push(
        marginal + share * (curve.starts[centre] - marginal),
        marginal + share * (curve.ends[centre] - marginal),
      );
    }
  }
  return marginals;
}

/** The envelope over lower … upper, left to right. It touches the curve wherever a piece has the curve's marginal cost. */
export function envelopeOf(curve: CostCurve, marginals: Iterable<number>, lower: number, upper: number): Piece[] {
  const sorted = Float64Array.from(marginals).sort();
  const pieces: Piece[] = [];
  let from = lower;
  sorted.forEach((marginal: number, k: number): void => {
    const to = k + 1 < sorted.length ? clamp(crossing(curve, marginal, sorted[k + 1]), from, upper) : upper;
    if (to > from) pieces.push({ from, to, marginal });
    from = to;
  });
  return pieces;
}

function crossing(curve: CostCurve, left: number, right: number): number {
  const a = curve.mostAt(left);
  const b = curve.leastAt(right);
  if (b <= a) return a;
  return b - (b - a) * clamp((curve.meanMarginal(a, b) - left) / (right - left), 0, 1);
}

/** The values whose regret f(x) − earned × x − its least is within `budget`, or a little more than those. */
export function affordable(curve: CostCurve, earned: number, budget: number): [number, number] {
  const best = curve.leastAt(earned);
  const regret = (x: number): number => curve.cost(x) - curve.cost(best) - earned * (x - best);
  let left = curve.segmentAt(best);
  let right = left + 1;
  while (left > 0 && regret(curve.knots[left]) <= budget) left--;
  while (right < curve.segments && regret(curve.knots[right]) <= budget) right++;
  return [curve.knots[left], curve.knots[right]];
}
