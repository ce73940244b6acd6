// All the duals that support a solution, as a program. It is read off the welfare program itself, so that no rule has
// a price side of its own that could drift from its primal side. For a column with marginal cost c and earnings Σ a·y:
//
//   earnings = c  between its bounds        earnings ≤ c  at its lower bound        earnings ≥ c  at its upper bound
import { AT_BOUND, EXACT, type Point } from '../../solver/convex.js';
import { type Box, type Entry, Program } from '../../solver/program.js';
import type { AuctionModel } from '../model/model.js';

/** In EUR/MWh; a hundredth of what the rules tolerate. */
export const PRICE_NOISE = 1e-5;

export interface DualFace {
  /** Its first columns are the prices, one for each balance row. */
  program: Program;
  /** By row of the welfare program: the column of its dual, or −1 when the row is slack and its dual 0. */
  columnOf: Int32Array;
  /** The LP's own duals, which satisfy it. */
  start: number[];
}

/** The earnings at which a column is content with its value. */
export function contentRange(
  model: AuctionModel,
  column: number,
  value: number,
  box: Box,
  near: number = AT_BOUND,
): [number, number] {
  const { cost, curve, rowOfSlack } = model.program;
  const [least, most] = curve[column]?.support(value, near) ?? [cost[column], cost[column]];
  const binds = (bound: number): boolean =>
    Math.abs(value - bound) <= near && (Math.abs(bound) !== model.reachMw || rowOfSlack[column] >= 0);
  const fixed = box.lower[column] >= box.upper[column];
  return [fixed || binds(box.lower[column]) ? -Infinity : least, fixed || binds(box.upper[column]) ? Infinity : most];
}

/** A value within `near` of a bound or a knot is at it. */
export function buildDualFace(
  model: AuctionModel,
  { values, duals: given }: Point,
  box: Box,
  near: number = AT_BOUND,
): DualFace {
  const welfare = model.program;
  // A residue on a row that has room would make it count as a binding limit.
  const duals = given.map((dual, row) => {
    if (dual === 0 || Math.abs(dual) > EXACT) return dual;
    const slack = welfare.slack[row];
    return contentRange(model, slack, values[slack], box, near).every((end) => end === 0) ? 0 : dual;
  });
  const face: DualFace = { program: new Program(), columnOf: new Int32Array(welfare.rowCount).fill(-1), start: [] };
  const { program, columnOf, start } = face;
  // Each condition is widened to hold the LP's duals, which may miss it by the solver's tolerance.
  const earnings = welfare.earnings(duals);
  const rangeOf = (column: number): [number, number] => {
    const [least, most] = contentRange(model, column, values[column], box, near);
    return [Math.min(least, earnings[column]), Math.max(most, earnings[column])];
  };
  const far = duals.reduce((most: number, dual: number): number => Math.max(most, 10 * Math.abs(dual)), 1e7);
  for (let row = 0; row < welfare.rowCount; row++) {
    const [least, most] = rangeOf(welfare.slack[row]);
    if (least === 0 && most === 0) continue;
    columnOf[row] = program.addColumn({ lower: Math.max(-most, -far), upper: Math.min(-least, far) });
    start.push(duals[row]);
  }
  for (let column = 0; column < welfare.columnCount; column++) {
    if (welfare.rowOfSlack[column] >= 0) continue;
    const [least, most] = rangeOf(column);
    if (least === -Infinity && most === Infinity) continue;
    const entries = earningsEntries(model, face, column);
    if (entries.length > 1) program.addRow(entries, least, most);
    if (entries.length !== 1) continue;
    const [dual, coefficient] = entries[0];
    program.lower[dual] = Math.max(program.lower[dual], (coefficient > 0 ? least : most) / coefficient);
    program.upper[dual] = Math.min(program.upper[dual], (coefficient > 0 ? most : least) / coefficient);
  }
  return face;
}

export function earningsEntries(model: AuctionModel, { columnOf }: DualFace, column: number): Entry[] {
  const { starts, rows, values } = model.program.columns();
  const entries: Entry[] = [];
  for (let k = starts[column]; k < starts[column + 1]; k++) {
    if (columnOf[rows[k]] >= 0) entries.push([columnOf[rows[k]], values[k]]);
  }
  return entries;
}
