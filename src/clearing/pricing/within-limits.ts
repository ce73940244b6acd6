// The duals that lie as little as possible beyond the price limits. Only the balance of a national price comes first.
import { AT_BOUND } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { Lexicographic, type Term } from '../../solver/lexicographic.js';
import { type Box, clamp } from '../../solver/program.js';
import type { AuctionModel } from '../model/model.js';
import type { DualFace } from './dual-face.js';
import { priceLimits } from './intervals.js';
import { addNationalRows, minimiseImbalances, type NationalRows, standingOf } from './national.js';
import { minimiseShortfalls, startWithShortfalls } from './no-loss.js';

/** By column of the face. In `box` each price stays on its side of the limits. */
export interface WithinLimits {
  values: Float64Array;
  box: Box;
  /** The published price of each balance row whose equilibrium price lies, or may lie, beyond a limit. */
  held: Map<number, number>;
}

/** What ranks before keeping within the limits. */
type First = (stages: Lexicographic, rows: NationalRows) => void;

export function keepWithinLimits(
  solver: Solver,
  model: AuctionModel,
  face: DualFace,
  volumes: { values: Float64Array; box: Box },
): WithinLimits {
  const limits = priceLimits(model);
  if (model.national.length === 0) return leastBeyond(new Lexicographic(solver, face.program, face.start), limits);

  const stage = (from: ArrayLike<number>, held: Map<number, number>, first: First): WithinLimits => {
    const program = face.program.copy();
    const rows = addNationalRows(model, program, { ...volumes, held });
    const stages = new Lexicographic(solver, program, startWithShortfalls(program, from, Object.values(rows).flat()));
    first(stages, rows);
    const { values, box, held: found } = leastBeyond(stages, limits);
    const [own, lower, upper] = [values, box.lower, box.upper].map((all) => all.subarray(0, face.program.columnCount));
    return { values: own, box: { lower, upper }, held: found };
  };
  // A zone whose bids go short is at its maximum, which may take a neighbour beyond a lower one.
  const least = stage(face.start, new Map(), (stages, { atMaximum }) => minimiseShortfalls(stages, atMaximum));
  return stage(least.values, least.held, (stages, rows) => {
    // A price that has no weight in π may pass a limit, if that lets another hour balance.
    for (const hour of model.national) {
      for (const [row] of standingOf(model, hour, volumes.values, volumes.box).weights) keepSide(stages, limits, row);
    }
    minimiseImbalances(stages, rows);
  });
}

function leastBeyond(stages: Lexicographic, limits: Box): WithinLimits {
  const { values, box } = stages;
  const rows = [...limits.lower.keys()];
  const limited = (row: number): number => clamp(values[row], limits.lower[row], limits.upper[row]);
  const isBeyond = (row: number): boolean => Math.abs(limited(row) - values[row]) > AT_BOUND;
  const anyBeyond = rows.some(isBeyond);
  if (anyBeyond) {
    stages.minimise(
      rows.map((row): Term => ({ column: row, absolute: 1, band: [limits.lower[row], limits.upper[row]] })),
    );
  }
  // A price that stands at its limit here may lie beyond it in an optimum that is as good, and stays free to.
  const mayPass = (row: number): boolean =>
    anyBeyond &&
    box.upper[row] - box.lower[row] > AT_BOUND &&
    (box.lower[row] >= limits.upper[row] - AT_BOUND / 2 || box.upper[row] <= limits.lower[row] + AT_BOUND / 2);
  const held = new Map<number, number>();
  for (const row of rows) {
    if (isBeyond(row) || mayPass(row)) held.set(row, limited(row));
    if (!mayPass(row)) keepSide(stages, limits, row);
  }
  return { values, box, held };
}

function keepSide({ values, box }: Lexicographic, limits: Box, row: number): void {
  const [least, most] = [limits.lower[row], limits.upper[row]];
  const [from, to] =
    values[row] > most + AT_BOUND
      ? [most, Infinity]
      : values[row] < least - AT_BOUND
        ? [-Infinity, least]
        : [least, most];
  box.lower[row] = Math.min(Math.max(box.lower[row], from), values[row]);
  box.upper[row] = Math.max(Math.min(box.upper[row], to), values[row]);
}
