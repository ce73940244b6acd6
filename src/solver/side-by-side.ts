// Solves independent programs, on the solver's crew if it has one. Work, steps and events are the same without.
import type { Point } from './convex.js';
import type { Solver } from './highs.js';
import { type Program, revived } from './program.js';
import { solveWithDuals } from './solve.js';

/** With fewer columns than this beside the largest program, they are solved sooner than they are sent. */
const LEAST_COLUMNS = 1000;

interface Solved {
  optimum: Point | undefined;
  work: number;
  secondRoutes: string[];
}

export function solveSideBySide(solver: Solver, programs: Program[]): (Point | undefined)[] {
  const rising = programs.toSorted((a, b) => a.columnCount - b.columnCount);
  const beside = rising.slice(0, -1).reduce((sum, { columnCount }) => sum + columnCount, 0);
  if (beside < LEAST_COLUMNS) return programs.map((program) => solveWithDuals(solver, program));
  const solved =
    solver.crew?.map({ moduleUrl: import.meta.url, run: solveApart }, rising) ??
    rising.map((program) => solveApart({ solver }, program));
  const all = programs.map((program) => solved[rising.indexOf(program)]);
  return all.map(({ optimum, work, secondRoutes }) => {
    solver.charge(work);
    for (const detail of secondRoutes) solver.watcher.secondRoute(detail);
    solver.watcher.checkpoint();
    return optimum;
  });
}

export function solveApart({ solver }: { solver: Solver }, program: Program): Solved {
  const secondRoutes: string[] = [];
  const own = solver.apart({ checkpoint: () => undefined, secondRoute: (detail) => secondRoutes.push(detail) });
  return { optimum: solveWithDuals(own, revived(program)), work: own.work, secondRoutes };
}
