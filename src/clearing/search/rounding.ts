// From the ratios of a relaxation to a selection of orders.
import { type AuctionModel, OFF, ON, type Selection, type Unit } from '../model/model.js';
import { isAccepted, switchOff, undecided } from '../model/selection.js';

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
