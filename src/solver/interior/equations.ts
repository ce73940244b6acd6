// Equations that are written row by row and read by column. What is held goes to the right-hand side.
import { Integers, Pairs } from '../growing-arrays.js';
import type { SparseColumns } from '../program.js';
import { grouped } from './pattern.js';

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
    const [starts, places] = grouped(indices.subarray(0, length), columnCount);
    const matrix = { starts, rows: new Int32Array(length), values: new Float64Array(length) };
    for (let k = 0; k < length; k++) {
      matrix.rows[k] = this.rowOfEntry.items[places[k]];
      matrix.values[k] = values[places[k]];
    }
    return matrix;
  }
}
