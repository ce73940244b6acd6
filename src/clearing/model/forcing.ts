import type { Conflict } from '../../market/errors.js';
import type { AuctionModel } from './model.js';
import { brokenNetworkDecisions } from './selection.js';

/** The limits that rule out trading nothing between zones. */
export function forcingLimits(model: AuctionModel): Conflict[] {
  const { labels, program, decisions } = model;
  const idle = new Float64Array(program.columnCount);
  const unstable = brokenNetworkDecisions(model, idle).map((index): number => decisions[index].branches[0][0].column);
  return [...labels].flatMap(([column, { kind, id, period, describe }]): Conflict[] => {
    const side =
      program.lower[column] > 0 || unstable.includes(column)
        ? 'lower'
        : program.upper[column] < 0
          ? 'upper'
          : undefined;
    return side ? [{ kind, id, period, detail: describe(side) }] : [];
  });
}
