// The Lagrangian bound. For any duals y, every solution's welfare is
//
//   bound(y) − Σ_j regret_j(x_j),      regret_j(x) = f_j(x) − earnings_j × x − its least value over the column's bounds
//
// It is worked out on the true curves, so it holds however good or bad the duals are.
import { type Box, clamp } from '../../solver/program.js';
import type { AuctionModel } from './model.js';

export interface Lagrangian {
  boundEur: number;
  duals: Float64Array;
  earnings: Float64Array;
  /** By column: a value with no regret. */
  best: Float64Array;
}

export function lagrangian(
  { program, offsetEur }: Pick<AuctionModel, 'program' | 'offsetEur'>,
  box: Box,
  guess: Float64Array,
): Lagrangian {
  const duals = guess.map((dual: number, row: number): number => {
    const slack = program.slack[row];
    return Number.isFinite(dual > 0 ? box.lower[slack] : box.upper[slack]) ? dual : 0;
  });
  const earnings = program.earnings(duals);
  // Kahan's summation: Europe's welfare is 1e10 EUR in 1e5 terms, and gaps of 1 EUR are at stake.
  let [boundEur, lost] = [offsetEur, 0];
  const best = earnings.map((earned: number, column: number): number => {
    const gain = earned - program.cost[column];
    const wanted = program.curve[column]?.leastAt(earned) ?? (gain === 0 ? 0 : gain * Infinity);
    const value = clamp(wanted, box.lower[column], box.upper[column]);
    const term = earned * value - program.costOf(column, value) - lost;
    const sum = boundEur + term;
    lost = sum - boundEur - term;
    boundEur = sum;
    return value;
  });
  return { boundEur, duals, earnings, best };
}
