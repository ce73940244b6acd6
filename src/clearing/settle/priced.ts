// Prices an optimum. A classic order's income depends on how much of its steps at the money is taken, which welfare
// leaves open, so where one loses money the optimum that suits it best is priced instead.
import type { Solver } from '../../solver/highs.js';
import type { Term } from '../../solver/lexicographic.js';
import type { Box, Point } from '../../solver/program.js';
import type { AuctionModel } from '../model/model.js';
import { findPrices, type Loss, type Prices } from '../pricing/prices.js';
import { askedEur, columnsOf } from '../pricing/surplus.js';
import { optimalFace } from '../ties/face.js';
import { runStages } from '../ties/restricted.js';

export interface Priced {
  values: Float64Array;
  prices: Prices;
  /** Whether an order that loses here loses at every optimum and all its prices. */
  conclusive: boolean;
}

export function priceOptimum(solver: Solver, model: AuctionModel, point: Point, box: Box): Priced {
  let values: Float64Array = point.values.slice();
  let prices = findPrices(solver, model, point, box);
  const { face, terms } = openSteps(model, point, box, prices.losses);
  if (terms.length > 0) {
    const feasible = { program: model.program, box: face, values };
    values = runStages(solver, model, feasible, (stages) => stages.minimise(terms.flat()));
    prices = findPrices(solver, model, { values, duals: point.duals }, box);
  }
  // The sum of several incomes says nothing sure about each, and other prices might be held at a limit than these.
  return { values, prices, conclusive: terms.length <= 1 && prices.held.length === 0 };
}

/** For each classic order that has a part in a loss: what its steps at the money take from its income. */
function openSteps(model: AuctionModel, point: Point, box: Box, losses: Loss[]): { face: Box; terms: Term[][] } {
  const classic = [...new Set(losses.flatMap(({ entangled }) => entangled))]
    .map((index) => model.units[index])
    .filter((unit) => unit.complex?.order.variableTerm !== undefined);
  const face = classic.length > 0 ? optimalFace(model, point, box) : box;
  const terms = classic.map((unit) =>
    columnsOf(unit)
      .filter((column) => face.upper[column] > face.lower[column])
      .map((column) => ({ column, linear: askedEur(model, unit, column) - model.program.cost[column] })),
  );
  return { face, terms: terms.filter((own) => own.length > 0) };
}
