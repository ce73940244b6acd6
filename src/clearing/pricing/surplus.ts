// What an order gains beyond its own condition:  Σ price × energy sold − its cost.
// A classic complex order's cost is fixedTerm + variableTerm × energy; any other's is what welfare counts.
import { energyEntries } from '../model/balance.js';
import type { AuctionModel, Unit } from '../model/model.js';

/** The columns through which a unit trades while it is on. */
export function columnsOf({ column, complex }: Unit): number[] {
  return complex ? [column, ...complex.steps.map((step): number => step.column)] : [column];
}

/** The cost of a unit of one of its columns. */
export function askedEur(model: AuctionModel, unit: Unit, column: number): number {
  const order = unit.complex?.order;
  if (order?.variableTerm === undefined) return model.program.cost[column];
  let asked = column === unit.column ? order.fixedTermEur : 0;
  for (const [, mwh] of energyEntries(model, column)) asked += order.variableTerm * mwh;
  return asked;
}

/** The surplus on a unit of one of its columns. */
export function marginEur(
  model: AuctionModel,
  unit: Unit,
  column: number,
  prices: ArrayLike<number>,
  costEur: number = askedEur(model, unit, column),
): number {
  return tradeMarginEur(model, column, prices, costEur);
}

/** The same for any column that trades. */
export function tradeMarginEur(
  model: AuctionModel,
  column: number,
  prices: ArrayLike<number>,
  costEur: number = model.program.cost[column],
): number {
  const { starts, rows, values } = model.program.columns();
  let earned = 0;
  for (let k = starts[column]; k < starts[column + 1] && rows[k] < model.balanceRowCount; k++) {
    earned += values[k] * prices[rows[k]];
  }
  return earned - costEur;
}

export function surplusEur(model: AuctionModel, unit: Unit, values: Float64Array, prices: ArrayLike<number>): number {
  let sum = 0;
  for (const column of columnsOf(unit)) sum += values[column] * marginEur(model, unit, column, prices);
  return sum;
}

/** The energy in a unit of a column, bought or sold. */
export function energyMwh(model: AuctionModel, column: number): number {
  const { starts, rows, values } = model.program.columns();
  let sum = 0;
  for (let k = starts[column]; k < starts[column + 1] && rows[k] < model.balanceRowCount; k++) {
    sum += Math.abs(values[k]);
  }
  return sum;
}

/** A unit's ancestors, descendants and their relatives, and the unit itself. */
export function familyOf(model: AuctionModel, unit: number): number[] {
  const family = new Set([unit]);
  for (const index of family) {
    for (const relative of [...model.units[index].parents, ...model.units[index].children]) family.add(relative);
  }
  return [...family];
}
