import { ConvexModel, type Point } from './convex.js';
import type { Solver } from './highs.js';
import type { Program } from './program.js';

/** The optimum with its duals, or undefined when the program is infeasible. */
export function solveWithDuals(solver: Solver, program: Program): Point | undefined {
  const box = program.box();
  if (box.lower.some((lower: number, column: number): boolean => lower > box.upper[column])) return undefined;
  const model = new ConvexModel(solver, program, box);
  try {
    return model.solve(box);
  } finally {
    model.dispose();
  }
}

/** The value of each column at the optimum, or undefined when the program is infeasible. */
export function solveProgram(solver: Solver, program: Program): Float64Array | undefined {
  return solveWithDuals(solver, program)?.values;
}
