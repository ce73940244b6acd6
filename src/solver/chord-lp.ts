// A program as the LP that HiGHS holds: a column for each linear column, a fixed set of slots for each curve's
// chords, and only those lazy rows that have been needed so far.
import { type Aim, chordCount, drawChords } from './chords.js';
import type { Solver } from './highs.js';
import { type Box, copyBox, type Program } from './program.js';
import { Simplex, type SparseRows } from './simplex.js';

export interface Vertex {
  values: Float64Array;
  duals: Float64Array;
  /** By column: whether it is in the basis. */
  basic: Uint8Array;
  /** By row: whether it is in the LP and held at a bound. */
  tight: Uint8Array;
}

export class ChordLp {
  readonly box: Box;
  private readonly simplex: Simplex;
  /** Column j owns the slots from firstSlot[j] up to firstSlot[j + 1]. */
  private readonly firstSlot: Int32Array;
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

  constructor(
    solver: Solver,
    private readonly program: Program,
    box: Box,
    shift: Float64Array,
  ) {
    this.box = copyBox(box);
    this.shift = shift;
    this.shiftEarnings = program.earnings(shift);
    this.firstSlot = new Int32Array(program.columnCount + 1);
    for (let column = 0; column < program.columnCount; column++) {
      const curve = program.curve[column];
      const row = program.rowOfSlack[column];
      // HiGHS's own slack cannot carry a cost, so a shifted row gets a slot for it.
      const count =
        row >= 0
          ? Number(shift[row] !== 0 && program.lower[column] !== program.upper[column])
          : curve
            ? chordCount(curve)
            : 1;
      this.firstSlot[column + 1] = this.firstSlot[column] + count;
    }
    // HiGHS solves no model without columns, so there is always a spare one, fixed at 0.
    const size = this.firstSlot[program.columnCount] + 1;
    const zeros = (): Float64Array => new Float64Array(size);
    this.slots = { cost: zeros(), lower: zeros(), upper: zeros(), changed: new Uint8Array(size) };
    this.slotMiddle = zeros();
    this.basicSlot = new Uint8Array(size);
    this.slotOfChord = new Int32Array(size).map((_: number, slot: number): number => slot);
    this.lpRowOf = new Int32Array(program.rowCount).fill(-1);
    this.simplex = new Simplex(solver, {
      numCols: size,
      numRows: 0,
      colCost: zeros(),
      colLower: zeros(),
      colUpper: zeros(),
      rowLower: [],
      rowUpper: [],
      matrix: { format: 'csr', numRows: 0, numCols: size, starts: [0], indices: [], values: [] },
    });
    for (let column = 0; column < program.columnCount; column++) {
      if (this.hasSlot(column) && !program.curve[column]) this.setLinear(column);
    }
  }

  get iterations(): number {
    return this.simplex.iterations;
  }

  holds(row: number): boolean {
    return this.lpRowOf[row] >= 0;
  }

  addRows(rows: readonly number[]): void {
    const { rowStarts, rowColumns, rowValues, slack } = this.program;
    const added: SparseRows = { lower: [], upper: [], starts: [0], indices: [], values: [] };
    for (const row of rows) {
      this.lpRowOf[row] = this.lpRows.push(row) - 1;
      const own = this.hasSlot(slack[row]);
      added.lower.push(own ? 0 : this.box.lower[slack[row]]);
      added.upper.push(own ? 0 : this.box.upper[slack[row]]);
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
        for (let slot = this.firstSlot[rowColumns[k]]; slot < this.firstSlot[rowColumns[k] + 1]; slot++) {
          added.indices.push(slot);
          added.values.push(rowValues[k]);
        }
      }
      if (own) {
        added.indices.push(this.firstSlot[slack[row]]);
        added.values.push(-1);
      }
      added.starts.push(added.indices.length);
    }
    this.simplex.addRows(added);
  }

  /** Returns the curves whose bounds changed; their chords have to be drawn again. */
  setBox({ lower, upper }: Box): number[] {
    const curves: number[] = [];
    const lpRows: number[] = [];
    for (let column = 0; column < lower.length; column++) {
      if (lower[column] === this.box.lower[column] && upper[column] === this.box.upper[column]) continue;
      this.box.lower[column] = lower[column];
      this.box.upper[column] = upper[column];
      const row = this.program.rowOfSlack[column];
      if (this.program.curve[column]) curves.push(column);
      else if (this.hasSlot(column)) this.setLinear(column);
      else if (this.holds(row)) lpRows.push(this.lpRowOf[row]);
    }
    lpRows.sort((a: number, b: number): number => a - b);
    const boundsOf = (side: Float64Array): number[] =>
      lpRows.map((lpRow: number): number => side[this.program.slack[this.lpRows[lpRow]]]);
    this.simplex.setRows(lpRows, boundsOf(lower), boundsOf(upper));
    return curves;
  }

  /** The middle of a curve's basic chord. */
  basicMiddle(column: number): number {
    let slot = this.firstSlot[column];
    while (!this.basicSlot[slot] && slot + 1 < this.firstSlot[column + 1]) slot++;
    return this.slotMiddle[slot];
  }

  /** The centre chord spans its true values; chords to its left take away from it, and those to its right add. */
  redraw(column: number, aim: Aim): void {
    const curve = this.program.curve[column];
    if (!curve) return;
    const first = this.firstSlot[column];
    const count = this.firstSlot[column + 1] - first;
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
    this.flush();
    const solution = this.simplex.solve();
    if (!solution) return undefined;
    const { program } = this;
    this.basicSlot = solution.basicColumn;
    const values = new Float64Array(program.columnCount);
    const basic = new Uint8Array(program.columnCount);
    for (let column = 0; column < program.columnCount; column++) {
      for (let slot = this.firstSlot[column]; slot < this.firstSlot[column + 1]; slot++) {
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
    return { values, duals, basic, tight };
  }

  dispose(): void {
    this.simplex.dispose();
  }

  private hasSlot(column: number): boolean {
    return this.firstSlot[column + 1] > this.firstSlot[column];
  }

  private setLinear(column: number): void {
    const cost = this.program.cost[column] - this.shiftEarnings[column];
    this.setSlot(this.firstSlot[column], cost, this.box.lower[column], this.box.upper[column]);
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
    const pick = (from: Float64Array): number[] => indices.map((slot: number): number => from[slot]);
    this.simplex.setColumns(indices, pick(cost), pick(lower), pick(upper));
  }
}
