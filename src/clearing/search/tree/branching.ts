// The ways to split a node: on a decision that its solution leaves between branches, or on the window of a price that
// has strayed from its graph (spatial branching).

import { AT_BOUND, type Point } from '../../../solver/convex.js';
import { UNDECIDED } from '../../model/model.js';
import { distances, isAccepted } from '../../model/selection.js';
import type { Problem, Terms } from '../problem.js';
import { copyDomain, type Domain, type Space } from './domain.js';
import type { Stray } from './master.js';

const MOST_BRANCHES = 3;
/** A unit that is all but whole may still be held there by the no-loss rule, which makes the last step a long one. */
const LEAST_DISTANCE = 0.1;
/** A fall in the bound grows with this power of the distance: between a kink's 1 and a smooth curve's 2. */
const POWER = 1.5;
const LEAST_STRAY_EUR = 0.01;
/** What it is guessed to cost to move a flow to a branch. */
const NETWORK_EUR_PER_MW = 1;

export interface Branch {
  /** For its pseudo-cost, and what that is multiplied by. */
  key: number;
  size: number;
  /** A rough figure for the fall in the bound, to rank branches that have never been tried. */
  guessEur: number;
  /** Undefined when it is empty. */
  domain(): Domain | undefined;
}

/** Undefined for the key of a window's branch. */
export function decisionOf(key: number): number | undefined {
  return key < 0 ? undefined : Math.floor(key / MOST_BRANCHES);
}

export function branchesOn(
  domain: Domain,
  decision: number,
  away: number[],
  guess: (distance: number) => number,
): Branch[] {
  return away.map((distance, branch) => ({
    key: decision * MOST_BRANCHES + branch,
    size: Math.max(distance, LEAST_DISTANCE) ** POWER,
    guessEur: guess(distance),
    domain: (): Domain => {
      const child = copyDomain(domain);
      child.selection[decision] = branch;
      return child;
    },
  }));
}

/** `pressureOf` a unit is how far its whole ratio moves prices against it, in EUR. */
export function decisionSplits(
  { problem, pricedUnits }: Space,
  domain: Domain,
  point: Point,
  pressureOf: (unit: number) => number,
): Branch[][] {
  const { values } = point;
  const splits: Branch[][] = [];
  problem.decisions.forEach((decision, index) => {
    if (domain.selection[index] !== UNDECIDED) return;
    const unit = problem.units.at(index);
    if (!unit) {
      const away = distances(decision, values);
      if (Math.min(...away) > AT_BOUND) splits.push(branchesOn(domain, index, away, (mw) => mw * NETWORK_EUR_PER_MW));
      return;
    }
    const ratio = values[unit.column];
    if (!isAccepted(ratio) || ratio > unit.minRatio - 1e-8) return;
    // What welfare would gain from more of it shows how hard the no-loss rule holds it back.
    const alone = pricedUnits.has(index) && unit.groups.length + unit.parents.length === 0;
    const heldBackEur = alone ? Math.max(0, worthEur(problem, unit, point)) : 0;
    const guess = (away: number): number => (pressureOf(index) * away ** 2) / 2 + heldBackEur * away;
    splits.push(branchesOn(domain, index, [ratio, unit.minRatio - ratio], guess));
  });
  return splits;
}

/** Of a whole unit, with the schedule that it has in `point`. */
function worthEur({ program }: Problem, { column, rows, mwh, schedules }: Terms, { values, duals }: Point): number {
  let eur = rows.reduce((sum, row, k) => sum + mwh[k] * duals[row], -program.cost[column]);
  for (const own of schedules) {
    const earned = own.rows.reduce((sum, row) => sum + own.mwh * duals[row], 0);
    for (const step of own.columns) eur += ((earned - program.cost[step]) * values[step]) / values[column];
  }
  return eur;
}

export function windowSplits(space: Space, domain: Domain, strays: Stray[]): Branch[][] {
  return strays
    .filter(({ worthEur }) => worthEur > LEAST_STRAY_EUR)
    .map(({ place, worthEur, at: { mw, price } }) =>
      [
        { highMw: mw, highPrice: price },
        { lowMw: mw, lowPrice: price },
      ].map((limits, side) => ({
        key: -1 - 2 * place - side,
        size: worthEur,
        guessEur: worthEur / 4,
        domain: (): Domain | undefined => {
          const child = copyDomain(domain);
          return space.narrow(child, place, limits) ? child : undefined;
        },
      })),
    );
}
