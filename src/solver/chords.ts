// The LP sees a curve as a few chords: exact segments around a target, and ever longer chords away from it.
import type { CostCurve } from './cost-curve.js';
import { clamp } from './program.js';

const MOST_CHORDS = 10;
/** Shorter chords would vanish in the LP's feasibility tolerance. */
const SHORTEST = 2e-7;
/** How many segments from the target's the outer knots lie, in order of need. */
const KNOT_OFFSETS = [1, 3, 9, 2, 30, 5];

export interface Aim {
  /** Where the optimum is expected. */
  target: number;
  /** How far off that may be. */
  doubt: number;
  /** Points to keep. With the last solution among them, the next one cannot be worse. */
  keep: number[];
  /** Whether the target lies inside a chord, which then sets the price, or at a joint between two. */
  inside: boolean;
}

export interface Chords {
  points: number[];
  marginals: number[];
  /** The chord that holds the target. */
  centre: number;
}

export function chordCount(curve: CostCurve): number {
  const steps = curve.starts.every((start: number, k: number): boolean => start === curve.ends[k]);
  return steps ? Math.min(curve.segments, MOST_CHORDS) : Math.min(curve.segments + 8, MOST_CHORDS);
}

export function drawChords(curve: CostCurve, lower: number, upper: number, count: number, aim: Aim): Chords {
  const target = clamp(aim.target, lower, upper);
  const segment = curve.segmentAt(target);
  const sloped = curve.slope(segment) > 0;
  const points = [lower, upper];
  const offer = (x: number): void => {
    if (points.length > count || !(x > lower && x < upper)) return;
    for (const point of points) if (Math.abs(point - x) < SHORTEST) return;
    points.push(x);
  };
  // Inside a step, a further point would only split a chord into two at the same price.
  const offerOnSlope = (x: number): void => {
    const k = curve.segmentAt(x);
    if (curve.slope(k) > 0) offer(x);
    else offer(x < target ? curve.knots[k] : curve.knots[k + 1]);
  };
  const reach = Math.max(aim.doubt / 4, 10 * SHORTEST);
  offer(curve.knots[segment]);
  offer(curve.knots[segment + 1]);
  if (sloped && !aim.inside) offer(target);
  offerOnSlope(target - reach);
  offerOnSlope(target + reach);
  for (const x of aim.keep) if (!aim.inside || Math.abs(x - target) > reach) offerOnSlope(x);
  for (const offset of KNOT_OFFSETS) {
    offer(curve.knots[Math.max(segment - offset, 0)]);
    offer(curve.knots[Math.min(segment + 1 + offset, curve.segments)]);
  }
  if (curve.segments <= count) for (const knot of curve.knots) offer(knot);
  for (let far = 5 * reach; far < upper - lower && points.length <= count; far *= 8) {
    offerOnSlope(target - far);
    offerOnSlope(target + far);
  }
  points.sort((a: number, b: number): number => a - b);

  const marginals: number[] = [];
  let centre = 0;
  for (let k = 0; k + 1 < points.length; k++) {
    marginals.push(points[k + 1] > points[k] ? curve.meanMarginal(points[k], points[k + 1]) : 0);
    if (points[k] <= target) centre = k;
  }
  if (sloped && aim.inside) marginals[centre] = curve.marginalOn(segment, target);
  return { points, marginals, centre };
}
