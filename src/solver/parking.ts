// Most blocks are far in or out of the money, yet their long columns would slow down every simplex iteration.
// Such a column is parked: left out of the LP and held at a bound, for as long as its reduced cost agrees.
import { type Box, clamp, type Point, type Program } from './program.js';

/** Reduced cost for each unit of a column's coefficients, above which it is parked. */
const FIRM = 1;
/** Shorter columns cost little, and are more often needed for feasibility. */
const LEAST_ENTRIES = 4;
const WRONG_SIDE = 1e-8;

/** A ratio from 0 to 1 with many entries. */
export function isLongSwitch(program: Program, column: number): boolean {
  const { starts } = program.columns();
  const long = starts[column + 1] - starts[column] >= LEAST_ENTRIES;
  return long && program.lower[column] === 0 && program.upper[column] === 1 && !program.curve[column];
}

export class Parking {
  /** By parked column, its value. */
  readonly values = new Map<number, number>();
  /** By row: what the parked columns add to its activity. */
  readonly offsets: Float64Array;
  /** Rows whose offset has changed since this was last cleared. */
  readonly movedRows = new Set<number>();

  constructor(
    private readonly program: Program,
    private readonly box: Box,
    start: Point | undefined,
  ) {
    this.offsets = new Float64Array(program.rowCount);
    if (!start) return;
    const earnings = program.earnings(start.duals);
    const { starts, values } = program.columns();
    for (let column = 0; column < program.columnCount; column++) {
      if (!isLongSwitch(program, column)) continue;
      let weight = 0;
      for (let k = starts[column]; k < starts[column + 1]; k++) weight += Math.abs(values[k]);
      const gain = earnings[column] - program.cost[column];
      if (Math.abs(gain) > FIRM * weight) this.set(column, gain > 0 ? box.upper[column] : box.lower[column]);
    }
  }

  /** Keeps a parked column within bounds that have changed, on the side that `earnings` favour. */
  follow(column: number, earnings: Float64Array): void {
    const gain = earnings[column] - this.program.cost[column];
    this.set(column, gain > 0 ? this.box.upper[column] : this.box.lower[column]);
  }

  release(column: number): void {
    this.set(column, 0);
    this.values.delete(column);
  }

  /** The parked columns whose reduced cost says that they should move. */
  attractive(earnings: Float64Array): number[] {
    return this.movable().filter((column: number): boolean => {
      const gain = earnings[column] - this.program.cost[column];
      const wanted = gain > 0 ? this.box.upper[column] : this.box.lower[column];
      return Math.abs(gain) > WRONG_SIDE && wanted !== this.values.get(column);
    });
  }

  /** The parked columns that may be why the LP is infeasible: those in an inequality that `near` breaks, or else all. */
  blocking(near: Float64Array): number[] {
    const { program, box } = this;
    const values = near.map(
      (value, column): number => this.values.get(column) ?? clamp(value, box.lower[column], box.upper[column]),
    );
    const { starts, rows } = program.columns();
    const breaks = (row: number): boolean => {
      const [lower, upper] = [box.lower[program.slack[row]], box.upper[program.slack[row]]];
      const activity = lower < upper ? program.activity(row, values) : lower;
      return activity < lower - 1e-7 || activity > upper + 1e-7;
    };
    const movable = this.movable();
    const likely = movable.filter((column: number): boolean =>
      rows.subarray(starts[column], starts[column + 1]).some(breaks),
    );
    return likely.length > 0 ? likely : movable;
  }

  private movable(): number[] {
    return [...this.values.keys()].filter((column: number): boolean => this.box.lower[column] < this.box.upper[column]);
  }

  private set(column: number, value: number): void {
    const change = value - (this.values.get(column) ?? 0);
    this.values.set(column, value);
    if (change === 0) return;
    const { starts, rows, values } = this.program.columns();
    for (let k = starts[column]; k < starts[column + 1]; k++) {
      this.offsets[rows[k]] += change * values[k];
      this.movedRows.add(rows[k]);
    }
  }
}
