// The ways to split a node: on a decision that its solution leaves between branches, or on the window of a price that
// has strayed from its graph (spatial branching).
import { AT_BOUND } from '../../../solver/convex.js';
import { UNDECIDED } from '../../model/model.js';
import { distances, isAccepted } from '../../model/selection.js';
import { copyDomain, type Domain, type Space } from './domain.js';
import type { Stray } from './master.js';

const MOST_BRANCHES = 3;
/** A unit that is all but whole may still be held there by the no-loss rule, which makes the last step a long one. */
const LEAST_DISTANCE = +(process.env.LD ?? 0.1);
const LEAST_STRAY_EUR = 0.01;

export interface Branch {
  /** For its pseudo-cost. */
  key: number;
  distance: number;
  /** A rough figure for the fall in the bound, to rank branches that have never been tried. */
  guessEur: number;
  /** Undefined when it is empty. */
  domain(): Domain | undefined;
}

export function branchesOn(domain: Domain, decision: number, away: number[], weightEur: number): Branch[] {
  return away.map((distance, branch) => ({
    key: decision * MOST_BRANCHES + branch,
    distance: Math.max(distance, LEAST_DISTANCE),
    guessEur: weightEur * distance,
    domain: (): Domain => {
      const child = copyDomain(domain);
      child.selection[decision] = branch;
      return child;
    },
  }));
}

export function decisionSplits({ problem }: Space, domain: Domain, values: Float64Array): Branch[][] {
  const splits: Branch[][] = [];
  problem.decisions.forEach((decision, index) => {
    if (domain.selection[index] !== UNDECIDED) return;
    const unit = problem.units.at(index);
    if (!unit) {
      const away = distances(decision, values);
      if (Math.min(...away) > AT_BOUND) splits.push(branchesOn(domain, index, away, 1));
      return;
    }
    const ratio = values[unit.column];
    if (!isAccepted(ratio) || ratio > unit.minRatio - 1e-8) return;
    const steps = unit.schedules.map(
      ({ columns, mwh }) => mwh * columns.reduce((sum, j) => sum + values[j] / ratio, 0),
    );
    // Against a price that answers by a cent for each MWh.
    const weightEur = [...unit.mwh, ...steps].reduce((sum, mwh) => sum + 0.005 * mwh ** 2, 0);
    splits.push(branchesOn(domain, index, [ratio, unit.minRatio - ratio], weightEur));
  });
  return splits;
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
        distance: worthEur,
        guessEur: worthEur / 4,
        domain: (): Domain | undefined => {
          const child = copyDomain(domain);
          return space.narrow(child, place, limits) ? child : undefined;
        },
      })),
    );
}
