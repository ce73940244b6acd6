// The way to a first result: round the relaxation and repair it, and where that is far off, dive with the LP as a guide.
import type { Point } from '../../solver/convex.js';
import { type AuctionModel, OFF } from '../model/model.js';
import { boxOf, undecided } from '../model/selection.js';
import { estimate } from '../settle/estimate.js';
import { servicePremiums } from '../settle/premiums.js';
import { isCurtailed } from '../ties/restricted.js';
import { FractionalDive } from './fractional-dive.js';
import { ROUGH } from './relaxation.js';
import { type Repairer, refsOf } from './repair.js';
import { isFractional, roundOrders } from './rounding.js';
import type { Observer } from './search-state.js';

/** Rounding is far off when it leaves a gap above this share of the bound. */
const WIDE_GAP_SHARE = 1e-3;
/** The fractional dive's budget of work: some hundreds of warm solves, whatever the size of the model. */
const DIVE_WORK = { fixed: 100_000, perCoefficient: 80 };

export function dive(model: AuctionModel, repairer: Repairer, observer: Observer, root: Point): void {
  const { workspace, state } = repairer;
  observer.count('dive');
  const mostWork = DIVE_WORK.fixed + DIVE_WORK.perCoefficient * model.program.rowValues.length;
  // Sharing spends any welfare on a lower ratio, so it pays to choose orders with which a zone is not curtailed at all.
  const avoidCurtailment = (values: Float64Array | undefined): boolean => {
    const premiums = values && servicePremiums(model, root.values, values);
    if (premiums) new FractionalDive(workspace, state, repairer, premiums).run(root, mostWork);
    return premiums !== undefined;
  };
  const scarce = model.regions.length > 0 && model.takers.some((taker) => isCurtailed(taker, root.values));
  const avoided =
    scarce && avoidCurtailment(estimate(workspace, boxOf(model, roundOrders(model, root.values, 0.5)), ROUGH)?.values);
  const rounded = state.incumbent !== undefined || roundAndRepair(model, repairer, observer, root);
  if (!avoided && !state.closed) avoidCurtailment(state.incumbent?.values);
  if (!state.closed && state.boundEur - state.welfareEur > WIDE_GAP_SHARE * Math.abs(state.boundEur)) {
    new FractionalDive(workspace, state, repairer).run(root, mostWork);
  }
  if (!rounded && !state.incumbent) rejectAll(model, repairer);
}

function roundAndRepair(model: AuctionModel, repairer: Repairer, observer: Observer, root: Point): boolean {
  for (const threshold of [0.5, 1]) {
    const selection = roundOrders(model, root.values, threshold);
    const fractional = [...model.units.keys()].filter((unit: number): boolean =>
      isFractional(model.units[unit], root.values),
    );
    for (const [branch, word] of ['off', 'on'].entries()) {
      const units = fractional.filter((unit: number): boolean => selection[unit] === branch);
      if (units.length > 0)
        observer.record({ kind: 'branch', detail: `Rounded ${word}`, orders: refsOf(model, units) });
    }
    if (repairer.repair(selection, 'the dive')) return true;
  }
  return false;
}

function rejectAll(model: AuctionModel, repairer: Repairer): void {
  const curvesAlone = undecided(model).fill(OFF, 0, model.units.length);
  if (repairer.repair(curvesAlone.slice(), 'rejecting every block')) return;
  const idle = curvesAlone.map((branch, index): number => (model.decisions[index].kind === 'stable-flow' ? 0 : branch));
  if (idle.includes(OFF, model.units.length)) repairer.repair(idle, 'idling every minimum stable flow');
}
