// A cheap estimate of a program's optimum, from which the simplex method has little left to do.
// It restarts the primal-dual hybrid gradient method at fixed intervals, each time on only the rows and columns in play.
// Nothing published depends on how good the estimate is.
import type { Solver } from './highs.js';
import { iterate, type Subproblem } from './hybrid-gradient.js';
import { type Box, clamp, EAGER, gather, type Point, type Program } from './program.js';
import { reservoirFlows } from './reservoir.js';
import {
  findVariableBounds,
  gainsAt,
  impliedUpper,
  isLongSwitch,
  type VariableBound,
  withoutDuals,
} from './variable-bounds.js';

/** A column is expected to cross its range when prices move by about this much. */
const PRICE_SCALE = 300;
/** Once the prices are about right the volumes lag, so over the restarts the primal steps grow by this factor. */
const PRIMAL_GROWTH = 10;
const ITERATIONS_PER_RESTART = 150;
/** A column at a bound sits a restart out when prices would have to move by this, over the restart's number, to stir it. */
const RESTING_PRICE = 80;
/** The work of an iteration, for each coefficient in play. */
const WORK_PER_COEFFICIENT = 0.008;

export function estimateOptimum(solver: Solver, program: Program, box: Box, restarts: number): Point {
  const estimate = new Estimate(program, box);
  for (let restart = 1; restart <= restarts; restart++) {
    solver.watcher.checkpoint();
    const iterations = Math.min(ITERATIONS_PER_RESTART, 20 * restart);
    const coefficients = estimate.improve(RESTING_PRICE / restart, iterations, PRIMAL_GROWTH ** (restart / restarts));
    solver.charge(WORK_PER_COEFFICIENT * coefficients * iterations);
  }
  return estimate.point;
}

class Estimate {
  readonly point: Point;
  private readonly bounds: VariableBound[];
  private readonly scales: Scales;
  /** By column: whether it may rest. */
  private readonly restful: Uint8Array;

  constructor(
    private readonly program: Program,
    private readonly box: Box,
  ) {
    const values = box.lower.map((lower, column) => clamp(0, lower, box.upper[column]));
    this.point = { values, duals: new Float64Array(program.rowCount) };
    this.bounds = findVariableBounds(program);
    this.scales = scalesOf(program, box);
    this.restful = new Uint8Array(program.columnCount).map((_, column) => Number(isLongSwitch(program, column)));
    for (const { column } of this.bounds) this.restful[column] = 1;
    for (const column of reservoirFlows(program)) this.restful[column] = 1;
  }

  /** `balance` lengthens the primal steps and shortens the dual ones. Returns how many coefficients were in play. */
  improve(restingPrice: number, iterations: number, balance: number): number {
    const { program, box, point } = this;
    const { resting, upper, implied } = this.rest(restingPrice);
    program.fillSlacks(point.values);
    for (const { row } of implied) point.duals[row] = 0;
    const rows: number[] = [];
    for (let row = 0; row < program.rowCount; row++) {
      const slack = program.slack[row];
      const broken = point.values[slack] < box.lower[slack] || point.values[slack] > box.upper[slack];
      if (broken || point.duals[row] !== 0 || program.lazyGroup[row] === EAGER) rows.push(row);
    }
    const { problem, columns } = this.restrict(rows, resting, upper);
    problem.primalStep = problem.primalStep.map((step) => step * balance);
    problem.dualStep = problem.dualStep.map((step) => step / balance);
    const { values, duals } = iterate(problem, iterations);
    for (let j = 0; j < columns.length; j++) point.values[columns[j]] = values[j];
    for (let i = 0; i < rows.length; i++) point.duals[rows[i]] = duals[i];
    const earnings = program.earnings(point.duals);
    for (const { row, column, a } of implied)
      point.duals[row] = -Math.max(earnings[column] - program.cost[column], 0) / a;
    return problem.coefficients.length;
  }

  /** Which columns rest, and the bounds that resting switches imply. A switch that is sure of its side goes there. */
  private rest(price: number): { resting: Uint8Array; upper: Float64Array; implied: VariableBound[] } {
    const { program, box, bounds, restful } = this;
    const { values, duals } = this.point;
    const gains = gainsAt(program, bounds, program.earnings(withoutDuals(duals, bounds)));
    const weight = this.scales.weight.slice();
    for (const { column, switchColumn, a, b } of bounds) {
      if (gains[column] > 0) weight[switchColumn] += Math.abs(b / a) * weight[column];
    }
    const upper = box.upper.slice();
    const resting = new Uint8Array(program.columnCount);
    const rests = (j: number): number => {
      const firm = restful[j] && Math.abs(gains[j]) > price * weight[j];
      return Number(box.lower[j] === upper[j] || (firm && values[j] === (gains[j] > 0 ? upper : box.lower)[j]));
    };
    for (let j = 0; j < resting.length; j++) resting[j] = rests(j);
    const implied: VariableBound[] = [];
    for (const bound of bounds) {
      const { column, switchColumn } = bound;
      if (resting[switchColumn]) {
        implied.push(bound);
        upper[column] = clamp(
          impliedUpper(program, box, bound, values[switchColumn]),
          box.lower[column],
          upper[column],
        );
        values[column] = Math.min(values[column], upper[column]);
        resting[column] = rests(column);
      } else if (gains[column] > 0) resting[column] = 0;
    }
    return { resting, upper, implied };
  }

  /** With step sizes that Pock and Chambolle's bound keeps stable. `columns` names the subproblem's in the program. */
  private restrict(
    rows: number[],
    resting: Uint8Array,
    upper: Float64Array,
  ): { problem: Subproblem; columns: number[] } {
    const { program, box, scales, point } = this;
    const { rowStarts, rowColumns, rowValues } = program;
    const load = new Float64Array(program.columnCount);
    let count = 0;
    for (const row of rows) {
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
        if (resting[rowColumns[k]]) continue;
        load[rowColumns[k]] += Math.abs(rowValues[k]) * scales.row[row];
        count++;
      }
    }
    const columns: number[] = [];
    const place = new Int32Array(program.columnCount);
    for (let j = 0; j < load.length; j++) if (load[j] > 0) place[j] = columns.push(j) - 1;
    const byRow = (): Float64Array => new Float64Array(rows.length);
    const problem: Subproblem = {
      starts: new Int32Array(rows.length + 1),
      columns: new Int32Array(count),
      coefficients: new Float64Array(count),
      rowLower: byRow(),
      rowUpper: byRow(),
      dualStep: byRow(),
      lower: gather(box.lower, columns),
      upper: gather(upper, columns),
      cost: gather(program.cost, columns),
      curve: columns.map((j) => program.curve[j]),
      primalStep: gather(scales.column, columns).map((scale, j) => scale / load[columns[j]]),
      start: { values: gather(point.values, columns), duals: gather(point.duals, rows) },
    };
    let at = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      let [moving, all, offset] = [0, 0, 0];
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
        const j = rowColumns[k];
        const reach = Math.abs(rowValues[k]) * scales.column[j];
        all += reach;
        if (resting[j]) offset += rowValues[k] * point.values[j];
        else {
          problem.columns[at] = place[j];
          problem.coefficients[at++] = rowValues[k];
          moving += reach;
        }
      }
      problem.starts[i + 1] = at;
      problem.rowLower[i] = box.lower[program.slack[row]] - offset;
      problem.rowUpper[i] = box.upper[program.slack[row]] - offset;
      problem.dualStep[i] = all > 0 ? scales.row[row] / (moving || all) : 0;
    }
    return { problem, columns };
  }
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
