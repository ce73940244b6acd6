// The no-loss rule in the master problem. A unit's gain g is linear in the prices and weights, and lies between
// `least` and `most` on the domain. With u for whether it is on and r for its ratio, McCormick's inequalities give
//
//   a unit alone:    g ≥ least × (1 − u)
//   in a family:     surplus ≤ g − least × (1 − r)        surplus ≤ most × r        Σ surplus ≥ 0 over it and its descendants
//
// Each may be broken at a high price, which only relaxes the problem, and spares the solver a proof of infeasibility.
import type { Entry } from '../../../solver/program.js';
import { OFF } from '../../model/model.js';
import type { PricedUnit } from './domain.js';
import { type Affine, type Formulation, times } from './formulation.js';

/** What a loss of 1 EUR costs. */
const PENALTY = 1e4;

interface Gain extends Affine {
  leastEur: number;
  mostEur: number;
  /** Its rows are divided by this, so that they are in EUR/MWh. */
  scaleMwh: number;
}

export function addNoLossRows(formulation: Formulation): void {
  const { space, domain } = formulation;
  const { pricedUnits, problem } = space;
  for (const family of problem.families) {
    const members = family.flatMap((unit) => (domain.selection[unit] === OFF ? [] : (pricedUnits.get(unit) ?? [])));
    const gains = new Map(members.map((priced) => [priced.unit, gainOf(formulation, priced)]));
    const surpluses = new Map<number, number>();
    const surplusOf = (unit: number, gain: Gain): number => {
      const column = surpluses.get(unit) ?? addSurplus(formulation, unit, gain);
      surpluses.set(unit, column);
      return column;
    };
    for (const { unit, descendants } of members) {
      const line = [...gains].filter(([own]) => descendants.includes(own));
      const gain = gains.get(unit);
      if (!gain || gain.leastEur >= 0) continue;
      if (line.length === 1) {
        const on = formulation.switchOf(unit);
        requireSoftly(formulation, [gain, times(on, gain.leastEur)], gain.leastEur, gain);
        continue;
      }
      const entries = line.map(([own, its]): Entry => [surplusOf(own, its), its.scaleMwh]);
      requireSoftly(formulation, [{ constant: 0, entries }], 0, gain);
    }
  }
}

function gainOf(formulation: Formulation, priced: PricedUnit): Gain {
  const { space, domain } = formulation;
  const { rows, mwh, askedEur } = space.problem.units[priced.unit];
  const constant = priced.leewayEur - askedEur;
  const gain: Gain = { constant, entries: [], leastEur: constant, mostEur: constant, scaleMwh: priced.energyMwh };
  const widen = (figures: number[]): void => {
    gain.leastEur += Math.min(...figures);
    gain.mostEur += Math.max(...figures);
  };
  rows.forEach((row, k) => {
    const { lowPrice, highPrice } = domain.windows[space.placeOf[row]];
    gain.entries.push([formulation.priced[space.placeOf[row]].price, mwh[k]]);
    widen([mwh[k] * lowPrice, mwh[k] * highPrice]);
  });
  for (const { row, mostEur } of priced.stepGains) {
    const place = space.placeOf[row];
    const centreEur = mostEur(formulation.priced[place].origin);
    gain.constant += centreEur;
    gain.entries.push(...formulation.weighted(place, (knot) => mostEur(knot) - centreEur));
    widen(formulation.priced[place].knots.map(mostEur));
  }
  return gain;
}

/** Its column is in EUR/MWh. */
function addSurplus(formulation: Formulation, unit: number, gain: Gain): number {
  const { leastEur, mostEur, scaleMwh } = gain;
  const [lower, upper] = [Math.min(leastEur, 0) / scaleMwh, Math.max(mostEur, 0) / scaleMwh];
  const column = formulation.program.addColumn({ lower, upper });
  const less: Affine = { constant: 0, entries: [[column, -1]] };
  const ratio = formulation.image([[formulation.space.problem.units[unit].column, 1 / scaleMwh]]);
  formulation.require([less, times(gain, 1 / scaleMwh), times(ratio, leastEur)], leastEur / scaleMwh);
  formulation.require([less, times(ratio, mostEur)], 0);
  return column;
}

function requireSoftly(formulation: Formulation, parts: Affine[], leastEur: number, gain: Gain): void {
  const { scaleMwh } = gain;
  const shortfall = formulation.program.addColumn({ lower: 0, upper: -gain.leastEur, cost: PENALTY });
  const all = [...parts, { constant: 0, entries: [[shortfall, 1]] } satisfies Affine];
  formulation.require(
    all.map((part) => times(part, 1 / scaleMwh)),
    leastEur / scaleMwh,
  );
}
