// A dual simplex method for small programs with piecewise linear costs, which are solved again after every small change:
//
//   minimise Σ f_j(x_j)   such that   Σ_j a_ij x_j + injection_i = 0
//
// A column outside the basis stands at a knot, and one in it on a segment. The long-step ratio test crosses many knots
// in one pivot, and the basis's inverse is kept whole. A small solve takes about a microsecond, and a call into HiGHS
// hundreds. It only guides heuristics: nothing published rests on it.

import { clamp } from './program.js';

export interface PiecewiseColumn {
  rows: number[];
  values: number[];
  /** Segment k runs from knots[k] to knots[k + 1], at the marginal cost marginals[k]. Both rise. */
  knots: Float64Array;
  marginals: Float64Array;
  /** Where it starts: a segment if it is in the first basis, and otherwise a knot, as far as the duals allow. */
  start: number;
}

const FEASIBLE = 1e-7;
const INDIFFERENT = 1e-4;
const LEAST_PIVOT = 1e-7;
const DROPPED = 1e-13;
const PIVOTS_PER_ROW = 20;

export class PiecewiseSimplex {
  /** The least cost, less a constant. */
  cost = 0;
  /** Operations so far. */
  work = 0;
  readonly duals: Float64Array;
  private spoilt = false;
  private readonly size: number;
  private readonly earnings: Float64Array;
  /** By column: its segment while in the basis, and otherwise its knot. */
  private readonly at: Int32Array;
  /** By column: its place in the basis, or −1. */
  private readonly place: Int32Array;
  private readonly closed: Uint8Array;
  /** By place in the basis. */
  private readonly basis: Int32Array;
  private readonly level: Float64Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  /** By row, then place. */
  private readonly inverse: Float64Array;
  /** By row: activity that `level` does not yet balance. */
  private readonly pending: Float64Array;
  private readonly rowStarts: Int32Array;
  private readonly rowColumns: Int32Array;
  private readonly rowValues: Float64Array;
  /** The pivot row: its rows with an entry, and how fast each column's earnings change along it. */
  private readonly pivotRows: Int32Array;
  private pivotRowCount = 0;
  private readonly rate: Float64Array;
  private readonly moving: Int32Array;
  private movingCount = 0;
  private readonly candidates: Int32Array;
  private readonly ratios: Float64Array;
  private readonly entering: Float64Array;
  private readonly enteringPlaces: Int32Array;

  /** Column i < `size` stands in row i alone, and is unbounded both ways, so there is always a solution. */
  constructor(
    private readonly columns: PiecewiseColumn[],
    size: number,
  ) {
    const count = columns.length;
    this.size = size;
    this.duals = new Float64Array(size);
    this.level = new Float64Array(size);
    this.low = new Float64Array(size);
    this.high = new Float64Array(size);
    this.pending = new Float64Array(size);
    this.entering = new Float64Array(size);
    this.basis = new Int32Array(size);
    this.pivotRows = new Int32Array(size);
    this.enteringPlaces = new Int32Array(size);
    this.inverse = new Float64Array(size * size);
    this.earnings = new Float64Array(count);
    this.rate = new Float64Array(count);
    this.ratios = new Float64Array(count);
    this.at = new Int32Array(count);
    this.moving = new Int32Array(count);
    this.candidates = new Int32Array(count);
    this.place = new Int32Array(count).fill(-1);
    this.closed = new Uint8Array(count);
    const byRow = Array.from({ length: size }, (): [number, number][] => []);
    columns.forEach(({ rows, values }, column) => {
      for (let k = 0; k < rows.length; k++) byRow[rows[k]].push([column, values[k]]);
    });
    this.rowStarts = new Int32Array(size + 1);
    for (let row = 0; row < size; row++) this.rowStarts[row + 1] = this.rowStarts[row] + byRow[row].length;
    this.rowColumns = Int32Array.from(byRow.flat(), ([column]) => column);
    this.rowValues = Float64Array.from(byRow.flat(), ([, value]) => value);
    for (let row = 0; row < size; row++) {
      const { values, marginals, start } = columns[row];
      this.inverse[row * size + row] = 1 / values[0];
      this.earnings[row] = marginals[start];
      this.duals[row] = this.earnings[row] / values[0];
      this.enter(row, start, row);
    }
    for (let column = size; column < count; column++) {
      const { rows, values, knots, start } = columns[column];
      for (let k = 0; k < rows.length; k++) this.earnings[column] += values[k] * this.duals[rows[k]];
      this.at[column] = clamp(start, this.contentKnot(column, -INDIFFERENT), this.contentKnot(column, INDIFFERENT));
      this.shift(column, knots[this.at[column]]);
    }
  }

  value(column: number): number {
    return this.place[column] < 0 ? this.columns[column].knots[this.at[column]] : this.level[this.place[column]];
  }

  inject(row: number, amount: number): void {
    this.pending[row] += amount;
    this.cost -= this.duals[row] * amount;
  }

  /** A closed column is held at its first knot, which is 0. */
  setOpen(column: number, open: boolean): void {
    if (this.closed[column] === (open ? 0 : 1)) return;
    this.closed[column] = open ? 0 : 1;
    const { knots, marginals } = this.columns[column];
    const place = this.place[column];
    const knot = open && place < 0 ? this.contentKnot(column, 0) : this.at[column];
    let surplus = 0;
    for (let k = 0; k < knot; k++) surplus += (this.earnings[column] - marginals[k]) * (knots[k + 1] - knots[k]);
    this.cost += open ? -surplus : surplus;
    if (place >= 0) this.enter(column, knot, place);
    else {
      this.shift(column, open ? knots[knot] : -knots[knot]);
      this.at[column] = open ? knot : 0;
    }
  }

  /** False when it gave up short of the optimum. The next call goes on from there, unless rounding has spoilt the basis. */
  solve(): boolean {
    const { size, level, low, high } = this;
    this.balance();
    for (let pivots = PIVOTS_PER_ROW * (size + 2); pivots > 0 && !this.spoilt; pivots--) {
      let worst = FEASIBLE;
      let leaving = -1;
      for (let place = 0; place < size; place++) {
        const excess = level[place] > high[place] ? level[place] - high[place] : low[place] - level[place];
        if (excess > worst) {
          worst = excess;
          leaving = place;
        }
      }
      this.work += 8 + size;
      if (leaving < 0) return true;
      this.step(leaving, worst);
    }
    return false;
  }

  private contentKnot(column: number, leaning: number): number {
    const { marginals } = this.columns[column];
    let knot = 0;
    while (knot < marginals.length && marginals[knot] < this.earnings[column] + leaning) knot++;
    return knot;
  }

  private enter(column: number, segment: number, place: number): void {
    const { knots } = this.columns[column];
    this.basis[place] = column;
    this.place[column] = place;
    this.at[column] = segment;
    this.low[place] = this.closed[column] ? 0 : knots[segment];
    this.high[place] = this.closed[column] ? 0 : knots[segment + 1];
  }

  private shift(column: number, by: number): void {
    const { rows, values } = this.columns[column];
    for (let k = 0; k < rows.length; k++) this.pending[rows[k]] += values[k] * by;
  }

  private balance(): void {
    const { size, level, inverse, pending } = this;
    for (let row = 0; row < size; row++) {
      const amount = pending[row];
      if (amount === 0) continue;
      pending[row] = 0;
      for (let place = 0, k = row * size; place < size; place++, k++) level[place] -= inverse[k] * amount;
      this.work += size;
    }
  }

  private step(place: number, excess: number): void {
    const { at, rate, earnings, moving, pivotRows, size } = this;
    const leaving = this.basis[place];
    const sign = this.level[place] > this.high[place] ? 1 : -1;
    this.place[leaving] = -1;
    at[leaving] = this.closed[leaving] ? 0 : at[leaving] + (sign > 0 ? 1 : 0);
    this.computeRates(place, sign);
    const chosen = this.ratioTest(leaving, excess);
    this.spoilt = chosen < 0;
    if (this.spoilt) return;
    const entering = this.candidates[chosen];
    const length = this.ratios[chosen];
    const segment = rate[entering] > 0 ? at[entering] : at[entering] - 1;
    for (let k = 0; k < this.movingCount; k++) {
      earnings[moving[k]] += length * rate[moving[k]];
      rate[moving[k]] = 0;
    }
    for (let k = 0; k < this.pivotRowCount; k++) {
      this.duals[pivotRows[k]] += sign * length * this.inverse[pivotRows[k] * size + place];
    }
    this.balance();
    if (entering !== leaving) this.pivot(place, entering, this.level[place] - this.value(leaving));
    this.enter(entering, segment, place);
  }

  private computeRates(place: number, sign: number): void {
    const { size, inverse, rate, moving, rowStarts, rowColumns, rowValues } = this;
    let rows = 0;
    let count = 0;
    for (let row = 0; row < size; row++) {
      const entry = inverse[row * size + place];
      if (entry === 0) continue;
      this.pivotRows[rows++] = row;
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
        const column = rowColumns[k];
        if (this.place[column] >= 0) continue;
        if (rate[column] === 0) moving[count++] = column;
        // A sum that cancels must still show that the column is listed.
        rate[column] = rate[column] + sign * entry * rowValues[k] || Number.MIN_VALUE;
      }
      this.work += rowStarts[row + 1] - rowStarts[row];
    }
    this.pivotRowCount = rows;
    this.movingCount = count;
    this.work += 20 + size + 3 * count;
  }

  /** How far the duals can move before a column wants to cross its next segment. */
  private ratioOf(column: number): number {
    const { marginals } = this.columns[column];
    const segment = this.rate[column] > 0 ? this.at[column] : this.at[column] - 1;
    if (segment < 0 || segment >= marginals.length) return Infinity;
    return (marginals[segment] - this.earnings[column]) / this.rate[column];
  }

  /** Lets columns cross their segments, the nearest first, until `excess` is used up. Returns the one that stops inside, or −1. */
  private ratioTest(leaving: number, excess: number): number {
    const { candidates, ratios, rate, at, moving } = this;
    let count = 0;
    for (let k = 0; k < this.movingCount; k++) {
      const column = moving[k];
      if (this.closed[column] || Math.abs(rate[column]) < LEAST_PIVOT) continue;
      ratios[count] = Math.max(this.ratioOf(column), 0);
      if (ratios[count] < Infinity) candidates[count++] = column;
    }
    let left = excess;
    for (let length = 0; ; ) {
      let nearest = 0;
      let second = Infinity;
      for (let k = 1; k < count; k++) {
        if (ratios[k] < ratios[nearest]) {
          second = ratios[nearest];
          nearest = k;
        } else if (ratios[k] < second) second = ratios[k];
      }
      this.work += count;
      if (count === 0 || !(ratios[nearest] < Infinity)) return -1;
      const column = candidates[nearest];
      const { knots } = this.columns[column];
      const from = knots[at[column]];
      const direction = rate[column] > 0 ? 1 : -1;
      let stops = false;
      while (!stops && ratios[nearest] <= second && ratios[nearest] < Infinity) {
        this.cost += left * (ratios[nearest] - length);
        length = ratios[nearest];
        const relief = (knots[at[column] + direction] - knots[at[column]]) * rate[column];
        stops = !(relief < left);
        this.work += 4;
        if (stops) break;
        left -= relief;
        at[column] += direction;
        ratios[nearest] = Math.max(this.ratioOf(column), length);
      }
      if (column !== leaving) this.shift(column, knots[at[column]] - from);
      if (stops) return nearest;
    }
  }

  private pivot(place: number, column: number, excess: number): void {
    const { size, inverse, entering, enteringPlaces, level } = this;
    const { rows, values } = this.columns[column];
    for (let own = 0; own < size; own++) entering[own] = 0;
    for (let k = 0; k < rows.length; k++) {
      const value = values[k];
      for (let own = 0, at = rows[k] * size; own < size; own++, at++) entering[own] += inverse[at] * value;
    }
    const move = excess / entering[place];
    let count = 0;
    for (let own = 0; own < size; own++) {
      if (own === place || Math.abs(entering[own]) < DROPPED) continue;
      enteringPlaces[count++] = own;
      level[own] -= move * entering[own];
    }
    level[place] = this.value(column) + move;
    for (let k = 0; k < this.pivotRowCount; k++) {
      const first = this.pivotRows[k] * size;
      const factor = inverse[first + place] / entering[place];
      inverse[first + place] = factor;
      for (let l = 0; l < count; l++) {
        const entry = inverse[first + enteringPlaces[l]] - factor * entering[enteringPlaces[l]];
        inverse[first + enteringPlaces[l]] = Math.abs(entry) < DROPPED ? 0 : entry;
      }
    }
    this.work += size * (2 + rows.length) + 2 * count * this.pivotRowCount;
  }
}
