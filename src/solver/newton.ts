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
  const rowsOf = movers.map(({ column }: Mover): number[] => {
    const found: number[] = [];
    for (let k = starts[column]; k < starts[column + 1]; k++) if (tight[rows[k]]) found.push(k);
    return found;
  });
  const parts = new DisjointSets(program.rowCount);
  for (const found of rowsOf) for (const k of found) parts.join(rows[k], rows[found[0]]);
  const live = new Uint8Array(program.rowCount);
  rowsOf.forEach((found: number[], m: number): void => {
    if (movers[m].astray && found.length > 0) live[parts.find(rows[found[0]])] = 1;
  });

  const matrix = new SparseMatrix();
  const rhs: number[] = [];
  const addUnknown = (constant: number): number => {
    rhs.push(constant);
    return matrix.grow();
  };
  const unknownOfRow = new Int32Array(program.rowCount);
  for (let row = 0; row < program.rowCount; row++) {
    if (tight[row] && live[parts.find(row)]) unknownOfRow[row] = addUnknown(0);
  }
  const moves = new Float64Array(movers.length).fill(Number.NaN);
  const own = new Int32Array(movers.length).fill(-1);
  const isLive = (m: number): boolean =>
    rowsOf[m].length === 0 ? movers[m].astray : live[parts.find(rows[rowsOf[m][0]])] === 1;
  movers.forEach(({ slope, shortfall, jump }: Mover, m: number): void => {
    if (!isLive(m)) return;
    if (slope === 0) own[m] = addUnknown(-shortfall);
    for (const k of rowsOf[m]) {
      const i = unknownOfRow[rows[k]];
      if (slope === 0) {
        matrix.add(i, own[m], values[k]);
        matrix.add(own[m], i, values[k]);
        continue;
      }
      rhs[i] -= values[k] * (jump + shortfall / slope);
      if (slope === Infinity) continue;
      for (const l of rowsOf[m]) matrix.add(i, unknownOfRow[rows[l]], (values[k] * values[l]) / slope);
    }
  });

  const solution = new SparseLu(matrix).solve(Float64Array.from(rhs));
  movers.forEach(({ slope, shortfall, jump }: Mover, m: number): void => {
    if (!isLive(m)) return;
    let earned = shortfall;
    for (const k of rowsOf[m]) earned += values[k] * solution[unknownOfRow[rows[k]]];
    moves[m] = slope === 0 ? solution[own[m]] : jump + earned / slope;
  });
  return moves;
}
