// What the relaxation's duals rule out. A better solution has less regret than the gap (see `model/lagrangian.ts`), in sum and so in
// each column: that fixes most orders, and confines each curve to a stretch around the relaxation's volume.
import type { CostCurve } from '../../solver/cost-curve.js';
import type { Bound } from '../../solver/program.js';
import type { Lagrangian } from '../model/lagrangian.js';
import { OFF, ON, UNDECIDED } from '../model/model.js';
import type { Problem } from './problem.js';

/** By unit, then branch: the least regret of any solution that takes it. */
export function branchRegrets({ program, units, decisions }: Problem, { earnings }: Lagrangian): number[][] {
  const least = (column: number, lower: number, upper: number): number => {
    const loss = program.cost[column] - earnings[column];
    return loss === 0 ? 0 : loss * (loss > 0 ? lower : upper);
  };
  // A branch that lifts a row's bounds has made the row redundant, so the row's own bounds still hold.
  const regret = (bounds: Bound[]): number =>
    bounds.reduce((sum, { column, lower, upper }) => {
      const [from, to] = [program.lower[column], program.upper[column]];
      return sum + least(column, Math.max(lower, from), Math.min(upper, to)) - least(column, from, to);
    }, 0);
  return units.map((_, unit) => decisions[unit].branches.map(regret));
}

/** The branch that a unit must take within `budgetEur`, or UNDECIDED. */
export function forcedBranch(regrets: number[], budgetEur: number): number {
  return regrets[OFF] > budgetEur ? ON : regrets[ON] > budgetEur ? OFF : UNDECIDED;
}

/** The values whose regret is within `budgetEur`, or a little more than those. */
export function affordable(curve: CostCurve, earned: number, budgetEur: number): [number, number] {
  const best = curve.leastAt(earned);
  const regret = (x: number): number => curve.cost(x) - curve.cost(best) - earned * (x - best);
  let left = curve.segmentAt(best);
  let right = left + 1;
  while (left > 0 && regret(curve.knots[left]) <= budgetEur) left--;
  while (right < curve.segments && regret(curve.knots[right]) <= budgetEur) right++;
  return [curve.knots[left], curve.knots[right]];
}
