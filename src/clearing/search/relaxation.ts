// The root relaxation: the welfare program with every decision left open. It leaves the model warm for the search.
import { ConvexModel, EXACT, type Point, type Solvable } from '../../solver/convex.js';
import { estimateOptimum } from '../../solver/first-order.js';
import type { Solver } from '../../solver/highs.js';
import { InteriorModel } from '../../solver/interior/interior-model.js';
import type { Box, Program } from '../../solver/program.js';
import type { AuctionModel } from '../model/model.js';
import type { Workspace } from '../settle/settle.js';

/** Prices this close are enough to tell who loses. In EUR for each MW of a period. */
export const ROUGH = 0.02;
/** These show the clear losers, and which way to round. */
export const COARSE = 0.5;
/** From this many coefficients on, a first-order estimate saves the simplex method more than it costs. */
const LARGE_MATRIX = 60_000;
const MANY_RESERVOIRS = 10;
/** The interior-point method makes do with a rougher one. */
const ESTIMATE_RESTARTS = { simplex: 10, interior: 8 };

export interface Relaxation {
  /** The caller disposes of its `convex`. */
  workspace: Workspace;
  /** Undefined when the relaxation is infeasible. */
  point: Point | undefined;
  /** Solving it again to a finer one may tighten the bound. */
  tolerance: number;
}

/** The welfare program, ready for the method that suits it. The caller disposes of it. */
export function solvableFor(solver: Solver, { program }: AuctionModel, box: Box): Solvable {
  if (isCoupled(program))
    return new InteriorModel(solver, program, estimateOptimum(solver, program, box, ESTIMATE_RESTARTS.interior));
  const start = isLarge(program) ? estimateOptimum(solver, program, box, ESTIMATE_RESTARTS.simplex) : undefined;
  return new ConvexModel(solver, program, box, start);
}

/** Whether reservoirs tie so many periods together that the simplex method would be slow. */
export function isCoupled(program: Program): boolean {
  return isLarge(program) && program.reservoirs.length >= MANY_RESERVOIRS;
}

function isLarge(program: Program): boolean {
  return program.rowValues.length >= LARGE_MATRIX;
}

export function solveRelaxation(solver: Solver, model: AuctionModel): Relaxation {
  const { program } = model;
  const box = program.box();
  const convex = solvableFor(solver, model, box);
  const tolerance = isCoupled(program) ? COARSE : isLarge(program) ? ROUGH : EXACT;
  try {
    return { workspace: { solver, model, convex }, point: convex.solve(box, tolerance), tolerance };
  } catch (error) {
    convex.dispose();
    throw error;
  }
}
