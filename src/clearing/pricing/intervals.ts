// The interval that a zone's accepted and rejected curves leave for each price.
import { hoursOf } from '../../market/calendar.js';
import type { Zone } from '../../market/market.js';
import { AT_BOUND } from '../../solver/convex.js';
import type { Box } from '../../solver/program.js';
import { rowsUnder } from '../model/balance.js';
import { type AuctionModel, type CurveNode, limitOf } from '../model/model.js';

/** By balance row. */
export interface Intervals {
  low: Float64Array;
  high: Float64Array;
  hasCurves: Uint8Array;
}

export function priceLimits(model: AuctionModel): Box {
  const limits = { lower: new Float64Array(model.balanceRowCount), upper: new Float64Array(model.balanceRowCount) };
  model.market.zones.forEach(({ minPrice, maxPrice }: Zone, zone: number): void => {
    limits.lower.fill(minPrice, model.firstBalanceRow[zone]);
    limits.upper.fill(maxPrice, model.firstBalanceRow[zone]);
  });
  return limits;
}

/** The mean prices at which a node's curves trade `value` of their own accord. */
export function nodeInterval(model: AuctionModel, { column, mtu }: CurveNode, value: number): [number, number] {
  const [least, most] = model.program.curve[column]?.support(value, AT_BOUND) ?? [-Infinity, Infinity];
  return [least / hoursOf(mtu), most / hoursOf(mtu)];
}

export function priceIntervals(model: AuctionModel, values: Float64Array): Intervals {
  const { lower: low, upper: high } = priceLimits(model);
  const hasCurves = new Uint8Array(model.balanceRowCount);
  const restrict = (row: number, [least, most]: [number, number]): void => {
    low[row] = Math.max(low[row], least);
    high[row] = Math.min(high[row], most);
    hasCurves[row] = 1;
  };
  for (const node of model.nodes) {
    if (node.coarseSide) continue;
    restrict(model.firstBalanceRow[node.zone] + node.period, nodeInterval(model, node, values[node.column]));
  }
  for (const { zone, period, side, column, volumeMw } of model.takers) {
    const limit = limitOf(model.market.zones[zone], side);
    const curtailed = values[column] < volumeMw - AT_BOUND;
    restrict(model.firstBalanceRow[zone] + period, curtailed ? [limit, limit] : [-Infinity, Infinity]);
  }
  // A coarser curve bounds only a mean. It speaks for each price under it where no finer curve does.
  const finestCurve = Uint8Array.from(hasCurves);
  for (const node of model.nodes.toSorted((a: CurveNode, b: CurveNode): number => a.mtu - b.mtu)) {
    const rows = rowsUnder(model, node.zone, node.mtu, node.period);
    if (!node.coarseSide || rows.some((row: number): boolean => hasCurves[row] === 1 && finestCurve[row] < node.mtu)) {
      continue;
    }
    for (const row of rows) {
      restrict(row, nodeInterval(model, node, values[node.column]));
      finestCurve[row] = node.mtu;
    }
  }
  return { low, high, hasCurves };
}
