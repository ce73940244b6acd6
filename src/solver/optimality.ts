// The conditions under which a point is a program's optimum: each column is within its bounds, at a value that is best
// for its earnings, and each slack is its row's activity.
import { type Box, clamp, type Point, type Program } from './program.js';

/** A value this close to a bound or a knot is at it. */
export const AT_BOUND = 1e-6;
/** How far a marginal cost may lie from its column's earnings in an exact solution. */
export const EXACT = 1e-7;
/** How far an activity may lie beyond its bounds. */
export const BROKEN_ROW = 1e-7;

/** Whether a column would rather be elsewhere, whatever it earns within `tolerance` of `earned`. */
export function isAstray(
  program: Program,
  { lower, upper }: Box,
  column: number,
  value: number,
  earned: number,
  tolerance: number,
): boolean {
  const [curve, gain] = [program.curve[column], earned - program.cost[column]];
  const least = curve?.leastAt(earned - tolerance) ?? (gain > tolerance ? Infinity : -Infinity);
  if (value < clamp(least, lower[column], upper[column]) - AT_BOUND / 2) return true;
  const most = curve?.mostAt(earned + tolerance) ?? (gain < -tolerance ? -Infinity : Infinity);
  return value > clamp(most, lower[column], upper[column]) + AT_BOUND / 2;
}

/** The columns, slacks included, that keep a point from being an exact optimum. It fills the point's slacks. */
export function offendingColumns(program: Program, box: Box, { values, duals }: Point): number[] {
  program.fillSlacks(values);
  const earnings = program.earnings(duals);
  const offending: number[] = [];
  for (let j = 0; j < values.length; j++) {
    const within = values[j] >= box.lower[j] - BROKEN_ROW && values[j] <= box.upper[j] + BROKEN_ROW;
    if (!within || !Number.isFinite(earnings[j]) || isAstray(program, box, j, values[j], earnings[j], EXACT))
      offending.push(j);
  }
  return offending;
}
