// Which zone-periods get a price in the master problem. Prices make its LP slower, so where the budget does not hold
// those of all orders, it goes to the orders that lose most: in the relaxation, or in the selections settled since.
// An order that the relaxation accepts in part counts with what the rest of it would lose by moving prices.
import type { Point } from '../../../solver/convex.js';
import { isAccepted } from '../../model/selection.js';
import type { Problem, Terms } from '../problem.js';

const MOST_ROWS = 300;
/** How far a MW is taken to move a price, in EUR/MWh. */
const PRICE_IMPACT = 0.002;
/** In EUR/MWh. A master problem can hide a smaller loss at next to no cost. */
const LEAST_LOSS = 1.5;

export function needsPrices({ energyMwh }: Terms, lossEur: number): boolean {
  return lossEur > LEAST_LOSS * energyMwh;
}

export function firstPricedRows(problem: Problem, root: Point): number[] {
  const { units } = problem;
  const all = new Set(units.flatMap(({ tradingRows }) => tradingRows));
  if (all.size <= MOST_ROWS) return [...all].sort((a, b) => a - b);
  const losses = units.map((unit) => lossEur(problem, unit, root));
  const losers = [...units.keys()].filter((unit) => needsPrices(units[unit], losses[unit]));
  return withRowsOf(
    problem,
    [],
    losers.sort((a, b) => losses[b] - losses[a]),
  );
}

/** `priced`, and then the rows of these units' families, as far as the budget goes. */
export function withRowsOf(
  { families, familyOf, units }: Problem,
  priced: number[],
  losers: Iterable<number>,
): number[] {
  let rows = new Set(priced);
  for (const loser of losers) {
    const more = new Set([...rows, ...families[familyOf[loser]].flatMap((unit) => units[unit].tradingRows)]);
    if (more.size <= MOST_ROWS) rows = more;
  }
  return [...rows];
}

function lossEur({ program, zonePeriods }: Problem, unit: Terms, { values, duals }: Point): number {
  const ratio = values[unit.column];
  if (!isAccepted(ratio)) return 0;
  let surplusEur = unit.rows.reduce((sum, row, k) => sum + unit.mwh[k] * duals[row], -unit.askedEur) * ratio;
  for (const { rows, mwh, columns } of unit.schedules) {
    const price = rows.reduce((sum, row) => sum + duals[row], 0) / rows.length;
    for (const column of columns) {
      const askedEur = unit.variableTerm === undefined ? program.cost[column] : unit.variableTerm * mwh * rows.length;
      surplusEur += values[column] * (price * mwh * rows.length - askedEur);
    }
  }
  const meanMw = unit.energyMwh / unit.tradingRows.reduce((hours, row) => hours + zonePeriods[row].hours, 1e-9);
  const impactEur = Math.max(unit.minRatio - ratio, 0) * meanMw * PRICE_IMPACT * unit.energyMwh;
  return (unit.children.length === 0 ? Math.max(-surplusEur, 0) : 0) + impactEur;
}
