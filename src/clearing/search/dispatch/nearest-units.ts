// The units nearest the money, which are the likeliest to differ in a better result.
import type { Random } from '../random.js';
import type { WholeDay } from './whole-day.js';

/** In EUR/MWh: a unit that is worth this much more to welfare than to itself counts as half as far from the money. */
const EXCESS_SCALE = 0.3;

/** By how far prices would have to move for a unit to change sides, give or take; with families and accepted rivals. */
export function nearestUnits(day: WholeDay, units: number[], count: number, random: Random): number[] {
  const { problem, profiles } = day;
  const { families, familyOf, exclusive } = problem;
  const accepted = (unit: number): boolean => day.ratios.values[unit] > 0;
  const holders = exclusive.map((group) => group.filter(accepted));
  const rivalsOf = (unit: number): number[] => problem.units[unit].groups.flatMap((group) => holders[group]);
  const gains = profiles.map(({ gainEur, worthEur }) => Math.min(gainEur, worthEur));
  const sum = (own: number[], sign: number): number =>
    own.reduce((eur, unit) => eur + Math.max(0, sign * gains[unit]), 0);
  const ranks = problem.units.map(({ parents, children, energyMwh }, unit) => {
    const rejectedParents = parents.filter((parent) => !accepted(parent));
    const awayEur = accepted(unit)
      ? gains[unit] + sum(children.filter(accepted), 1)
      : (sum(rivalsOf(unit), 1) + sum(rejectedParents, -1) - gains[unit] - sum(children, 1)) * random.between(1, 2);
    // An income condition can hold back far more welfare than the order's own gain shows.
    return Math.max(awayEur, 0) / (energyMwh + (profiles[unit].worthEur - gains[unit]) / EXCESS_SCALE + 1e-9);
  });
  const chosen = new Set(units.toSorted((a, b) => ranks[a] - ranks[b]).slice(0, count));
  for (const unit of chosen) for (const own of [...families[familyOf[unit]], ...rivalsOf(unit)]) chosen.add(own);
  return [...chosen];
}
