// Sparse Gaussian elimination: sparsest column first, with threshold pivoting. HiGHS keeps its own to itself.
// Everything lives in a few flat arrays: with an array for each row, collecting garbage took longer than eliminating.
import { Integers, Pairs } from './growing-arrays.js';

const PIVOT_THRESHOLD = 0.01;
const SINGULAR = 1e-11;
/** Room that a row gets for fill. */
const SPARE_ENTRIES = 4;

/** A square matrix, built entry by entry. Entries in one place add up. */
export class SparseMatrix {
  size = 0;
  /** By entry: its row; and its column and value. */
  readonly rows: Integers = new Integers(8);
  readonly entries: Pairs = new Pairs(8);

  /** Adds a row and a column, and returns their index. */
  grow(): number {
    return this.size++;
  }

  add(row: number, column: number, value: number): void {
    this.rows.push(row);
    this.entries.push(column, value);
  }
}

export class SparseLu {
  /** Row i holds `length[i]` entries from `start[i]` on, and has room up to `end[i]`. */
  private readonly entries: Pairs;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly end: Int32Array;
  /** By column, a linked list of the rows that hold it, with some that have since become pivots. */
  private readonly firstHolder: Int32Array;
  private readonly holderRow: Integers;
  private readonly nextHolder: Integers;
  private readonly count: Int32Array;
  private readonly used: Uint8Array;
  /** By column: its place in the row at hand, or −1. */
  private readonly place: Int32Array;
  /** By place in the pivot row: the last row that had an entry there. */
  private readonly metBy: Int32Array;
  /** The rows that hold the column being eliminated, with their entries. */
  private readonly candidates: Pairs = new Pairs(8);
  /** By pivot: its row and value, its column, and where its multipliers end. */
  private readonly pivots: Pairs;
  private readonly pivotColumns: number[] = [];
  private readonly multipliersEnd: number[] = [];
  /** The rows from which a multiple of a pivot's was taken, and those multiples. */
  private readonly multipliers: Pairs;

  constructor(matrix: SparseMatrix) {
    const { size } = matrix;
    this.entries = new Pairs(3 * matrix.rows.length + SPARE_ENTRIES * size);
    this.start = new Int32Array(size);
    this.length = new Int32Array(size);
    this.end = new Int32Array(size);
    this.firstHolder = new Int32Array(size).fill(-1);
    this.holderRow = new Integers(2 * matrix.rows.length);
    this.nextHolder = new Integers(2 * matrix.rows.length);
    this.count = new Int32Array(size);
    this.used = new Uint8Array(size);
    this.place = new Int32Array(size).fill(-1);
    this.metBy = new Int32Array(size);
    this.pivots = new Pairs(size);
    this.multipliers = new Pairs(matrix.rows.length);
    this.gatherRows(matrix);
    for (let row = 0; row < size; row++) this.addUpRow(row);
    const waiting = new Int32Array(size).map((_, column) => column);
    for (let allowed = 1, left = size; left > 0; ) {
      let kept = 0;
      for (let k = 0; k < left; k++) {
        if (this.count[waiting[k]] > allowed) waiting[kept++] = waiting[k];
        else this.eliminate(waiting[k]);
      }
      if (kept > 0.95 * left) allowed = Math.ceil(allowed * 1.2);
      left = kept;
    }
  }

  /** Consumes `rhs`. An unknown for which the matrix had no pivot is set to 0. */
  solve(rhs: Float64Array): Float64Array {
    const { pivots, multipliers, multipliersEnd, start, length } = this;
    for (let at = 0, from = 0; at < pivots.length; from = multipliersEnd[at++]) {
      const value = rhs[pivots.indices[at]];
      if (value === 0) continue;
      for (let k = from; k < multipliersEnd[at]; k++) rhs[multipliers.indices[k]] -= multipliers.values[k] * value;
    }
    const { indices, values } = this.entries;
    const solution = new Float64Array(rhs.length);
    for (let at = pivots.length - 1; at >= 0; at--) {
      const row = pivots.indices[at];
      let rest = rhs[row];
      for (let k = start[row]; k < start[row] + length[row]; k++) rest -= values[k] * solution[indices[k]];
      solution[this.pivotColumns[at]] = rest / pivots.values[at];
    }
    return solution;
  }

  private gatherRows({ size, rows, entries: given }: SparseMatrix): void {
    const { entries, start, length, end } = this;
    for (let k = 0; k < rows.length; k++) end[rows.items[k]]++;
    for (let row = 0; row < size; row++) {
      start[row] = entries.extend(end[row] + SPARE_ENTRIES);
      end[row] = entries.length;
    }
    for (let k = 0; k < rows.length; k++) {
      const at = start[rows.items[k]] + length[rows.items[k]]++;
      entries.indices[at] = given.indices[k];
      entries.values[at] = given.values[k];
    }
  }

  private addUpRow(row: number): void {
    const { indices, values } = this.entries;
    const { place } = this;
    const from = this.start[row];
    let to = from;
    for (let k = from; k < from + this.length[row]; k++) {
      const column = indices[k];
      if (place[column] >= 0) values[place[column]] += values[k];
      else {
        place[column] = to;
        indices[to] = column;
        values[to++] = values[k];
        this.addHolder(column, row);
      }
    }
    this.length[row] = to - from;
    for (let k = from; k < to; k++) place[indices[k]] = -1;
  }

  private addHolder(column: number, row: number): void {
    this.nextHolder.push(this.firstHolder[column]);
    this.firstHolder[column] = this.holderRow.push(row);
    this.count[column]++;
  }

  private eliminate(column: number): void {
    const { candidates, entries, place } = this;
    candidates.length = 0;
    for (let link = this.firstHolder[column]; link >= 0; link = this.nextHolder.items[link]) {
      const row = this.holderRow.items[link];
      if (!this.used[row]) candidates.push(row, this.take(row, column));
    }
    const chosen = this.choose();
    if (chosen < 0) return;
    const pivotRow = candidates.indices[chosen];
    const from = this.start[pivotRow];
    const length = this.length[pivotRow];
    this.used[pivotRow] = 1;
    for (let k = 0; k < length; k++) {
      place[entries.indices[from + k]] = k;
      this.count[entries.indices[from + k]]--;
      this.metBy[k] = -1;
    }
    for (let i = 0; i < candidates.length; i++) {
      if (i === chosen || candidates.values[i] === 0) continue;
      const factor = candidates.values[i] / candidates.values[chosen];
      this.multipliers.push(candidates.indices[i], factor);
      this.subtract(candidates.indices[i], pivotRow, factor);
    }
    for (let k = 0; k < length; k++) place[entries.indices[from + k]] = -1;
    this.pivots.push(pivotRow, candidates.values[chosen]);
    this.pivotColumns.push(column);
    this.multipliersEnd.push(this.multipliers.length);
  }

  /** Takes a multiple of the pivot row, whose places are set, from `row`. */
  private subtract(row: number, pivotRow: number, factor: number): void {
    const { place, metBy, start, length } = this;
    const from = start[pivotRow];
    let { indices, values } = this.entries;
    let fill = length[pivotRow];
    for (let at = start[row], to = at + length[row]; at < to; at++) {
      const k = place[indices[at]];
      if (k < 0) continue;
      values[at] -= factor * values[from + k];
      metBy[k] = row;
      fill--;
    }
    if (fill === 0) return;
    this.makeRoom(row, fill);
    ({ indices, values } = this.entries);
    for (let k = 0; k < length[pivotRow]; k++) {
      if (metBy[k] === row) continue;
      const at = start[row] + length[row]++;
      indices[at] = indices[from + k];
      values[at] = -factor * values[from + k];
      this.addHolder(indices[at], row);
    }
  }

  private makeRoom(row: number, fill: number): void {
    const { entries, start, length, end } = this;
    if (start[row] + length[row] + fill <= end[row]) return;
    const to = entries.extend(2 * (length[row] + fill));
    for (let k = 0; k < length[row]; k++) {
      entries.indices[to + k] = entries.indices[start[row] + k];
      entries.values[to + k] = entries.values[start[row] + k];
    }
    start[row] = to;
    end[row] = entries.length;
  }

  /** Removes an entry from a row and returns it. */
  private take(row: number, column: number): number {
    const { indices, values } = this.entries;
    const last = this.start[row] + --this.length[row];
    let at = last;
    while (indices[at] !== column) at--;
    const value = values[at];
    indices[at] = indices[last];
    values[at] = values[last];
    return value;
  }

  /** The candidate with the shortest row among those whose entry is large enough, or −1. */
  private choose(): number {
    const { indices: rows, values, length: count } = this.candidates;
    let largest = 0;
    for (let i = 0; i < count; i++) largest = Math.max(largest, Math.abs(values[i]));
    let chosen = -1;
    let shortest = Infinity;
    for (let i = count - 1; i >= 0; i--) {
      const length = this.length[rows[i]];
      // A row with nothing else in it makes no fill and no growth, so any size will do.
      const least = Math.max(SINGULAR, length === 0 ? 0 : PIVOT_THRESHOLD * largest);
      if (Math.abs(values[i]) < least || length >= shortest) continue;
      chosen = i;
      shortest = length;
    }
    return chosen;
  }
}
