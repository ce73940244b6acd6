// One Newton step on the optimality conditions of a program, holding the LP's active set:
//
//   Σ_j a_ij Δx_j = 0                                for each tight row i
//   slope_j Δx_j − Σ_i a_ij Δy_i = shortfall_j       for each column j that is free to move
//
// Its answer only says where to put the next chords. The LP decides whether it was right.
import { DisjointSets } from './disjoint-sets.js';
import type { Program } from './program.js';
import { SparseLu, SparseMatrix } from './sparse-lu.js';

export interface Mover {
  column: number;
  /** Of its marginal cost; 0 on a step. */
  slope: number;
  /** Its earnings less its marginal cost. */
  shortfall: number;
  /** A move that it makes whatever the duals do: it sits at a kink of its curve, and `slope` is infinite. */
  jump: number;
  /** Whether it is off its curve. Parts of the program where nothing is are left alone. */
  astray: boolean;
}

/** The move of each mover, or NaN where its part of the program was left alone. */
export function newtonStep(program: Program, tight: Uint8Array, movers: readonly Mover[]): Float64Array {
  const { starts, rows, values } = program.columns();
  const isLive = liveMovers(program, tight, movers);
  const matrix = new SparseMatrix();
  const rhs: number[] = [];
  const addUnknown = (constant: number): number => {
    rhs.push(constant);
    return matrix.grow();
  };
  const unknownOfRow = new Int32Array(program.rowCount);
  for (let row = 0; row < program.rowCount; row++) if (tight[row] && isLive.row[row]) unknownOfRow[row] = addUnknown(0);
  const own = new Int32Array(movers.length);
  for (let m = 0; m < movers.length; m++) {
    if (!isLive.mover[m]) continue;
    const { column, slope, shortfall, jump } = movers[m];
    if (slope === 0) own[m] = addUnknown(-shortfall);
    for (let k = starts[column]; k < starts[column + 1]; k++) {
      if (!tight[rows[k]]) continue;
      const i = unknownOfRow[rows[k]];
      if (slope === 0) {
        matrix.add(i, own[m], values[k]);
        matrix.add(own[m], i, values[k]);
        continue;
      }
      rhs[i] -= values[k] * (jump + shortfall / slope);
      if (slope === Infinity) continue;
      for (let l = starts[column]; l < starts[column + 1]; l++) {
        if (tight[rows[l]]) matrix.add(i, unknownOfRow[rows[l]], (values[k] * values[l]) / slope);
      }
    }
  }

  const solution = new SparseLu(matrix).solve(new Float64Array(rhs));
  const moves = new Float64Array(movers.length).fill(Number.NaN);
  for (let m = 0; m < movers.length; m++) {
    if (!isLive.mover[m]) continue;
    const { column, slope, shortfall, jump } = movers[m];
    let earned = shortfall;
    for (let k = starts[column]; slope !== 0 && k < starts[column + 1]; k++) {
      if (tight[rows[k]]) earned += values[k] * solution[unknownOfRow[rows[k]]];
    }
    moves[m] = slope === 0 ? solution[own[m]] : jump + earned / slope;
  }
  return moves;
}

/** The movers and rows that tight rows connect to a mover that is astray. */
function liveMovers(
  program: Program,
  tight: Uint8Array,
  movers: readonly Mover[],
): Record<'mover' | 'row', Uint8Array> {
  const { starts, rows } = program.columns();
  const parts = new DisjointSets(program.rowCount);
  const firstRow = new Int32Array(movers.length).fill(-1);
  for (let m = 0; m < movers.length; m++) {
    const { column } = movers[m];
    for (let k = starts[column]; k < starts[column + 1]; k++) {
      if (!tight[rows[k]]) continue;
      if (firstRow[m] < 0) firstRow[m] = rows[k];
      else parts.join(rows[k], firstRow[m]);
    }
  }
  const row = new Uint8Array(program.rowCount);
  for (let m = 0; m < movers.length; m++) if (movers[m].astray && firstRow[m] >= 0) row[parts.find(firstRow[m])] = 1;
  for (let i = 0; i < row.length; i++) if (tight[i]) row[i] = row[parts.find(i)];
  const mover = new Uint8Array(movers.length);
  for (let m = 0; m < movers.length; m++) mover[m] = firstRow[m] < 0 ? Number(movers[m].astray) : row[firstRow[m]];
  return { mover, row };
}
