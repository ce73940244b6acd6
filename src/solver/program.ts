// A separable convex program:  minimise Σ f_j(x_j)  subject to  Σ_j a_ij x_j = s_i  and bounds on every x and s.
// A row's activity s is a column too, its slack, so that every restriction of a program is a change of bounds.
import { CostCurve } from './cost-curve.js';

export type Entry = [column: number, coefficient: number];

export interface ColumnSpec {
  lower: number;
  upper: number;
  cost?: number;
  /** In place of a linear cost. */
  curve?: CostCurve;
}

export interface Box {
  lower: Float64Array;
  upper: Float64Array;
}

/** A value for each column and a dual for each row. */
export interface Point {
  values: Float64Array;
  duals: Float64Array;
}

export interface Bound {
  column: number;
  lower: number;
  upper: number;
}

export interface SparseColumns {
  starts: Int32Array;
  rows: Int32Array;
  values: Float64Array;
}

/** See `reservoir.ts`. By stage: its columns, the slack of its row, and the column that carries the level on. */
export interface Reservoir {
  rate: number;
  inflows: number[];
  outflows: number[];
  slacks: number[];
  carried: number[];
}

interface Entries {
  columns: Int32Array;
  values: Float64Array;
}

/** A row that is always in the LP. Other rows wait until a solution breaks them. */
export const EAGER = -1;
/** A lazy row that competes with no other. A group above 0 enters a few rows at a time, the worst first. */
export const LAZY = 0;

export class Program {
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly cost: number[] = [];
  readonly curve: (CostCurve | undefined)[] = [];
  /** Their rows are among the others. */
  readonly reservoirs: Reservoir[] = [];
  /** For a slack its row, otherwise −1. */
  readonly rowOfSlack: number[] = [];
  readonly slack: number[] = [];
  readonly lazyGroup: number[] = [];
  readonly rowStarts: number[] = [0];
  /** The entries by row, with room for more. */
  private store: Entries = { columns: new Int32Array(8), values: new Float64Array(8) };
  private filled: Entries | undefined;
  private transposed: SparseColumns | undefined;

  get columnCount(): number {
    return this.lower.length;
  }

  get rowCount(): number {
    return this.slack.length;
  }

  get rowColumns(): Int32Array {
    return (this.filled ?? this.viewStore()).columns;
  }

  get rowValues(): Float64Array {
    return (this.filled ?? this.viewStore()).values;
  }

  addColumn({ lower, upper, cost = 0, curve }: ColumnSpec): number {
    this.transposed = undefined;
    this.upper.push(upper);
    this.cost.push(cost);
    this.curve.push(curve);
    this.rowOfSlack.push(-1);
    return this.lower.push(lower) - 1;
  }

  /** Returns the row's slack. Entries in one column add up; none may name a slack. */
  addRow(entries: readonly Entry[], lower: number, upper: number, lazyGroup: number = EAGER): number {
    let ascending = true;
    for (let k = 1; k < entries.length && ascending; k++) ascending = entries[k - 1][0] <= entries[k][0];
    const sorted = ascending ? entries : entries.toSorted((a, b) => a[0] - b[0]);
    let count = this.rowStarts[this.rowCount];
    if (count + sorted.length > this.store.columns.length) this.store = this.copyStore(2 * (count + sorted.length));
    const { columns, values } = this.store;
    let sum = 0;
    for (let k = 0; k < sorted.length; k++) {
      sum += sorted[k][1];
      if (k + 1 < sorted.length && sorted[k + 1][0] === sorted[k][0]) continue;
      if (Math.abs(sum) > 1e-12) {
        columns[count] = sorted[k][0];
        values[count++] = sum;
      }
      sum = 0;
    }
    this.filled = undefined;
    this.rowStarts.push(count);
    this.lazyGroup.push(lazyGroup);
    const slack = this.addColumn({ lower, upper });
    this.rowOfSlack[slack] = this.slack.push(slack) - 1;
    return slack;
  }

  /** A program with the same columns and rows, to which more can be added. */
  copy(): Program {
    const copy = new Program();
    for (const [key, value] of Object.entries(this)) {
      if (Array.isArray(value)) Object.assign(copy, { [key]: value.slice() });
    }
    copy.store = this.copyStore(Math.ceil(1.25 * this.rowValues.length));
    return copy;
  }

  /** The same program, but for costs that can be changed without changing this one's. Nothing may be added to either. */
  withOwnCosts(): Program {
    this.columns();
    return Object.assign(new Program(), this, { cost: this.cost.slice() });
  }

  /** `box`, widened by the bounds of the columns added since. */
  extend(box: Box): Box {
    const extended = this.box();
    extended.lower.set(box.lower);
    extended.upper.set(box.upper);
    return extended;
  }

  entries(row: number): Entry[] {
    const entries: Entry[] = [];
    for (let k = this.rowStarts[row]; k < this.rowStarts[row + 1]; k++) {
      entries.push([this.rowColumns[k], this.rowValues[k]]);
    }
    return entries;
  }

  activity(row: number, values: ArrayLike<number>): number {
    const { columns, values: coefficients } = this.store;
    let sum = 0;
    for (let k = this.rowStarts[row], end = this.rowStarts[row + 1]; k < end; k++)
      sum += coefficients[k] * values[columns[k]];
    return sum;
  }

  /** Sets every slack in `values` to its row's activity. */
  fillSlacks(values: Float64Array): void {
    for (let row = 0; row < this.rowCount; row++) values[this.slack[row]] = this.activity(row, values);
  }

  /** What a unit of each column earns at the rows' duals: Σ_i a_ij y_i, and −y_i for a slack. */
  earnings(duals: ArrayLike<number>): Float64Array {
    const { columns, values } = this.store;
    const earnings = new Float64Array(this.columnCount);
    for (let row = 0; row < this.rowCount; row++) {
      const dual = duals[row];
      if (dual === 0) continue;
      earnings[this.slack[row]] = -dual;
      for (let k = this.rowStarts[row], end = this.rowStarts[row + 1]; k < end; k++)
        earnings[columns[k]] += values[k] * dual;
    }
    return earnings;
  }

  costOf(column: number, value: number): number {
    return this.curve[column]?.cost(value) ?? this.cost[column] * value;
  }

  objective(values: ArrayLike<number>): number {
    let sum = 0;
    for (let column = 0; column < this.columnCount; column++) sum += this.costOf(column, values[column]);
    return sum;
  }

  box(): Box {
    return { lower: new Float64Array(this.lower), upper: new Float64Array(this.upper) };
  }

  /** The matrix by column, without slacks. */
  columns(): SparseColumns {
    if (this.transposed) return this.transposed;
    const { rowStarts, rowColumns, rowValues } = this;
    const starts = new Int32Array(this.columnCount + 1);
    for (let k = 0; k < rowColumns.length; k++) starts[rowColumns[k] + 1]++;
    for (let column = 0; column < this.columnCount; column++) starts[column + 1] += starts[column];
    const next = starts.slice();
    const rows = new Int32Array(rowColumns.length);
    const values = new Float64Array(rowColumns.length);
    for (let row = 0; row < this.rowCount; row++) {
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
        const at = next[rowColumns[k]]++;
        rows[at] = row;
        values[at] = rowValues[k];
      }
    }
    this.transposed = { starts, rows, values };
    return this.transposed;
  }

  private viewStore(): Entries {
    const count = this.rowStarts[this.rowCount];
    this.filled = { columns: this.store.columns.subarray(0, count), values: this.store.values.subarray(0, count) };
    return this.filled;
  }

  private copyStore(capacity: number): Entries {
    const copy = { columns: new Int32Array(capacity), values: new Float64Array(capacity) };
    copy.columns.set(this.rowColumns);
    copy.values.set(this.rowValues);
    return copy;
  }
}

/** A program that was sent to another thread has lost its classes, and gets them back here. */
export function revived(clone: Program): Program {
  if (clone instanceof Program) return clone;
  const program: Program = Object.assign(new Program(), clone);
  program.curve.forEach((curve, column) => {
    if (curve) program.curve[column] = new CostCurve(curve.knots, curve.starts, curve.ends);
  });
  return program;
}

/** The least and the most that a sum can be within a box. */
export function rangeOf(
  entries: Iterable<Entry>,
  { lower, upper }: Record<keyof Box, ArrayLike<number>>,
): Omit<Bound, 'column'> {
  const range = { lower: 0, upper: 0 };
  for (const [column, value] of entries) {
    range.lower += value * (value > 0 ? lower : upper)[column];
    range.upper += value * (value > 0 ? upper : lower)[column];
  }
  return range;
}

export function copyBox({ lower, upper }: Box): Box {
  return { lower: lower.slice(), upper: upper.slice() };
}

export function setBounds(box: Box, bounds: readonly Bound[]): void {
  for (const { column, lower, upper } of bounds) {
    box.lower[column] = lower;
    box.upper[column] = upper;
  }
}

export function gather(from: ArrayLike<number>, indices: readonly number[]): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let k = 0; k < picked.length; k++) picked[k] = from[indices[k]];
  return picked;
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(Math.max(value, lower), upper);
}
