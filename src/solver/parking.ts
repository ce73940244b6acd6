// Most orders are far in or out of the money, yet their columns would slow down every simplex iteration.
// Such a column is parked: left out of the LP and held at a bound, for as long as its reduced cost agrees.
// The variable upper bounds of a parked switch stay out of the LP with it, as plain bounds.
import { type Box, clamp, type Point, type Program } from './program.js';
import { reservoirFlows } from './reservoir.js';
import {
  findVariableBounds,
  gainsAt,
  impliedUpper,
  isLongSwitch,
  type VariableBound,
  withoutDuals,
} from './variable-bounds.js';

/** Reduced cost for each unit of a column's coefficients, above which it is parked. */
const FIRM = 1;
/** A column under a variable bound sees one price, which moves more than the mean that a switch sees. */
const FIRM_UNDER_BOUND = 5;
const WRONG_SIDE = 1e-8;
const REACHED = 1e-7;

export class Parking {
  /** By column: whether it is parked, and if so its value. */
  readonly parked: Uint8Array;
  readonly values: Float64Array;
  /** By column: its upper bound in the box, or the lower one that a parked switch implies. */
  readonly upper: Float64Array;
  /** By row: what the parked columns add to its activity. */
  readonly offsets: Float64Array;
  /** Rows whose offset has changed since this was last cleared. */
  readonly movedRows = new Set<number>();
  /** The duals to start from, for the rows that the LP is to hold. */
  readonly startDuals: Float64Array;
  /** The parked columns, ascending. */
  columns: number[] = [];
  /** Those whose switch is parked. */
  private bounds: VariableBound[] = [];

  constructor(
    private readonly program: Program,
    private readonly box: Box,
    start: Point | undefined,
  ) {
    this.parked = new Uint8Array(program.columnCount);
    this.values = new Float64Array(program.columnCount);
    this.upper = box.upper.slice();
    this.offsets = new Float64Array(program.rowCount);
    this.startDuals = start?.duals ?? new Float64Array(program.rowCount);
    if (!start) return;
    const bounds = findVariableBounds(program);
    const earnings = program.earnings(withoutDuals(start.duals, bounds));
    this.parkFirmColumns(bounds, gainsAt(program, bounds, earnings));
    this.bounds = bounds.filter(({ switchColumn }) => this.parked[switchColumn]);
    this.startDuals = withoutDuals(start.duals, this.bounds);
    this.follow(this.columns, start.duals);
  }

  /**
   * Follows a change in the bounds of `columns`: each parked one goes to the side that `duals` favour.
   * Returns the columns in the LP whose implied bound has changed with it.
   */
  follow(columns: readonly number[], duals: Float64Array): number[] {
    const { program, box, upper, parked } = this;
    for (const column of columns) upper[column] = box.upper[column];
    if (columns.length === 0 || this.columns.length === 0) return [];
    const gains = gainsAt(program, this.bounds, program.earnings(withoutDuals(duals, this.bounds)));
    const settle = (column: number): void => this.set(column, gains[column] > 0 ? upper[column] : box.lower[column]);
    for (const column of columns) if (parked[column]) settle(column);
    const changed: number[] = [];
    for (const bound of this.bounds) {
      const { column, switchColumn } = bound;
      // A bound that cannot be met shows as a broken row, which then enters the LP.
      const implied = Math.max(impliedUpper(program, box, bound, this.values[switchColumn]), box.lower[column]);
      const tightest = Math.min(implied, box.upper[column]);
      if (tightest === upper[column]) continue;
      upper[column] = tightest;
      if (parked[column]) settle(column);
      else changed.push(column);
    }
    return changed;
  }

  /** Moves the gain of each column that a parked switch holds back onto its row's dual, and so onto the switch. */
  priceBounds({ values, duals }: Point, earnings: Float64Array): void {
    const { program, box } = this;
    for (const bound of this.bounds) {
      const { row, column, switchColumn, a, b } = bound;
      const gain = earnings[column] - program.cost[column];
      if (gain <= 0 || values[column] < this.upper[column] - REACHED || box.lower[column] >= box.upper[column])
        continue;
      if (impliedUpper(program, box, bound, this.values[switchColumn]) > box.upper[column] + REACHED) continue;
      duals[row] -= gain / a;
      earnings[program.slack[row]] += gain / a;
      earnings[column] -= gain;
      earnings[switchColumn] -= (b / a) * gain;
    }
  }

  /** A switch takes the columns that it bounds with it. Returns all that were parked, and the bounds that are rows again. */
  release(wanted: readonly number[]): { columns: number[]; bounds: VariableBound[] } {
    const leaving = new Set(wanted);
    const bounds = this.bounds.filter(({ switchColumn }) => leaving.has(switchColumn));
    for (const { column } of bounds) {
      this.upper[column] = this.box.upper[column];
      if (this.parked[column]) leaving.add(column);
    }
    for (const column of leaving) {
      this.set(column, 0);
      this.parked[column] = 0;
    }
    this.bounds = this.bounds.filter(({ switchColumn }) => this.parked[switchColumn]);
    this.columns = this.columns.filter((column) => this.parked[column]);
    return { columns: [...leaving], bounds };
  }

  /** The parked columns whose reduced cost says that they should move. */
  attractive(earnings: Float64Array): number[] {
    return this.columns.filter((column) => {
      const gain = earnings[column] - this.program.cost[column];
      return Math.abs(gain) > WRONG_SIDE && (gain > 0 ? this.upper : this.box.lower)[column] !== this.values[column];
    });
  }

  /** The parked columns that may be why the LP is infeasible: those in an inequality that `near` breaks, or else all. */
  blocking(near: Float64Array): number[] {
    const { program, box } = this;
    const movable = this.columns.filter((column) => box.lower[column] < this.upper[column]);
    if (movable.length === 0) return movable;
    const values = near.map((value, column) =>
      this.parked[column] ? this.values[column] : clamp(value, box.lower[column], this.upper[column]),
    );
    program.fillSlacks(values);
    const { starts, rows } = program.columns();
    const breaks = (row: number): boolean => {
      const slack = program.slack[row];
      const [lower, upper] = [box.lower[slack], box.upper[slack]];
      return lower < upper && (values[slack] < lower - 1e-7 || values[slack] > upper + 1e-7);
    };
    const likely = movable.filter((column) => rows.subarray(starts[column], starts[column + 1]).some(breaks));
    return likely.length > 0 ? likely : movable;
  }

  private parkFirmColumns(bounds: readonly VariableBound[], gains: Float64Array): void {
    const { program, parked } = this;
    const { starts, rows, values } = program.columns();
    const isEquation = (row: number): boolean =>
      program.lower[program.slack[row]] === program.upper[program.slack[row]];
    const weights = new Float64Array(program.columnCount);
    const inequalities = new Int32Array(program.columnCount);
    for (let column = 0; column < program.columnCount; column++) {
      for (let k = starts[column]; k < starts[column + 1]; k++) {
        if (isEquation(rows[k])) weights[column] += Math.abs(values[k]);
        else inequalities[column]++;
      }
    }
    for (const { column, switchColumn, a, b } of bounds) {
      if (gains[column] > 0) weights[switchColumn] += Math.abs(b / a) * weights[column];
    }
    for (let column = 0; column < program.columnCount; column++) {
      if (program.rowOfSlack[column] >= 0 || program.curve[column]) continue;
      const firm = isLongSwitch(program, column) && Math.abs(gains[column]) > FIRM * weights[column];
      parked[column] = Number(firm || program.lower[column] === program.upper[column]);
    }
    for (const column of reservoirFlows(program)) if (gains[column] < -FIRM * weights[column]) parked[column] = 1;
    // A column in some other inequality is too often needed to meet it.
    for (const { column, switchColumn } of bounds) {
      const firm = inequalities[column] === 1 && Math.abs(gains[column]) > FIRM_UNDER_BOUND * weights[column];
      if (firm && parked[switchColumn]) parked[column] = 1;
    }
    for (let column = 0; column < program.columnCount; column++) if (parked[column]) this.columns.push(column);
  }

  private set(column: number, value: number): void {
    const change = value - this.values[column];
    if (change === 0) return;
    this.values[column] = value;
    const { starts, rows, values } = this.program.columns();
    for (let k = starts[column]; k < starts[column + 1]; k++) {
      this.offsets[rows[k]] += change * values[k];
      this.movedRows.add(rows[k]);
    }
  }
}
