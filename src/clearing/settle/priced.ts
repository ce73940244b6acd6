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
  const first = findPrices(solver, model, point, box);
  const { face, terms } = openSteps(model, point, box, first.losses);
  // Other prices might be held at a limit than these.
  if (terms.size === 0) return { values: point.values.slice(), prices: first, conclusive: first.held.length === 0 };
  const feasible = { program: model.program, box: face, values: point.values.slice() };
  const values = runStages(solver, model, feasible, (stages) => stages.minimise([...terms.values()].flat()));
  const best = { values, duals: point.duals };
  const prices = findPrices(solver, model, best, box);
  if (terms.size === 1 || prices.losses.length === 0) return { values, prices, conclusive: prices.held.length === 0 };
  // This optimum is best for the sum of their incomes. If even that falls short, so does one of them at every optimum.
  const pooled = findPrices(solver, model, best, box, { pool: [...terms.keys()] }).losses;
  const entangled = [
    ...new Set([...prices.losses, ...pooled].flatMap((loss) => loss.entangled).concat(...terms.keys())),
  ];
  const losses = prices.losses.map((loss) => ({ ...loss, entangled }));
  return { values, prices: { ...prices, losses }, conclusive: pooled.length > 0 && prices.held.length === 0 };
}

/** For each classic order that has a part in a loss: what its steps at the money take from its income. */
function openSteps(
  model: AuctionModel,
  point: Point,
  box: Box,
  losses: Loss[],
): { face: Box; terms: Map<number, Term[]> } {
  const classic = [...new Set(losses.flatMap(({ entangled }) => entangled))].filter(
    (unit) => model.units[unit].complex?.order.variableTerm !== undefined,
  );
  const face = classic.length > 0 ? optimalFace(model, point, box) : box;
  const terms = classic.map((unit): [number, Term[]] => [
    unit,
    columnsOf(model.units[unit])
      .filter((column) => face.upper[column] > face.lower[column])
      .map((column) => ({ column, linear: askedEur(model, model.units[unit], column) - model.program.cost[column] })),
  ]);
  return { face, terms: new Map(terms.filter(([, own]) => own.length > 0)) };
}
