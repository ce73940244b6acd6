// A cheap estimate of a program's optimum, from which the simplex method has little left to do.
// It is the primal-dual hybrid gradient method, reflected, with Halpern's anchor and fixed restarts:
//
//   x⁺ = argmin f(x) − yᵀAx + ‖x − x⁰‖² / 2τ        y⁺ = y + σ (s − A(2x⁺ − x⁰)),  s the nearest feasible activity
//
// Nothing published depends on how good the estimate is.
import type { Point } from './convex.js';
import type { CostCurve } from './cost-curve.js';
import type { Solver } from './highs.js';
import { type Box, clamp, EAGER, type Program } from './program.js';

/** A column is expected to cross its range when prices move by about this much. */
const PRICE_SCALE = 300;
const ITERATIONS_PER_RESTART = 150;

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
    iterate(program, box, point, restrict(program, rows, scales), Math.min(ITERATIONS_PER_RESTART, 20 * (restart + 1)));
  }
  return point;
}

interface Scales {
  column: Float64Array;
  row: Float64Array;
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
  return { column, row };
}

/** The rows in play, with step sizes that Pock and Chambolle's bound keeps stable. */
interface Active {
  rows: number[];
  starts: Int32Array;
  columns: Int32Array;
  coefficients: Float64Array;
  primalStep: Float64Array;
  dualStep: Float64Array;
}

function restrict(program: Program, rows: number[], scales: Scales): Active {
  const { rowStarts, rowColumns, rowValues } = program;
  const starts = new Int32Array(rows.length + 1);
  rows.forEach((row: number, i: number): void => {
    starts[i + 1] = starts[i] + rowStarts[row + 1] - rowStarts[row];
  });
  const columns = new Int32Array(starts[rows.length]);
  const coefficients = new Float64Array(columns.length);
  const load = new Float64Array(program.columnCount);
  const dualStep = new Float64Array(rows.length);
  rows.forEach((row: number, i: number): void => {
    let sum = 0;
    for (let k = rowStarts[row], at = starts[i]; k < rowStarts[row + 1]; k++, at++) {
      columns[at] = rowColumns[k];
      coefficients[at] = rowValues[k];
      sum += Math.abs(rowValues[k]) * scales.column[rowColumns[k]];
      load[rowColumns[k]] += Math.abs(rowValues[k]) * scales.row[row];
    }
    dualStep[i] = sum > 0 ? scales.row[row] / sum : 0;
  });
  const primalStep = load.map((sum: number, j: number): number => (sum > 0 ? scales.column[j] / sum : 0));
  return { rows, starts, columns, coefficients, primalStep, dualStep };
}

function iterate(program: Program, { lower, upper }: Box, point: Point, active: Active, iterations: number): void {
  const { rows, starts, columns, coefficients, primalStep, dualStep } = active;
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
  const segment = new Int32Array(x.length);
  for (let iteration = 0; iteration < iterations; iteration++) {
    const pull = 1 / (iteration + 2);
    earnings.fill(0);
    for (let i = 0; i < y.length; i++) {
      const dual = y[i];
      if (dual !== 0) for (let k = starts[i]; k < starts[i + 1]; k++) earnings[columns[k]] += coefficients[k] * dual;
    }
    for (let at = 0; at < moving.length; at++) {
      const j = moving[at];
      const curve = program.curve[j];
      const free = x[j] + primalStep[j] * (earnings[j] - cost[j]);
      let next = curve ? proximal(curve, free, primalStep[j], segment, j) : free;
      next = next < lower[j] ? lower[j] : Math.min(next, upper[j]);
      point.values[j] = next;
      reflected[j] = 2 * next - x[j];
      x[j] = (1 - pull) * reflected[j] + pull * anchorX[j];
    }
    for (let i = 0; i < y.length; i++) {
      let activity = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) activity += coefficients[k] * reflected[columns[k]];
      const raised = y[i] + dualStep[i] * (rowLower[i] - activity);
      const lowered = y[i] + dualStep[i] * (rowUpper[i] - activity);
      const next = raised > 0 ? raised : Math.min(lowered, 0);
      point.duals[rows[i]] = next;
      y[i] = (1 - pull) * (2 * next - y[i]) + pull * anchorY[i];
    }
  }
}

/** The x with x + step × f'(x) = free, found by walking from the column's last segment. */
function proximal(curve: CostCurve, free: number, step: number, segment: Int32Array, column: number): number {
  const { knots, starts, ends } = curve;
  let k = segment[column];
  while (k > 0 && free < knots[k] + step * starts[k]) k--;
  while (k + 1 < starts.length && free >= knots[k + 1] + step * starts[k + 1]) k++;
  segment[column] = k;
  const from = knots[k] + step * starts[k];
  const share = (free - from) / (knots[k + 1] + step * ends[k] - from);
  return knots[k] + clamp(share, 0, 1) * (knots[k + 1] - knots[k]);
}
