// From an equilibrium to bounds within which it is an optimum, so that it can be settled like any other.
import { AT_BOUND } from '../../../solver/convex.js';
import { type Box, copyBox, setBounds } from '../../../solver/program.js';
import type { AuctionModel, RegionPeriod, Selection } from '../../model/model.js';
import { nearestBranch } from '../../model/selection.js';
import { intuitiveDirections, marginMwh } from '../../pricing/directions.js';
import type { Equilibrium } from './branching.js';
import type { Mask } from './parts.js';

/**
 * Shadow prices go first to the constraints that the exchanges would fill if no relief were counted. `anyConstraint`
 * lets them go to all.
 */
export function restrictTo(
  model: AuctionModel,
  start: { selection: Selection; box: Box; repairable: Mask },
  { values, isHeldBack }: Equilibrium,
  anyConstraint: boolean,
): { selection: Selection; box: Box } {
  const [selection, box] = [start.selection.slice(), copyBox(start.box)];
  for (let index = model.units.length; index < model.decisions.length; index++) {
    const decision = model.decisions[index];
    if (!start.repairable[decision.branches[0][0].column]) continue;
    const shut = decision.kind === 'direction' ? decision.branches.findIndex(([{ column }]) => isHeldBack(column)) : -1;
    selection[index] = shut >= 0 ? shut : nearestBranch(decision, values);
    if (shut >= 0 || decision.kind === 'stable-flow') setBounds(box, decision.branches[selection[index]]);
  }
  for (const { column, coarseSide } of model.nodes) {
    if (coarseSide && isHeldBack(column)) (coarseSide === 'sell' ? box.upper : box.lower)[column] = values[column];
  }
  const limited = new Set<RegionPeriod>();
  model.market.regions.forEach(({ mode }, index) => {
    for (const at of mode === 'intuitive' ? model.regions[index] : []) {
      at.constraints.forEach(({ slack, noReliefSlack = slack }, k) => {
        if (!start.repairable[noReliefSlack]) return;
        if (!anyConstraint && values[noReliefSlack] < marginMwh(model, at, k) - AT_BOUND) return;
        box.upper[noReliefSlack] = values[noReliefSlack];
        limited.add(at);
      });
    }
  });
  // With no way down, an exchange answers only to the upper limit on its spread.
  for (const { at, column, closable } of intuitiveDirections(model)) {
    if (closable && isHeldBack(column)) box.upper[column] = 0;
    else if (limited.has(at) && values[column] > AT_BOUND) box.lower[column] = values[column];
  }
  return { selection, box };
}

export function holdExchanges(model: AuctionModel, box: Box, repairable: Mask, { values }: Equilibrium): void {
  for (const { region, column } of intuitiveDirections(model)) {
    if (region.mode === 'intuitive' && repairable[column])
      box.upper[column] = Math.max(values[column], box.lower[column]);
  }
}
