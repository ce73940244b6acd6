// A program as the LP that HiGHS holds: a slot for each linear column that is not parked, a fixed set of slots for
// each curve's chords, and only those lazy rows that have been needed so far.
import { type Aim, chordCount, drawChords } from './chords.js';
import type { Solver } from './highs.js';
import { Parking } from './parking.js';
import { type Box, copyBox, EAGER, gather, type Point, type Program } from './program.js';
import { Simplex, SparseVectors } from './simplex.js';

export interface Vertex extends Point {
  earnings: Float64Array;
  /** By column: whether it is in the basis. */
  basic: Uint8Array;
  /** By row: whether it is in the LP and held at a bound. */
  tight: Uint8Array;
}

/** Work for each column, row and coefficient of the program, which every round passes over. */
const WORK_PER_ELEMENT = 0.05;
/**
 * Long columns in the basis make every pivot dense. When those that become fixed hold more entries than this share of
 * the rows, starting again at the guessed duals is quicker than pivoting them out.
 */
const RESTART_SHARE = 0.25;
/** A bound further out would drown the LP's tolerances in rounding errors. */
const LONGEST_REACH = 1e8;

export class ChordLp {
  readonly box: Box;
  private readonly simplex: Simplex;
  private readonly parking: Parking;
  /** A column owns `slotCount` slots from `firstSlot` on. */
  private readonly firstSlot: Int32Array;
  private readonly slotCount: Int32Array;
  /** The slot of each chord, left to right. A slot keeps its side when it can, and with it its place in the basis. */
  private readonly slotOfChord: Int32Array;
  private readonly slots: { cost: Float64Array; lower: Float64Array; upper: Float64Array; changed: Uint8Array };
  private basicSlot: Uint8Array;
  /** A chord's middle, as a value of its column. */
  private readonly slotMiddle: Float64Array;
  private readonly lpRows: number[] = [];
  private readonly lpRowOf: Int32Array;
  /** Duals taken out of the costs, so that the first, all-slack basis already stands at them. */
  private readonly shift: Float64Array;
  private readonly shiftEarnings: Float64Array;
  /** Only while the box lies within the program's own bounds, from which a row's reach is worked out. */
  private closesRows: boolean;
  private readonly guessed: boolean;
  private lastDuals: Float64Array;
  private lastEarnings: Float64Array;
  private surcharges: ReadonlyMap<number, number> = new Map();

  constructor(
    private readonly solver: Solver,
    private readonly program: Program,
    box: Box,
    start: Point | undefined,
  ) {
    this.box = copyBox(box);
    this.guessed = start !== undefined;
    this.closesRows = this.guessed && !program.lower.some((_, column) => this.exceedsProgram(column));
    this.parking = new Parking(program, this.box, start);
    this.shift = this.parking.startDuals;
    this.shiftEarnings = program.earnings(this.shift);
    this.lastDuals = this.shift;
    this.lastEarnings = this.shiftEarnings;
    this.slotCount = new Int32Array(program.columnCount).map((_: number, column: number): number =>
      this.slotsFor(column),
    );
    // HiGHS solves no model without columns, so slot 0 is a spare one, fixed at 0.
    let used = 1;
    this.firstSlot = this.slotCount.map((count: number): number => {
      used += count;
      return used - count;
    });
    const size = used + this.parking.columns.length;
    const zeros = (): Float64Array => new Float64Array(size);
    this.slots = { cost: zeros(), lower: zeros(), upper: zeros(), changed: new Uint8Array(size) };
    this.slotMiddle = zeros();
    this.basicSlot = new Uint8Array(size);
    this.slotOfChord = new Int32Array(size).map((_: number, slot: number): number => slot);
    this.lpRowOf = new Int32Array(program.rowCount).fill(-1);
    this.simplex = new Simplex(solver, used);
    for (let column = 0; column < program.columnCount; column++) {
      if (this.slotCount[column] > 0 && !program.curve[column]) this.setLinear(column);
    }
    const rows: number[] = [];
    for (let row = 0; row < program.rowCount; row++) {
      if (program.lazyGroup[row] === EAGER || this.shift[row] !== 0) rows.push(row);
    }
    this.addRows(rows);
  }

  holds(row: number): boolean {
    return this.lpRowOf[row] >= 0;
  }

  addRows(rows: readonly number[]): void {
    if (rows.length === 0) return;
    const { rowStarts, rowColumns, rowValues, slack } = this.program;
    const added = new SparseVectors();
    const addEntry = (column: number, value: number): void => {
      for (let k = 0; k < this.slotCount[column]; k++) added.entries.push(this.firstSlot[column] + k, value);
    };
    for (const row of rows) {
      this.lpRowOf[row] = this.lpRows.push(row) - 1;
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) addEntry(rowColumns[k], rowValues[k]);
      addEntry(slack[row], -1);
      added.close();
    }
    this.simplex.addRows(added, ...this.boundsOf(rows));
  }

  /** Returns the curves whose bounds changed; their chords have to be drawn again. */
  setBox({ lower, upper }: Box): number[] {
    const changed: number[] = [];
    for (let column = 0; column < lower.length; column++) {
      if (lower[column] === this.box.lower[column] && upper[column] === this.box.upper[column]) continue;
      this.box.lower[column] = lower[column];
      this.box.upper[column] = upper[column];
      changed.push(column);
    }
    if (this.closesRows && changed.some((column) => this.exceedsProgram(column))) this.reopenRows();
    for (const column of this.parking.follow(changed, this.lastDuals)) this.setLinear(column);
    if (this.guessed && this.entriesLeavingBasis(changed) > RESTART_SHARE * this.lpRows.length)
      this.simplex.dropBasis();
    const curves: number[] = [];
    for (const column of changed) {
      if (this.program.curve[column]) curves.push(column);
      else if (this.slotCount[column] > 0) this.setLinear(column);
      else if (!this.parking.parked[column]) this.parking.movedRows.add(this.program.rowOfSlack[column]);
    }
    return curves;
  }

  setSurcharges(surcharges: ReadonlyMap<number, number>): void {
    const before = this.surcharges;
    this.surcharges = new Map(surcharges);
    for (const column of new Set([...before.keys(), ...surcharges.keys()])) {
      if (before.get(column) !== surcharges.get(column) && this.slotCount[column] > 0) this.setLinear(column);
    }
  }

  /** Brings in the parked columns that the last solution priced wrongly. Returns how many. */
  unparkAttractive(): number {
    return this.unpark(this.parking.attractive(this.lastEarnings));
  }

  /** Brings in every parked column that can move, and the lazy rows that link one to another. */
  unparkAll(): void {
    const { program, box } = this;
    const isOpen = (column: number): boolean => box.lower[column] < box.upper[column];
    this.unpark(this.parking.columns.filter(isOpen));
    const isLink = (row: number): boolean =>
      program.rowStarts[row + 1] - program.rowStarts[row] === 2 &&
      program.entries(row).every(([column]) => isOpen(column) && program.upper[column] === 1);
    this.addRows([...program.slack.keys()].filter((row) => !this.holds(row) && isLink(row)));
  }

  /** Brings in parked columns that may make an infeasible LP feasible. Returns how many. */
  unparkForFeasibility(near: Float64Array): number {
    return this.unpark(this.parking.blocking(near));
  }

  /** The middle of a curve's basic chord. */
  basicMiddle(column: number): number {
    let slot = this.firstSlot[column];
    while (!this.basicSlot[slot] && slot + 1 < this.firstSlot[column] + this.slotCount[column]) slot++;
    return this.slotMiddle[slot];
  }

  /** The centre chord spans its true values; chords to its left take away from it, and those to its right add. */
  redraw(column: number, aim: Aim): void {
    const curve = this.program.curve[column];
    if (!curve) return;
    const [first, count] = [this.firstSlot[column], this.slotCount[column]];
    const { points, marginals, centre } = drawChords(curve, this.box.lower[column], this.box.upper[column], count, aim);
    const order = this.slotOfChord.subarray(first, first + count);
    const basic = order.findIndex((slot: number): boolean => this.basicSlot[slot] === 1);
    if (basic >= 0) [order[basic], order[centre]] = [order[centre], order[basic]];
    for (let k = 0; k < count; k++) {
      const used = k < marginals.length;
      const width = used ? points[k + 1] - points[k] : 0;
      const cost = used ? marginals[k] - this.shiftEarnings[column] : 0;
      if (k === centre) this.setSlot(order[k], cost, points[k], points[k + 1]);
      else this.setSlot(order[k], cost, k < centre ? -width : 0, k < centre ? 0 : width);
      this.slotMiddle[order[k]] = used ? points[k] + width / 2 : points[centre];
    }
  }

  /** Undefined when infeasible. */
  solve(): Vertex | undefined {
    const { program } = this;
    this.solver.charge(WORK_PER_ELEMENT * (program.columnCount + program.rowCount + program.rowValues.length));
    this.flush();
    const solution = this.simplex.solve();
    if (!solution) return undefined;
    this.basicSlot = solution.basicColumn;
    const values = this.parking.values.slice();
    const basic = new Uint8Array(program.columnCount);
    for (let column = 0; column < program.columnCount; column++) {
      for (let slot = this.firstSlot[column]; slot < this.firstSlot[column] + this.slotCount[column]; slot++) {
        values[column] += solution.values[slot];
        basic[column] |= solution.basicColumn[slot];
      }
    }
    program.fillSlacks(values);
    const duals = this.shift.slice();
    const tight = new Uint8Array(program.rowCount);
    this.lpRows.forEach((row: number, lpRow: number): void => {
      duals[row] += solution.duals[lpRow];
      tight[row] = 1 - (solution.basicRow[lpRow] | basic[program.slack[row]]);
      basic[program.slack[row]] = 0;
    });
    this.lastEarnings = program.earnings(duals);
    this.parking.priceBounds({ values, duals }, this.lastEarnings);
    this.lastDuals = duals;
    return { values, duals, earnings: this.lastEarnings, basic, tight };
  }

  dispose(): void {
    this.simplex.dispose();
  }

  private slotsFor(column: number): number {
    const { curve, rowOfSlack, lower, upper } = this.program;
    const row = rowOfSlack[column];
    // HiGHS's own slack cannot carry a cost, so a shifted inequality gets a slot for it.
    if (row >= 0) return Number(this.shift[row] !== 0 && lower[column] !== upper[column]);
    return curve[column] ? chordCount(curve[column]) : Number(!this.parking.parked[column]);
  }

  private boundsOf(rows: readonly number[]): [lower: number[], upper: number[]] {
    const ranges = rows.map((row) => (this.slotCount[this.program.slack[row]] > 0 ? [0, 0] : this.rangeOf(row)));
    const onSide = (side: number): number[] => rows.map((row, k) => ranges[k][side] - this.parking.offsets[row]);
    return [onSide(0), onSide(1)];
  }

  /**
   * A row's bounds, with one that its columns cannot reach in place of an infinite one. When the dual of a row with an
   * open side changes sign, the dual simplex method would have to go back to its first phase.
   */
  private rangeOf(row: number): [number, number] {
    const { slack, rowStarts, rowColumns, rowValues, lower, upper } = this.program;
    const [least, most] = [this.box.lower[slack[row]], this.box.upper[slack[row]]];
    if (!this.closesRows || most - least < Infinity) return [least, most];
    let reach = 1;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      reach += Math.abs(rowValues[k]) * Math.max(-lower[rowColumns[k]], upper[rowColumns[k]]);
    }
    if (!(reach < LONGEST_REACH)) return [least, most];
    return [least > -Infinity ? least : Math.min(-reach, most), most < Infinity ? most : Math.max(reach, least)];
  }

  private entriesLeavingBasis(changed: readonly number[]): number {
    const { starts } = this.program.columns();
    let entries = 0;
    for (const column of changed) {
      const basic = this.slotCount[column] > 0 && this.basicSlot[this.firstSlot[column]] === 1;
      if (basic && this.box.lower[column] === this.box.upper[column]) entries += starts[column + 1] - starts[column];
    }
    return entries;
  }

  private exceedsProgram(column: number): boolean {
    const { rowOfSlack, lower, upper } = this.program;
    return rowOfSlack[column] < 0 && (this.box.lower[column] < lower[column] || this.box.upper[column] > upper[column]);
  }

  private reopenRows(): void {
    this.closesRows = false;
    for (const row of this.lpRows) {
      const slack = this.program.slack[row];
      if (this.slotCount[slack] > 0) this.setLinear(slack);
      else this.parking.movedRows.add(row);
    }
  }

  private unpark(wanted: number[]): number {
    if (wanted.length === 0) return 0;
    const { columns, bounds } = this.parking.release(wanted);
    const { starts, rows, values } = this.program.columns();
    const added = new SparseVectors();
    columns.forEach((column: number, place: number): void => {
      this.firstSlot[column] = this.simplex.columns + place;
      this.slotCount[column] = 1;
      this.setLinear(column);
      for (let k = starts[column]; k < starts[column + 1]; k++) {
        if (this.holds(rows[k])) added.entries.push(this.lpRowOf[rows[k]], values[k]);
      }
      added.close();
    });
    this.simplex.addColumns(added);
    for (const { column } of bounds) this.setLinear(column);
    this.addRows(bounds.map(({ row }) => row).filter((row) => this.lastDuals[row] !== 0 && !this.holds(row)));
    return wanted.length;
  }

  private setLinear(column: number): void {
    const cost = this.program.cost[column] + (this.surcharges.get(column) ?? 0) - this.shiftEarnings[column];
    const row = this.program.rowOfSlack[column];
    if (row >= 0) this.setSlot(this.firstSlot[column], cost, ...this.rangeOf(row));
    else this.setSlot(this.firstSlot[column], cost, this.box.lower[column], this.parking.upper[column]);
  }

  private setSlot(slot: number, cost: number, lower: number, upper: number): void {
    this.slots.cost[slot] = cost;
    this.slots.lower[slot] = lower;
    this.slots.upper[slot] = upper;
    this.slots.changed[slot] = 1;
  }

  private flush(): void {
    const { cost, lower, upper, changed } = this.slots;
    const indices: number[] = [];
    for (let slot = 0; slot < changed.length; slot++) if (changed[slot]) indices.push(slot);
    changed.fill(0);
    const pick = (from: Float64Array): Float64Array => gather(from, indices);
    this.simplex.setColumns(new Int32Array(indices), pick(cost), pick(lower), pick(upper));
    if (this.parking.movedRows.size === 0) return;
    const moved = this.lpRows.filter((row: number): boolean => this.parking.movedRows.has(row));
    this.parking.movedRows.clear();
    this.simplex.setRows(
      moved.map((row: number): number => this.lpRowOf[row]),
      ...this.boundsOf(moved),
    );
  }
}
