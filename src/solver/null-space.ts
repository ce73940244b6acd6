// Which columns a set of equations A Δx = 0 leaves no move at all: those at which the projection of an irregular vector
// onto the null space is 0. What rounding errors leave above 0 counts as able to move, which is the safe side.
import type { Solver } from './highs.js';
import { Equations, HELD } from './interior/equations.js';
import { NewtonSystem } from './interior/newton-system.js';
import type { Program } from './program.js';

/** Lets rows depend on each other. Each refinement takes most of its effect out again. */
const SOFTNESS = 1e-11;
const REFINEMENTS = 8;
const ZERO = 1e-12;
const WORK = { perEntry: 0.3, perOperation: 0.001 };

/** Those of `columns` that cannot move while `rows` keep their activities, and all other columns their values. */
export function pinnedColumns(solver: Solver, program: Program, columns: number[], rows: number[]): number[] {
  const { rowStarts, rowColumns, rowValues } = program;
  const places = new Int32Array(program.columnCount).fill(HELD);
  for (const [place, column] of columns.entries()) places[column] = place;
  const equations = new Equations(rows.length);
  for (const row of rows) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) equations.add(places[rowColumns[k]], rowValues[k], 0);
    equations.close();
  }
  const byColumn = (): Float64Array => new Float64Array(columns.length);
  const system = new NewtonSystem(equations.matrix(columns.length), rows.length, byColumn().fill(1), SOFTNESS);
  system.factorise();
  solver.charge(WORK.perEntry * system.factors.entries + WORK.perOperation * system.factors.operations);
  // Square roots, so that no small whole multiples of them cancel.
  const values = byColumn().map((_, place) => 1 + ((1000 * Math.sqrt(place + Math.PI)) % 1));
  const step = { values, duals: new Float64Array(rows.length), earnings: byColumn() };
  for (let refinement = 0; refinement < REFINEMENTS; refinement++) system.solve(equations.rhs, values.slice(), step);
  return columns.filter((_, place) => Math.abs(values[place]) < ZERO);
}
