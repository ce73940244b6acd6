// The first search: round the relaxation, then reject orders that lose money until none does.
import type { Point } from '../../solver/convex.js';
import { type AuctionModel, OFF, ON, type Selection, type Unit } from '../model/model.js';
import { isAccepted, switchOff, undecided } from '../model/selection.js';
import { type Repairer, refsOf } from './repair.js';
import type { Observer } from './standing.js';

export function dive(model: AuctionModel, repairer: Repairer, observer: Observer, root: Point): void {
  observer.count('dive');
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
    if (repairer.repair(selection, 'the dive')) return;
  }
  const curvesAlone = undecided(model).fill(OFF, 0, model.units.length);
  if (repairer.repair(curvesAlone.slice(), 'rejecting every block')) return;
  const idle = curvesAlone.map((branch, index): number => (model.decisions[index].kind === 'stable-flow' ? 0 : branch));
  if (idle.includes(OFF, model.units.length)) repairer.repair(idle, 'idling every minimum stable flow');
}

export function isFractional({ column, minRatio }: Unit, values: Float64Array): boolean {
  return isAccepted(values[column]) && values[column] < minRatio - 1e-8;
}

/** Accepts each unit that has `threshold` of its minimum ratio, as far as groups and parents allow. */
export function roundOrders(model: AuctionModel, values: Float64Array, threshold: number): Selection {
  const selection = undecided(model);
  const ratioOf = (unit: number): number => values[model.units[unit].column];
  model.units.forEach(({ minRatio }: Unit, unit: number): void => {
    selection[unit] = isAccepted(ratioOf(unit)) && ratioOf(unit) >= threshold * minRatio - 1e-8 ? ON : OFF;
  });
  for (const group of model.exclusive) {
    let room = 1;
    for (const unit of group.toSorted((a: number, b: number): number => ratioOf(b) - ratioOf(a))) {
      if (selection[unit] === ON && model.units[unit].minRatio <= room + 1e-9) room -= model.units[unit].minRatio;
      else selection[unit] = OFF;
    }
  }
  for (let unit = 0; unit < model.units.length; unit++) if (selection[unit] === OFF) switchOff(model, selection, unit);
  return selection;
}
