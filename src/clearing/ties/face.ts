// The solutions that are as good as a given one: every column that its prices leave indifferent may still move.
import { AT_BOUND, type Point } from '../../solver/convex.js';
import { type Box, copyBox } from '../../solver/program.js';
import type { AuctionModel } from '../model/model.js';
import { holdStableFlows } from '../model/selection.js';
import { adverseExchanges } from '../pricing/directions.js';
import { energyMwh } from '../pricing/surplus.js';

/** In EUR/MWh: an order this close to the price is at the money. */
const INDIFFERENT = 5e-7;

/** The step of a curve column on which its value lies and its earnings stand, if there is one. */
export function tiedSegment(model: AuctionModel, column: number, value: number, earned: number): number | undefined {
  const curve = model.program.curve[column];
  return [value - AT_BOUND, value + AT_BOUND]
    .map((x: number): number => curve?.segmentAt(x) ?? 0)
    .find((k: number): boolean => curve?.slope(k) === 0 && Math.abs(curve.starts[k] - earned) <= INDIFFERENT);
}

export function optimalFace(model: AuctionModel, { values, duals }: Point, imposed: Box): Box {
  const { program } = model;
  const box = copyBox(imposed);
  holdStableFlows(model, box, values);
  const earnings = program.earnings(duals);
  for (let column = 0; column < program.columnCount; column++) {
    const curve = program.curve[column];
    let [from, to] = [values[column], values[column]];
    if (curve) {
      const k = tiedSegment(model, column, values[column], earnings[column]);
      if (k !== undefined) [from, to] = [curve.knots[k], curve.knots[k + 1]];
    } else {
      const gain = Math.abs(earnings[column] - program.cost[column]);
      if (gain <= INDIFFERENT || gain <= (INDIFFERENT / 2) * energyMwh(model, column)) continue;
    }
    box.lower[column] = Math.max(box.lower[column], from);
    box.upper[column] = Math.min(box.upper[column], to);
  }
  for (const { column } of adverseExchanges(model, duals)) box.upper[column] = 0;
  return box;
}
