// Which zone-periods get a price in the master problem: those of the orders that have most at stake in the relaxation,
// as far as the budget goes. An order's stake is its loss there, and if it is only partly accepted, what the rest of it
// would lose by moving prices.
import type { Point } from '../../../solver/convex.js';
import { isAccepted } from '../../model/selection.js';
import type { Problem, Terms } from '../problem.js';

const MOST_ROWS = +(process.env.ROWS ?? 288);
/** How far a MWh is taken to move a price, in EUR/MWh. */
const PRICE_IMPACT = 0.002;

export function choosePricedRows(problem: Problem, root: Point): number[] {
  const { families, units } = problem;
  const stakes = families.map((family) => family.reduce((sum, unit) => sum + stakeEur(problem, units[unit], root), 0));
  const rows = new Set<number>();
  for (const family of [...families.keys()].sort((a, b) => stakes[b] - stakes[a])) {
    const own = new Set(families[family].flatMap((unit) => units[unit].tradingRows).filter((row) => !rows.has(row)));
    if (rows.size + own.size > MOST_ROWS) break;
    for (const row of own) rows.add(row);
  }
  return [...rows].sort((a, b) => a - b);
}

function stakeEur({ program }: Problem, unit: Terms, { values, duals }: Point): number {
  const ratio = values[unit.column];
  if (!isAccepted(ratio)) return 0;
  let surplusEur = unit.rows.reduce((sum, row, k) => sum + unit.mwh[k] * duals[row], -unit.askedEur) * ratio;
  let impactEur = unit.mwh.reduce((sum, mwh) => sum + PRICE_IMPACT * mwh ** 2, 0);
  for (const { rows, mwh, columns } of unit.schedules) {
    const price = rows.reduce((sum, row) => sum + duals[row], 0) / rows.length;
    for (const column of columns) {
      const askedEur = unit.variableTerm === undefined ? program.cost[column] : unit.variableTerm * mwh * rows.length;
      surplusEur += values[column] * (price * mwh * rows.length - askedEur);
      impactEur += PRICE_IMPACT * rows.length * ((values[column] * mwh) / ratio) ** 2;
    }
  }
  return Math.max(-surplusEur, 0) + Math.max(unit.minRatio - ratio, 0) * impactEur;
}
