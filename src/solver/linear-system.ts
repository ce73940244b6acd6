// Sparse Gaussian elimination for one right-hand side: sparsest column first, with threshold pivoting.

const PIVOT_THRESHOLD = 0.01;
const SINGULAR = 1e-11;

/** Solves the square system whose row i is `rows[i]`, consuming it. An unknown without a pivot is set to 0. */
export function solveLinearSystem(rows: Map<number, number>[], rhs: number[]): Float64Array {
  const holders: Set<number>[] = rows.map((): Set<number> => new Set());
  rows.forEach((row: Map<number, number>, i: number): void => {
    for (const unknown of row.keys()) holders[unknown].add(i);
  });
  const pivots: [row: number, unknown: number][] = [];
  let waiting = rows.map((_: unknown, unknown: number): number => unknown);
  for (let allowed = 1; waiting.length > 0; ) {
    const later: number[] = [];
    for (const unknown of waiting) {
      if (holders[unknown].size > allowed) later.push(unknown);
      else {
        const pivot = choosePivot(rows, holders[unknown], unknown);
        if (pivot < 0) continue;
        eliminate(rows, rhs, holders, pivot, unknown);
        pivots.push([pivot, unknown]);
      }
    }
    if (later.length > 0.9 * waiting.length) allowed = Math.ceil(allowed * 1.4);
    waiting = later;
  }
  const solution = new Float64Array(rows.length);
  for (const [pivot, unknown] of pivots.reverse()) {
    let rest = rhs[pivot];
    for (const [other, value] of rows[pivot]) if (other !== unknown) rest -= value * solution[other];
    solution[unknown] = rest / (rows[pivot].get(unknown) ?? 1);
  }
  return solution;
}

function choosePivot(rows: Map<number, number>[], candidates: Set<number>, unknown: number): number {
  let largest = 0;
  for (const i of candidates) largest = Math.max(largest, Math.abs(rows[i].get(unknown) ?? 0));
  let pivot = -1;
  if (largest < SINGULAR) return pivot;
  for (const i of candidates) {
    // A row with one entry makes no fill and no growth, so any size will do.
    const least = rows[i].size === 1 ? SINGULAR : PIVOT_THRESHOLD * largest;
    if (Math.abs(rows[i].get(unknown) ?? 0) >= least && (pivot < 0 || rows[i].size < rows[pivot].size)) pivot = i;
  }
  return pivot;
}

function eliminate(
  rows: Map<number, number>[],
  rhs: number[],
  holders: Set<number>[],
  pivot: number,
  unknown: number,
): void {
  const source = rows[pivot];
  const unknowns = [...source.keys()];
  const values = [...source.values()];
  const head = source.get(unknown) ?? 1;
  for (const other of unknowns) holders[other].delete(pivot);
  for (const i of holders[unknown]) {
    const row = rows[i];
    const factor = (row.get(unknown) ?? 0) / head;
    row.delete(unknown);
    rhs[i] -= factor * rhs[pivot];
    for (let k = 0; k < unknowns.length; k++) {
      if (unknowns[k] === unknown) continue;
      const before = row.get(unknowns[k]);
      if (before === undefined) holders[unknowns[k]].add(i);
      row.set(unknowns[k], (before ?? 0) - factor * values[k]);
    }
  }
}
