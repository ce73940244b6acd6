// The primal-dual hybrid gradient method, reflected, with Halpern's anchor:
//
//   x⁺ = argmin f(x) − yᵀAx + ‖x − x⁰‖² / 2τ        y⁺ = y + σ (s − A(2x⁺ − x⁰)),  s the nearest feasible activity
import type { CostCurve } from './cost-curve.js';
import type { Point } from './program.js';

/** A program without slacks, its matrix by row, with a step size for each column and row. */
export interface Subproblem {
  starts: Int32Array;
  columns: Int32Array;
  coefficients: Float64Array;
  rowLower: Float64Array;
  rowUpper: Float64Array;
  dualStep: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  cost: Float64Array;
  curve: (CostCurve | undefined)[];
  primalStep: Float64Array;
  start: Point;
}

interface State {
  x: Float64Array;
  y: Float64Array;
  reflected: Float64Array;
  /** At `y`. */
  earnings: Float64Array;
  /** By column, the piece of its proximal map that it was last on: from, to, intercept, slope. A line is one piece. */
  pieces: Float64Array;
  /** The last x⁺ and y⁺, which lie within their bounds. */
  next: Point;
}

export function iterate(problem: Subproblem, iterations: number): Point {
  const { starts, columns, coefficients, curve, start } = problem;
  const state: State = {
    x: start.values.slice(),
    y: start.duals.slice(),
    reflected: new Float64Array(curve.length),
    earnings: new Float64Array(curve.length),
    pieces: new Float64Array(4 * curve.length),
    next: { values: start.values.slice(), duals: start.duals.slice() },
  };
  const [line, none] = [Float64Array.of(-Infinity, Infinity, 0, 1), Float64Array.of(1, 0)];
  for (let j = 0; j < curve.length; j++) state.pieces.set(curve[j] ? none : line, 4 * j);
  for (let i = 0; i < state.y.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) state.earnings[columns[k]] += coefficients[k] * state.y[i];
  }
  for (let iteration = 0; iteration < iterations; iteration++) {
    stepValues(problem, state, 1 / (iteration + 2));
    stepDuals(problem, state, 1 / (iteration + 2));
  }
  return state.next;
}

/** Leaves the earnings at 0. */
function stepValues(problem: Subproblem, { x, reflected, earnings, pieces, next }: State, pull: number): void {
  const { lower, upper, cost, curve, primalStep } = problem;
  const anchor = problem.start.values;
  const { values } = next;
  for (let j = 0; j < x.length; j++) {
    const free = x[j] + primalStep[j] * (earnings[j] - cost[j]);
    earnings[j] = 0;
    if (free < pieces[4 * j] || free > pieces[4 * j + 1]) findPiece(curve[j], free, primalStep[j], pieces, 4 * j);
    let value = pieces[4 * j + 2] + pieces[4 * j + 3] * free;
    if (value < lower[j]) value = lower[j];
    else if (value > upper[j]) value = upper[j];
    values[j] = value;
    const mirrored = 2 * value - x[j];
    reflected[j] = mirrored;
    x[j] = mirrored + pull * (anchor[j] - mirrored);
  }
}

/** Each row adds to the earnings at once, while its coefficients are still in the cache. */
function stepDuals(problem: Subproblem, { y, reflected, earnings, next }: State, pull: number): void {
  const { starts, columns, coefficients, rowLower, rowUpper, dualStep } = problem;
  const anchor = problem.start.duals;
  const { duals } = next;
  for (let i = 0; i < y.length; i++) {
    const from = starts[i];
    const to = starts[i + 1];
    let activity = 0;
    for (let k = from; k < to; k++) activity += coefficients[k] * reflected[columns[k]];
    let dual = y[i] + dualStep[i] * (rowLower[i] - activity);
    if (!(dual > 0)) {
      dual = y[i] + dualStep[i] * (rowUpper[i] - activity);
      if (!(dual < 0)) dual = 0;
    }
    duals[i] = dual;
    const mirrored = 2 * dual - y[i];
    const moved = mirrored + pull * (anchor[i] - mirrored);
    y[i] = moved;
    if (moved !== 0) for (let k = from; k < to; k++) earnings[columns[k]] += coefficients[k] * moved;
  }
}

/** The proximal map takes `free` to the x with x + step × f'(x) = free. It rises along segments, and is flat at knots. */
function findPiece(curve: CostCurve | undefined, free: number, step: number, pieces: Float64Array, at: number): void {
  if (!curve) return;
  const { knots, starts, ends, segments } = curve;
  let [k, above] = [-1, segments];
  while (above - k > 1) {
    const middle = (k + above) >> 1;
    if (knots[middle] + step * starts[middle] <= free) k = middle;
    else above = middle;
  }
  const end = k < 0 ? -Infinity : knots[k + 1] + step * ends[k];
  const onSegment = free < end;
  const from = onSegment ? knots[k] + step * starts[k] : end;
  const slope = onSegment ? (knots[k + 1] - knots[k]) / (end - from) : 0;
  pieces[at] = from;
  pieces[at + 1] = onSegment ? end : above < segments ? knots[above] + step * starts[above] : Infinity;
  pieces[at + 2] = onSegment ? knots[k] - slope * from : knots[above];
  pieces[at + 3] = slope;
}
