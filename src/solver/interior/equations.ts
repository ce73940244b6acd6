// Equations that are written row by row and read by column. What is held goes to the right-hand side.
import { Integers, Pairs } from '../growing-arrays.js';
import type { SparseColumns } from '../program.js';

/** In place of a column. */
export const HELD = -1;

export class Equations {
  readonly rhs: Float64Array;
  private readonly rowOfEntry: Integers;
  private readonly entries: Pairs;
  private row = 0;

  constructor(rowCount: number) {
    this.rhs = new Float64Array(rowCount);
    this.rowOfEntry = new Integers(8 * rowCount);
    this.entries = new Pairs(8 * rowCount);
  }

  /** `value` counts only where the column is `HELD`. */
  add(column: number, coefficient: number, value: number): void {
    if (column === HELD) this.rhs[this.row] -= coefficient * value;
    else {
      this.rowOfEntry.push(this.row);
      this.entries.push(column, coefficient);
    }
  }

  /** Goes on to the next row. */
  close(): void {
    this.row++;
  }

  matrix(columnCount: number): SparseColumns {
    const { indices, values, length } = this.entries;
    const starts = new Int32Array(columnCount + 1);
    for (let k = 0; k < length; k++) starts[indices[k] + 1]++;
    for (let j = 0; j < columnCount; j++) starts[j + 1] += starts[j];
    const next = starts.slice();
    const matrix = { starts, rows: new Int32Array(length), values: new Float64Array(length) };
    for (let k = 0; k < length; k++) {
      const at = next[indices[k]]++;
      matrix.rows[at] = this.rowOfEntry.items[k];
      matrix.values[at] = values[k];
    }
    return matrix;
  }
}
