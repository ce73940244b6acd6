// A variable upper bound is a row  a·x + b·u ≤ limit  between a plain column x and a switch u. While the switch is held
// at a bound the row is no more than a bound on x, and its dual can be worked out afterwards from x's reduced cost.
import { type Box, LAZY, type Program } from './program.js';

/** Shorter columns cost little, and are more often needed for feasibility. */
const LEAST_ENTRIES = 4;

export interface VariableBound {
  row: number;
  column: number;
  switchColumn: number;
  /** Above 0. */
  a: number;
  b: number;
}

/** A ratio from 0 to 1 with many entries. */
export function isLongSwitch(program: Program, column: number): boolean {
  if (program.lower[column] !== 0 || program.upper[column] !== 1 || program.curve[column]) return false;
  const { starts } = program.columns();
  return starts[column + 1] - starts[column] >= LEAST_ENTRIES;
}

/** At most one for each plain column. */
export function findVariableBounds(program: Program): VariableBound[] {
  const { rowStarts, rowColumns, rowValues } = program;
  const bounds: VariableBound[] = [];
  const taken = new Uint8Array(program.columnCount);
  for (let row = 0; row < program.rowCount; row++) {
    const first = rowStarts[row];
    if (rowStarts[row + 1] !== first + 2 || program.lazyGroup[row] !== LAZY) continue;
    const [own, other] = isLongSwitch(program, rowColumns[first]) ? [first + 1, first] : [first, first + 1];
    const [column, switchColumn] = [rowColumns[own], rowColumns[other]];
    if (!isLongSwitch(program, switchColumn) || isLongSwitch(program, column)) continue;
    if (rowValues[own] < 0 || taken[column] || program.curve[column]) continue;
    taken[column] = 1;
    bounds.push({ row, column, switchColumn, a: rowValues[own], b: rowValues[other] });
  }
  return bounds;
}

/** What the row leaves for its column with the switch at `ratio`. */
export function impliedUpper(program: Program, box: Box, { row, a, b }: VariableBound, ratio: number): number {
  return (box.upper[program.slack[row]] - b * ratio) / a;
}

/** By column: what it gains at `earnings`. A switch also gains, or forgoes, what the columns that it bounds would. */
export function gainsAt(program: Program, bounds: readonly VariableBound[], earnings: Float64Array): Float64Array {
  const gains = new Float64Array(earnings.length);
  for (let column = 0; column < gains.length; column++) gains[column] = earnings[column] - program.cost[column];
  for (const { column, switchColumn, a, b } of bounds) gains[switchColumn] -= (b / a) * Math.max(gains[column], 0);
  return gains;
}

/** `duals` without those of the given rows. */
export function withoutDuals(duals: Float64Array, bounds: readonly VariableBound[]): Float64Array {
  const rest = duals.slice();
  for (const { row } of bounds) rest[row] = 0;
  return rest;
}
