// The pattern of a symmetric factorisation, as supernodes: runs of columns that have the same rows below themselves, and
// so can be worked on as dense panels. A column's rows are its own and those of its children in the elimination tree.
import { Integers } from '../growing-arrays.js';
import type { Pattern } from './pattern.js';

/** A wider run is split, so that most of the work lies between panels, where it is quickest. */
export const WIDEST = 24;
const NONE = -1;

export interface Supernodes {
  /** Supernode s has the columns from firstColumn[s] to firstColumn[s + 1]. */
  firstColumn: Int32Array;
  /** Its rows ascend, and begin with those columns. */
  rowStarts: Int32Array;
  rows: Int32Array;
}

/** From the rows of each column of the lower triangle, without the diagonal. */
export function supernodesOf([starts, given]: Pattern): Supernodes {
  const size = starts.length - 1;
  const [firstColumn, rowStarts] = [[0], [0]];
  const rows = new Integers(4 * given.length + size);
  /** By row: the last supernode that has it. By column and by supernode: the children, as linked lists. */
  const [owner, firstChild, nextChild] = [0, 1, 2].map(() => new Int32Array(size).fill(NONE));
  const everyRow = (column: number, visit: (row: number) => boolean): boolean => {
    for (let k = starts[column]; k < starts[column + 1]; k++) if (!visit(given[k])) return false;
    for (let child = firstChild[column]; child !== NONE; child = nextChild[child]) {
      const below = rowStarts[child] + firstColumn[child + 1] - firstColumn[child];
      for (let k = below; k < rowStarts[child + 1]; k++) if (!visit(rows.items[k])) return false;
    }
    return true;
  };
  let node = 0;
  const has = (row: number): boolean => owner[row] === node;
  const take = (row: number): boolean => {
    if (!has(row)) rows.push(row);
    owner[row] = node;
    return true;
  };
  for (let column = 0; column < size; node++) {
    take(column);
    everyRow(column, take);
    if (rows.length - rowStarts[node] > 2) rows.items.subarray(rowStarts[node], rows.length).sort();
    do column++;
    while (column < size && column - firstColumn[node] < WIDEST && has(column) && everyRow(column, has));
    const below = rowStarts[node] + column - firstColumn[node];
    firstColumn.push(column);
    rowStarts.push(rows.length);
    if (below === rows.length) continue;
    nextChild[node] = firstChild[rows.items[below]];
    firstChild[rows.items[below]] = node;
  }
  return {
    firstColumn: Int32Array.from(firstColumn),
    rowStarts: Int32Array.from(rowStarts),
    rows: rows.items.subarray(0, rows.length),
  };
}
