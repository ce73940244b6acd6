// A cheap estimate of a program's optimum, from which the simplex method has little left to do.
// It is the primal-dual hybrid gradient method, reflected, with Halpern's anchor and fixed restarts:
//
//   x⁺ = argmin f(x) − yᵀAx + ‖x − x⁰‖² / 2τ        y⁺ = y + σ (s − A(2x⁺ − x⁰)),  s the nearest feasible activity
//
// Nothing published depends on how good the estimate is.
import type { CostCurve } from './cost-curve.js';
import type { Solver } from './highs.js';
import { isLongSwitch } from './parking.js';
import { type Box, clamp, EAGER, type Point, type Program } from './program.js';

/** A column is expected to cross its range when prices move by about this much. */
const PRICE_SCALE = 300;
const ITERATIONS_PER_RESTART = 150;

/** A block at a bound sits a restart out when prices would have to move by this, over the restart's number, to stir it. */
const RESTING_PRICE = 80;

export function estimateOptimum(solver: Solver, program: Program, box: Box, restarts: number): Point {
  const values = box.lower.map((lower: number, column: number): number => clamp(0, lower, box.upper[column]));
  const point: Point = { values, duals: new Float64Array(program.rowCount) };
  const scales = scalesOf(program, box);
  for (let restart = 0; restart < restarts; restart++) {
    solver.watcher.checkpoint();
    program.fillSlacks(values);
    const rows: number[] = [];
    program.slack.forEach((slack: number, row: number): void => {
      const broken = values[slack] < box.lower[slack] || values[slack] > box.upper[slack];
      if (broken || point.duals[row] !== 0 || program.lazyGroup[row] === EAGER) rows.push(row);
    });
    const resting = restingColumns(program, box, point, scales, RESTING_PRICE / (restart + 1));
    const active = restrict(program, rows, scales, { resting, values });
    iterate(program, box, point, active, Math.min(ITERATIONS_PER_RESTART, 20 * (restart + 1)));
  }
  return point;
}

interface Scales {
  column: Float64Array;
  row: Float64Array;
  /** By column: the size of its coefficients in equations. */
  weight: Float64Array;
}

/** How far each value and each dual moves for a unit of price. Equations are taken to be priced in that unit. */
function scalesOf(program: Program, { lower, upper }: Box): Scales {
  const ranges = lower.map((least: number, column: number): number => upper[column] - least);
  const curveRanges = ranges.filter((_: number, column: number): boolean => !!program.curve[column]).sort();
  const typical = curveRanges.length > 0 ? curveRanges[curveRanges.length >> 1] : 1000;
  const column = ranges.map(
    (range: number, j: number): number => (program.curve[j] ? range : Math.min(range, typical)) / PRICE_SCALE,
  );
  const weight = new Float64Array(program.columnCount);
  const isEquation = (row: number): boolean => lower[program.slack[row]] === upper[program.slack[row]];
  const { rowStarts, rowColumns, rowValues } = program;
  for (let row = 0; row < program.rowCount; row++) {
    if (!isEquation(row)) continue;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) weight[rowColumns[k]] += Math.abs(rowValues[k]);
  }
  const row = new Float64Array(program.rowCount).map((_: number, i: number): number => {
    let least = Infinity;
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      least = Math.min(least, weight[rowColumns[k]] / Math.abs(rowValues[k]));
    }
    return isEquation(i) || !(least > 0 && least < Infinity) ? 1 : least / 2;
  });
  return { column, row, weight };
}

function restingColumns(
  program: Program,
  box: Box,
  { values, duals }: Point,
  { weight }: Scales,
  price: number,
): Uint8Array {
  const earnings = program.earnings(duals);
  return new Uint8Array(program.columnCount).map((_: number, j: number): number => {
    const gain = earnings[j] - program.cost[j];
    return Number(
      isLongSwitch(program, j) &&
        Math.abs(gain) > price * weight[j] &&
        values[j] === (gain > 0 ? box.upper : box.lower)[j],
    );
  });
}

/** The rows in play, with step sizes that Pock and Chambolle's bound keeps stable. */
interface Active {
  rows: number[];
  starts: Int32Array;
  columns: Int32Array;
  coefficients: Float64Array;
  /** By row: what its resting columns add. */
  offsets: Float64Array;
  primalStep: Float64Array;
  dualStep: Float64Array;
}

function restrict(
  program: Program,
  rows: number[],
  scales: Scales,
  at: { resting: Uint8Array; values: Float64Array },
): Active {
  const { rowStarts, rowColumns, rowValues } = program;
  const starts = new Int32Array(rows.length + 1);
  const columns = new Int32Array(rowColumns.length);
  const coefficients = new Float64Array(rowColumns.length);
  const load = new Float64Array(program.columnCount);
  const [offsets, dualStep] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  let count = 0;
  rows.forEach((row: number, i: number): void => {
    let [moving, all] = [0, 0];
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      const j = rowColumns[k];
      const reach = Math.abs(rowValues[k]) * scales.column[j];
      all += reach;
      if (at.resting[j]) offsets[i] += rowValues[k] * at.values[j];
      else {
        columns[count] = j;
        coefficients[count++] = rowValues[k];
        moving += reach;
        load[j] += Math.abs(rowValues[k]) * scales.row[row];
      }
    }
    starts[i + 1] = count;
    dualStep[i] = all > 0 ? scales.row[row] / (moving || all) : 0;
  });
  const primalStep = load.map((sum: number, j: number): number => (sum > 0 ? scales.column[j] / sum : 0));
  return { rows, starts, columns, coefficients, offsets, primalStep, dualStep };
}

function iterate(program: Program, { lower, upper }: Box, point: Point, active: Active, iterations: number): void {
  const { rows, starts, columns, coefficients, offsets, primalStep, dualStep } = active;
  const moving = Int32Array.from(primalStep.keys()).filter((j: number): boolean => primalStep[j] > 0);
  const cost = Float64Array.from(program.cost);
  const rowLower = Float64Array.from(rows, (row: number): number => lower[program.slack[row]]);
  const rowUpper = Float64Array.from(rows, (row: number): number => upper[program.slack[row]]);
  const anchorX = point.values.slice();
  const anchorY = Float64Array.from(rows, (row: number): number => point.duals[row]);
  const x = anchorX.slice();
  const y = anchorY.slice();
  const reflected = anchorX.slice();
  const earnings = new Float64Array(x.length);
  // By column, the piece of its proximal map that it was last on: from, to, intercept, slope. A line is one piece.
  const pieces = new Float64Array(4 * x.length);
  for (const j of moving) pieces.set(program.curve[j] ? [1, 0] : [-Infinity, Infinity, 0, 1], 4 * j);
  for (let iteration = 0; iteration < iterations; iteration++) {
    const pull = 1 / (iteration + 2);
    earnings.fill(0);
    for (let i = 0; i < y.length; i++) {
      const dual = y[i];
      if (dual !== 0) for (let k = starts[i]; k < starts[i + 1]; k++) earnings[columns[k]] += coefficients[k] * dual;
    }
    for (let at = 0; at < moving.length; at++) {
      const j = moving[at];
      const free = x[j] + primalStep[j] * (earnings[j] - cost[j]);
      if (free < pieces[4 * j] || free > pieces[4 * j + 1])
        findPiece(program.curve[j], free, primalStep[j], pieces, 4 * j);
      let next = pieces[4 * j + 2] + pieces[4 * j + 3] * free;
      next = next < lower[j] ? lower[j] : Math.min(next, upper[j]);
      point.values[j] = next;
      reflected[j] = 2 * next - x[j];
      x[j] = (1 - pull) * reflected[j] + pull * anchorX[j];
    }
    for (let i = 0; i < y.length; i++) {
      let activity = offsets[i];
      for (let k = starts[i]; k < starts[i + 1]; k++) activity += coefficients[k] * reflected[columns[k]];
      const raised = y[i] + dualStep[i] * (rowLower[i] - activity);
      const lowered = y[i] + dualStep[i] * (rowUpper[i] - activity);
      const next = raised > 0 ? raised : Math.min(lowered, 0);
      point.duals[rows[i]] = next;
      y[i] = (1 - pull) * (2 * next - y[i]) + pull * anchorY[i];
    }
  }
}

/** The proximal map takes `free` to the x with x + step × f'(x) = free. It rises along segments, and is flat at knots. */
function findPiece(curve: CostCurve | undefined, free: number, step: number, pieces: Float64Array, at: number): void {
  if (!curve) return;
  const { knots, starts, ends, segments } = curve;
  let [k, above] = [-1, segments];
  while (above - k > 1) {
    const middle = (k + above) >> 1;
    if (knots[middle] + step * starts[middle] <= free) k = middle;
    else above = middle;
  }
  const end = k < 0 ? -Infinity : knots[k + 1] + step * ends[k];
  const onSegment = free < end;
  const from = onSegment ? knots[k] + step * starts[k] : end;
  const slope = onSegment ? (knots[k + 1] - knots[k]) / (end - from) : 0;
  pieces[at] = from;
  pieces[at + 1] = onSegment ? end : above < segments ? knots[above] + step * starts[above] : Infinity;
  pieces[at + 2] = onSegment ? knots[k] - slope * from : knots[above];
  pieces[at + 3] = slope;
}
