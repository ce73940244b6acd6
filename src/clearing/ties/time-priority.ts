// Identical divisible blocks at the money share their volume pro rata, unless their times differ. The earliest then
// takes all that it can. Which of several indivisible ones are on is part of the selection.
import type { Box } from '../../solver/program.js';
import type { AuctionModel } from '../model/model.js';

const RATIO_NOISE = 1e-9;

/** Moves ratios within `values`, and returns among how many sets of blocks. */
export function serveEarliestFirst(model: AuctionModel, face: Box, values: Float64Array): number {
  let uses = 0;
  for (const twins of model.twins) {
    const open = twins
      .map(([unit]) => model.units[unit])
      .filter(({ column, children }) => face.upper[column] > face.lower[column] && children.length === 0);
    if (new Set(open.map(({ orders }) => orders[0].modifiedAt)).size < 2) continue;
    uses++;
    let left = open.reduce((sum, { column }) => sum + values[column], 0);
    // They have the same parents.
    const most = Math.min(1, ...open[0].parents.map((parent) => values[model.units[parent].column]));
    const needed = most > 0 ? Math.min(open.length, Math.ceil((left - RATIO_NOISE) / most)) : 0;
    open.forEach(({ column, minRatio }, k) => {
      values[column] = k < needed ? Math.min(most, left - minRatio * (needed - k - 1)) : 0;
      left -= values[column];
    });
  }
  return uses;
}
