// Duals for the inequalities that a solve has left out: each in turn gets the one that is best for the Lagrangian.
// So an exclusive group's dual takes the gain of its rejected members, and a link's passes a child's gain to its parent.
import type { Box, Program } from '../program.js';

const TIGHT = 1e-6;

/** Changes `duals` and `earnings` together. */
export function ascend(
  program: Program,
  box: Box,
  rows: readonly number[],
  duals: Float64Array,
  earnings: Float64Array,
): void {
  const { rowStarts, rowColumns, rowValues, slack } = program;
  const setDual = (row: number, dual: number): void => {
    const change = dual - duals[row];
    if (change === 0) return;
    duals[row] = dual;
    earnings[slack[row]] = -dual;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) earnings[rowColumns[k]] += rowValues[k] * change;
  };
  for (const row of rows) {
    setDual(row, 0);
    setDual(row, bestDual(program, box, row, earnings));
  }
}

/** As it grows, the row's columns change sides one by one, until the row is met. */
function bestDual(program: Program, { lower, upper }: Box, row: number, earnings: Float64Array): number {
  const { rowStarts, rowColumns, rowValues, cost } = program;
  let activity = 0;
  for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
    const j = rowColumns[k];
    activity += rowValues[k] * (earnings[j] > cost[j] ? upper[j] : lower[j]);
  }
  const slack = program.slack[row];
  const sign = activity > upper[slack] ? -1 : 1;
  let excess = Math.max(activity - upper[slack], lower[slack] - activity);
  if (excess <= TIGHT) return 0;
  const turns: { dual: number; relief: number }[] = [];
  let alike = true;
  for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
    const j = rowColumns[k];
    const rate = sign * rowValues[k];
    alike &&= Math.abs(rate) === 1;
    if (earnings[j] > cost[j] === rate < 0 && lower[j] < upper[j])
      turns.push({ dual: (cost[j] - earnings[j]) / rate, relief: Math.abs(rate) * (upper[j] - lower[j]) });
  }
  turns.sort((a, b) => a.dual - b.dual);
  for (const [k, { dual, relief }] of turns.entries()) {
    excess -= relief;
    if (excess > TIGHT) continue;
    // Halfway to the next turn, neither column looks nearer to changing sides than it is.
    const tie = alike && excess > -TIGHT;
    return sign * (tie ? (dual + (turns[k + 1]?.dual ?? dual)) / 2 : dual);
  }
  return 0;
}
