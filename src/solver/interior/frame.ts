// What is known of a program's rows and columns before any solve, and what its solves have taught.
import type { Program } from '../program.js';
import { ABSENT, reservoirColumns } from '../reservoir.js';

/** A row is in sight if one column can break it by moving this far. */
const STRIDE = 60;

export interface Frame {
  program: Program;
  /** By column: how much its earnings change when all prices do by 1. */
  weights: Float64Array;
  /** By row: how far from its bounds it comes into play. */
  sights: Float64Array;
  /** By row: whether it is an inequality of linear columns that competes with no other, such as a link or a ramp. */
  simple: Uint8Array;
  /** By column, slacks included: whether leaving it out has proved wrong before. */
  wanted: Uint8Array;
  /** The same for the columns of reservoirs and the far segments of curves, within one solve. */
  stirred: Uint8Array;
  /** By column, slacks included: whether it is part of a reservoir. */
  stored: Uint8Array;
}

export function frameOf(program: Program): Frame {
  const { rowStarts, rowColumns, rowValues, slack, lower, upper } = program;
  const weights = new Float64Array(program.columnCount);
  const sights = new Float64Array(program.rowCount);
  const simple = new Uint8Array(program.rowCount);
  const byColumn = (): Uint8Array => new Uint8Array(program.columnCount);
  const stored = byColumn();
  for (const reservoir of program.reservoirs) {
    for (const column of reservoirColumns(reservoir).concat(reservoir.slacks))
      if (column !== ABSENT) stored[column] = 1;
  }
  for (let row = 0; row < program.rowCount; row++) {
    const equation = lower[slack[row]] === upper[slack[row]];
    simple[row] = Number(!equation && program.lazyGroup[row] <= 0 && !stored[slack[row]]);
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      const j = rowColumns[k];
      if (program.curve[j]) simple[row] = 0;
      if (equation) weights[j] += Math.abs(rowValues[k]);
      sights[row] = Math.max(sights[row], Math.abs(rowValues[k]) * Math.min(upper[j] - lower[j], STRIDE));
    }
  }
  for (let row = 0; row < program.rowCount; row++) {
    let least = Infinity;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++)
      least = Math.min(least, weights[rowColumns[k]] / Math.abs(rowValues[k]) || Infinity);
    weights[slack[row]] = least < Infinity ? least : 1;
  }
  return { program, weights, sights, simple, wanted: byColumn(), stirred: byColumn(), stored };
}
