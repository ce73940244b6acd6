// Whether a program has a solution, where that with every column at 0 breaks only a few rows. It minimises Σ |x| under
// the rows that have been broken so far, so the work grows with the disturbance and not with the program.
import type { Solver } from './highs.js';
import { type Box, clamp, type Entry, Program } from './program.js';
import { solveProgram } from './solve.js';

const BROKEN_ROW = 1e-7;

export interface LeastMove {
  /** Undefined when there is no solution. */
  values: Float64Array | undefined;
  /** The rows that had a say. Where there is no solution, these alone have none. */
  rows: Set<number>;
}

export function leastMove(solver: Solver, program: Program, box: Box): LeastMove {
  const rest = box.lower.map((lower, column) => clamp(0, lower, box.upper[column]));
  program.fillSlacks(rest);
  const rows = new Set<number>();
  for (let values: Float64Array | undefined = rest; values; values = moved(solver, program, box, rest, rows)) {
    const before = rows.size;
    for (const [row, slack] of program.slack.entries()) {
      if (Math.max(box.lower[slack] - values[slack], values[slack] - box.upper[slack]) > BROKEN_ROW) rows.add(row);
    }
    if (rows.size === before) return { values, rows };
  }
  return { values: undefined, rows };
}

function moved(
  solver: Solver,
  program: Program,
  { lower, upper }: Box,
  rest: Float64Array,
  rows: Set<number>,
): Float64Array | undefined {
  const part = new Program();
  // By column: that of its rise. The next is that of its fall.
  const rises = new Map<number, number>();
  const riseOf = (column: number): number => {
    const known = rises.get(column);
    if (known !== undefined) return known;
    rises.set(column, part.addColumn({ lower: 0, upper: upper[column] - rest[column], cost: 1 }));
    return part.addColumn({ lower: 0, upper: rest[column] - lower[column], cost: 1 }) - 1;
  };
  for (const row of rows) {
    const slack = program.slack[row];
    const entries = program.entries(row).flatMap(([column, value]): Entry[] => [
      [riseOf(column), value],
      [riseOf(column) + 1, -value],
    ]);
    part.addRow(entries, lower[slack] - rest[slack], upper[slack] - rest[slack]);
  }
  const moves = solveProgram(solver, part);
  if (!moves) return undefined;
  const values = rest.slice();
  for (const [column, rise] of rises) values[column] += moves[rise] - moves[rise + 1];
  program.fillSlacks(values);
  return values;
}
