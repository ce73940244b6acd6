// Sparse Gaussian elimination: sparsest column first, with threshold pivoting. HiGHS keeps its own to itself.

const PIVOT_THRESHOLD = 0.01;
const SINGULAR = 1e-11;

/** A square matrix, built entry by entry. Entries in one place add up. */
export class SparseMatrix {
  readonly columns: number[][] = [];
  readonly values: number[][] = [];

  /** Adds a row and a column, and returns their index. */
  grow(): number {
    this.values.push([]);
    return this.columns.push([]) - 1;
  }

  add(row: number, column: number, value: number): void {
    const at = this.columns[row].indexOf(column);
    if (at >= 0) this.values[row][at] += value;
    else {
      this.columns[row].push(column);
      this.values[row].push(value);
    }
  }
}

interface Pivot {
  row: number;
  column: number;
  value: number;
  /** The rows from which a multiple of this one was taken, and those multiples. */
  targets: number[];
  factors: number[];
}

export class SparseLu {
  private readonly pivots: Pivot[] = [];
  /** By column: the rows that hold it, with some that have since become pivots. */
  private readonly holders: number[][];
  private readonly count: Int32Array;
  private readonly used: Uint8Array;
  /** By column: its place in the pivot row, or −1. */
  private readonly place: Int32Array;

  /** Consumes the matrix. */
  constructor(private readonly matrix: SparseMatrix) {
    const size = matrix.columns.length;
    this.holders = matrix.columns.map((): number[] => []);
    for (let row = 0; row < size; row++) for (const column of matrix.columns[row]) this.holders[column].push(row);
    this.count = Int32Array.from(this.holders, (rows: number[]): number => rows.length);
    this.used = new Uint8Array(size);
    this.place = new Int32Array(size).fill(-1);
    let waiting = [...matrix.columns.keys()];
    for (let allowed = 1; waiting.length > 0; ) {
      const later: number[] = [];
      for (const column of waiting) {
        if (this.count[column] > allowed) later.push(column);
        else this.eliminate(column);
      }
      if (later.length > 0.95 * waiting.length) allowed = Math.ceil(allowed * 1.2);
      waiting = later;
    }
  }

  /** Consumes `rhs`. An unknown for which the matrix had no pivot is set to 0. */
  solve(rhs: Float64Array): Float64Array {
    for (const { row, targets, factors } of this.pivots) {
      const value = rhs[row];
      if (value !== 0) for (let k = 0; k < targets.length; k++) rhs[targets[k]] -= factors[k] * value;
    }
    const solution = new Float64Array(rhs.length);
    for (let at = this.pivots.length - 1; at >= 0; at--) {
      const { row, column, value } = this.pivots[at];
      const columns = this.matrix.columns[row];
      const values = this.matrix.values[row];
      let rest = rhs[row];
      for (let k = 0; k < columns.length; k++) rest -= values[k] * solution[columns[k]];
      solution[column] = rest / value;
    }
    return solution;
  }

  private eliminate(column: number): void {
    const { matrix, place, count } = this;
    const rows = this.holders[column].filter((row: number): boolean => !this.used[row]);
    const entries = rows.map((row: number): number => this.take(row, column));
    const chosen = this.choose(rows, entries);
    if (chosen < 0) return;
    const pivot: Pivot = { row: rows[chosen], column, value: entries[chosen], targets: [], factors: [] };
    this.pivots.push(pivot);
    this.used[pivot.row] = 1;
    const columns = matrix.columns[pivot.row];
    const values = matrix.values[pivot.row];
    for (let k = 0; k < columns.length; k++) {
      place[columns[k]] = k;
      count[columns[k]]--;
    }
    const metBy = new Int32Array(columns.length).fill(-1);
    for (let i = 0; i < rows.length; i++) {
      if (i === chosen || entries[i] === 0) continue;
      const factor = entries[i] / pivot.value;
      pivot.targets.push(rows[i]);
      pivot.factors.push(factor);
      const ownColumns = matrix.columns[rows[i]];
      const ownValues = matrix.values[rows[i]];
      for (let at = 0; at < ownColumns.length; at++) {
        const k = place[ownColumns[at]];
        if (k < 0) continue;
        ownValues[at] -= factor * values[k];
        metBy[k] = i;
      }
      for (let k = 0; k < columns.length; k++) {
        if (metBy[k] === i) continue;
        ownColumns.push(columns[k]);
        ownValues.push(-factor * values[k]);
        this.holders[columns[k]].push(rows[i]);
        count[columns[k]]++;
      }
    }
    for (const other of columns) place[other] = -1;
  }

  /** Removes an entry from a row and returns it. */
  private take(row: number, column: number): number {
    const columns = this.matrix.columns[row];
    const values = this.matrix.values[row];
    const at = columns.indexOf(column);
    const value = values[at];
    columns[at] = columns[columns.length - 1];
    values[at] = values[values.length - 1];
    columns.pop();
    values.pop();
    return value;
  }

  /** The shortest row among those whose entry is large enough, or −1. */
  private choose(rows: number[], entries: number[]): number {
    const largest = entries.reduce((most: number, value: number): number => Math.max(most, Math.abs(value)), 0);
    let [chosen, shortest] = [-1, Infinity];
    for (let i = 0; i < rows.length; i++) {
      const { length } = this.matrix.columns[rows[i]];
      // A row with nothing else in it makes no fill and no growth, so any size will do.
      const least = Math.max(SINGULAR, length === 0 ? 0 : PIVOT_THRESHOLD * largest);
      if (Math.abs(entries[i]) < least || length >= shortest) continue;
      chosen = i;
      shortest = length;
    }
    return chosen;
  }
}
