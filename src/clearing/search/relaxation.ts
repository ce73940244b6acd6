// The root relaxation: the welfare program with every decision left open. It leaves the model warm for the search.
import { ConvexModel, EXACT, type Point } from '../../solver/convex.js';
import { estimateOptimum } from '../../solver/first-order.js';
import type { Solver } from '../../solver/highs.js';
import type { Box } from '../../solver/program.js';
import type { AuctionModel } from '../model/model.js';
import type { Workspace } from '../settle/settle.js';

/** Prices this close are enough to tell who loses. In EUR for each MW of a period. */
export const ROUGH = 0.02;
/** From this many coefficients on, a first-order estimate saves the simplex method more than it costs. */
const LARGE_MATRIX = 60_000;
const ESTIMATE_RESTARTS = 10;

export interface Relaxation {
  /** The caller disposes of its `convex`. */
  workspace: Workspace;
  /** Undefined when the relaxation is infeasible. */
  point: Point | undefined;
  /** When false, solving it again to the exact tolerance may tighten the bound by a few euros. */
  exact: boolean;
}

export function warmStart(
  solver: Solver,
  { program }: AuctionModel,
  box: Box,
): ReturnType<typeof estimateOptimum> | undefined {
  return program.rowValues.length >= LARGE_MATRIX
    ? estimateOptimum(solver, program, box, ESTIMATE_RESTARTS)
    : undefined;
}

export function solveRelaxation(solver: Solver, model: AuctionModel): Relaxation {
  const { program } = model;
  const box = program.box();
  const start = warmStart(solver, model, box);
  const convex = new ConvexModel(solver, program, box, start);
  try {
    return { workspace: { solver, model, convex }, point: convex.solve(box, start ? ROUGH : EXACT), exact: !start };
  } catch (error) {
    convex.dispose();
    throw error;
  }
}
