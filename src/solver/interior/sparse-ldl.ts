// L D Lᵀ of a quasi-definite matrix, whose values change while its pattern stays. Such a matrix has this factorisation
// in any order (Vanderbei), so the order is chosen once, for sparsity alone, and nothing is pivoted.
import { Integers } from '../growing-arrays.js';
import { minimumDegreeOrder } from './minimum-degree.js';

/** A pivot that has cancelled to this share of its diagonal entry is noise, and its unknown is held at 0. */
const CANCELLED = 1e-15;
const HUGE = 1e100;

export class SparseLdl {
  /** Multiplications in one factorisation. */
  readonly operations: number;
  /** The nodes in order of elimination. All that follows counts in this order. */
  private readonly order: Int32Array;
  /** By column of the lower triangle: its edges, and their rows. */
  private readonly edgeStarts: Int32Array;
  private readonly edgeIds: Int32Array;
  private readonly edgeRows: Int32Array;
  /** L by columns, and its pattern by rows. Both ascend. */
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  private readonly values: Float64Array;
  private readonly rowStarts: Int32Array;
  private readonly rowColumns: Int32Array;
  /** By column: how many of the next columns have its pattern below themselves, as in a supernode. */
  private readonly alike: Int32Array;
  private readonly pivots: Float64Array;
  private readonly scratch: Float64Array;

  /** Edge e is the entry between nodes `ends[2e]` and `ends[2e + 1]`. Edges in one place add up. */
  constructor(
    readonly size: number,
    ends: Int32Array,
  ) {
    const neighbours = neighboursOf(size, ends);
    this.order = minimumDegreeOrder(neighbours);
    const places = new Int32Array(size);
    for (let place = 0; place < size; place++) places[this.order[place]] = place;
    const [columns, rows] = [new Int32Array(ends.length / 2), new Int32Array(ends.length / 2)];
    for (let edge = 0; edge < rows.length; edge++) {
      columns[edge] = Math.min(places[ends[2 * edge]], places[ends[2 * edge + 1]]);
      rows[edge] = Math.max(places[ends[2 * edge]], places[ends[2 * edge + 1]]);
    }
    [this.edgeStarts, this.edgeIds] = grouped(columns, size);
    this.edgeRows = this.edgeIds.map((edge) => rows[edge]);
    [this.starts, this.rows] = transposed(...rowPatterns(...transposed(this.edgeStarts, this.edgeRows)));
    [this.rowStarts, this.rowColumns] = transposed(this.starts, this.rows);
    this.values = new Float64Array(this.rows.length);
    this.pivots = new Float64Array(size);
    this.scratch = new Float64Array(size);
    this.alike = new Int32Array(size);
    const count = (column: number): number => this.starts[column + 1] - this.starts[column];
    for (let column = size - 2; column >= 0; column--) {
      const nested = count(column) === count(column + 1) + 1 && this.rows[this.starts[column]] === column + 1;
      if (nested) this.alike[column] = this.alike[column + 1] + 1;
    }
    this.operations = this.order.reduce((sum, _, column) => sum + count(column) ** 2 / 2, 0);
  }

  get entries(): number {
    return this.values.length;
  }

  /** `diagonal` is by node, and its signs are those of the pivots. */
  factorise(diagonal: Float64Array, edgeValues: Float64Array): void {
    const { size, edgeStarts, edgeIds, edgeRows, starts, rows, values, pivots } = this;
    const dense = this.scratch.fill(0);
    const cursors = starts.slice();
    for (let column = 0; column < size; column++) {
      for (let k = edgeStarts[column]; k < edgeStarts[column + 1]; k++) dense[edgeRows[k]] += edgeValues[edgeIds[k]];
      this.subtractEarlier(column, cursors);
      const given = diagonal[this.order[column]];
      const pivot = given + dense[column];
      pivots[column] = pivot / given > CANCELLED ? pivot : Math.sign(given) * HUGE;
      const inverse = 1 / pivots[column];
      for (let k = starts[column], end = starts[column + 1]; k < end; k++) {
        values[k] = dense[rows[k]] * inverse;
        dense[rows[k]] = 0;
      }
    }
  }

  /** Each earlier column's cursor stands at this row. Four with one pattern go together, which is three times as fast. */
  private subtractEarlier(row: number, cursors: Int32Array): void {
    const { rowStarts, rowColumns, starts, rows, values, pivots, alike, scratch: dense } = this;
    for (let k = rowStarts[row], last = rowStarts[row + 1]; k < last; k++) {
      const column = rowColumns[k];
      const end = starts[column + 1];
      let a = cursors[column]++;
      const first = values[a] * pivots[column];
      if (alike[column] < 3 || column + 3 >= row) {
        for (; a < end; a++) dense[rows[a]] -= values[a] * first;
        continue;
      }
      let b = cursors[column + 1]++;
      let c = cursors[column + 2]++;
      let d = cursors[column + 3]++;
      const second = values[b] * pivots[column + 1];
      const third = values[c] * pivots[column + 2];
      const fourth = values[d] * pivots[column + 3];
      for (; a < end; a++, b++, c++, d++)
        dense[rows[a]] -= values[a] * first + values[b] * second + values[c] * third + values[d] * fourth;
      k += 3;
    }
  }

  /** Overwrites the right-hand side, which is by node. */
  solve(vector: Float64Array): void {
    const { size, order, starts, rows, values, pivots, scratch } = this;
    for (let place = 0; place < size; place++) scratch[place] = vector[order[place]];
    for (let column = 0; column < size; column++) {
      const value = scratch[column];
      for (let k = starts[column], end = starts[column + 1]; k < end; k++) scratch[rows[k]] -= values[k] * value;
    }
    for (let column = size - 1; column >= 0; column--) {
      let value = scratch[column] / pivots[column];
      for (let k = starts[column], end = starts[column + 1]; k < end; k++) value -= values[k] * scratch[rows[k]];
      scratch[column] = value;
      vector[order[column]] = value;
    }
  }
}

type Pattern = [starts: Int32Array, indices: Int32Array];

/** From the matrix's rows. A row of L holds the paths from the row's own entries up the elimination tree. */
function rowPatterns(given: Int32Array, givenColumns: Int32Array): Pattern {
  const size = given.length - 1;
  const parents = new Int32Array(size).fill(-1);
  const met = new Int32Array(size).fill(-1);
  const starts = new Int32Array(size + 1);
  const columns = new Integers(4 * givenColumns.length);
  for (let row = 0; row < size; row++) {
    met[row] = row;
    for (let k = given[row]; k < given[row + 1]; k++) {
      for (let column = givenColumns[k]; met[column] !== row; column = parents[column]) {
        if (parents[column] < 0) parents[column] = row;
        met[column] = row;
        columns.push(column);
      }
    }
    starts[row + 1] = columns.length;
  }
  return [starts, columns.items.subarray(0, columns.length)];
}

function transposed(starts: Int32Array, indices: Int32Array): Pattern {
  const size = starts.length - 1;
  const own = startsOf(indices, size);
  const next = own.slice();
  const found = new Int32Array(indices.length);
  for (let at = 0; at < size; at++) for (let k = starts[at]; k < starts[at + 1]; k++) found[next[indices[k]]++] = at;
  return [own, found];
}

function startsOf(keys: Int32Array, size: number): Int32Array {
  const starts = new Int32Array(size + 1);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let key = 0; key < size; key++) starts[key + 1] += starts[key];
  return starts;
}

/** The indices of `keys` by key, rising, and where each key's start. */
function grouped(keys: Int32Array, size: number): Pattern {
  const starts = startsOf(keys, size);
  const next = starts.slice();
  const indices = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) indices[next[keys[k]]++] = k;
  return [starts, indices];
}

function neighboursOf(size: number, ends: Int32Array): number[][] {
  const [starts, places] = grouped(ends, size);
  const met = new Int32Array(size).fill(-1);
  return Array.from({ length: size }, (_, node) => {
    const neighbours: number[] = [];
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      const other = ends[places[k] ^ 1];
      if (met[other] !== node) neighbours.push(other);
      met[other] = node;
    }
    return neighbours;
  });
}
