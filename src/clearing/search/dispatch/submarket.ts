// One submarket as a piecewise linear program, which starts exactly at the reference solution and its prices.
import type { Point } from '../../../solver/convex.js';
import type { CostCurve } from '../../../solver/cost-curve.js';
import { type PiecewiseColumn, PiecewiseSimplex } from '../../../solver/piecewise-simplex.js';
import { type Box, clamp, type Entry } from '../../../solver/program.js';
import type { Problem, Schedule } from '../problem.js';

/** The steps that stand in for a slope: in EUR/MWh, and as a share of the distance from the reference's price. */
const FINEST_STEP = 0.02;
const STEP_GROWTH = 0.06;
/** What it costs to break a row, as a multiple of the price limits. */
const PENALTY = 20;

export interface Reference extends Point {
  box: Box;
  /** False for a solution of the relaxation. */
  valid: boolean;
}

export interface Submarket {
  simplex: PiecewiseSimplex;
  /** The balance rows that are its first rows. */
  balanceRows: number[];
  /** A dual of this size shows that a row is broken. */
  penalty: number;
  schedules: PlacedSchedule[];
}

export interface PlacedSchedule extends Schedule {
  unit: number;
  /** Whether it is open while the unit is on, or while it is off. */
  whileOn: boolean;
  submarket: number;
  place: number;
  steps: PiecewiseColumn;
}

/** A limit of the network, or a share of one. */
export interface Row {
  entries: Entry[];
  lower: number;
  upper: number;
  dual: number;
}

export interface Group {
  balanceRows: number[];
  rows: Row[];
  schedules: (Schedule & Pick<PlacedSchedule, 'unit' | 'whileOn'>)[];
}

export interface Frame {
  problem: Problem;
  reference: Reference;
  owners: Int32Array;
  /** By balance row: its place in its submarket. */
  placeOf: Int32Array;
}

interface Steps {
  knots: number[];
  marginals: number[];
}

export function submarketFrom({ problem, reference, owners, placeOf }: Frame, group: Group, index: number): Submarket {
  const { program, zonePeriods } = problem;
  const { box, values: at, duals } = reference;
  const limits = group.balanceRows.flatMap((row) => [zonePeriods[row].minPrice, zonePeriods[row].maxPrice]);
  const penalty = PENALTY * Math.max(1, ...limits.map(Math.abs));
  const columns: PiecewiseColumn[] = [];
  const others = new Map<number, Pick<PiecewiseColumn, 'rows' | 'values'>>();
  const note = (column: number, value: number): void => {
    const own = others.get(column) ?? { rows: [], values: [] };
    others.set(column, own);
    own.rows.push(columns.length);
    own.values.push(value);
  };
  const addElastic = (value: number, { knots, marginals }: Steps, level: number, dual: number): void => {
    const most = penalty * Math.abs(value);
    const rays = { knots: [-Infinity, ...knots, Infinity], marginals: [-most, ...marginals, most] };
    const pinned = clamp(level, knots[0], knots[knots.length - 1]);
    columns.push(columnOf([columns.length], [value], rays, pinned, clamp(value * dual, -most / 2, most / 2)));
  };
  for (const row of group.balanceRows) {
    const { curve: own = -1, hours } = zonePeriods[row];
    for (const [column, value] of program.entries(row)) if (owners[column] < 0 && column !== own) note(column, value);
    const curve = program.curve[own];
    addElastic(
      hours,
      curve ? stepsOf(curve, duals[row] * hours, hours) : { knots: [0], marginals: [] },
      at[own] ?? 0,
      duals[row],
    );
  }
  for (const { entries, lower, upper, dual } of group.rows) {
    for (const [column, value] of entries) note(column, value);
    const activity = entries.reduce((sum, [column, value]) => sum + value * at[column], 0);
    addElastic(
      -1,
      { knots: [lower, upper], marginals: [0] },
      dual > 1e-9 ? lower : dual < -1e-9 ? upper : activity,
      dual,
    );
  }
  const size = columns.length;
  const fixed: [row: number, amount: number][] = [];
  for (const [column, { rows, values }] of others) {
    const [lower, upper, curve] = [box.lower[column], box.upper[column], program.curve[column]];
    if (curve && lower < upper) {
      // A column of demand has negative entries.
      const hours = Math.abs(values.reduce((sum, value) => sum + value, 0));
      const earned = rows.reduce((sum, row, k) => sum + values[k] * duals[group.balanceRows[row]], 0);
      columns.push(columnOf(rows, values, stepsOf(curve, earned, hours), at[column]));
    } else if (lower < upper) {
      columns.push(columnOf(rows, values, { knots: [lower, upper], marginals: [program.cost[column]] }, at[column]));
    } else for (let k = 0; k < rows.length; k++) fixed.push([rows[k], values[k] * lower]);
  }
  const schedules = group.schedules.map((own): PlacedSchedule => {
    const knots = [0];
    for (const column of own.columns) knots.push(knots[knots.length - 1] + program.upper[column]);
    const [rows, marginals] = [own.rows.map((row) => placeOf[row]), own.columns.map((column) => program.cost[column])];
    const level = own.columns.reduce((sum, column) => sum + at[column], 0);
    const steps = columnOf(rows, new Array(rows.length).fill(own.mwh), { knots, marginals }, level);
    const { unit, whileOn, mwh } = own;
    // A literal, since objects made by spreading differ in shape, which makes every walk over them several times slower.
    return {
      rows: own.rows,
      mwh,
      columns: own.columns,
      unit,
      whileOn,
      submarket: index,
      place: columns.push(steps) - 1,
      steps,
    };
  });
  const simplex = new PiecewiseSimplex(columns, size);
  for (const [row, amount] of fixed) simplex.inject(row, amount);
  return { simplex, balanceRows: group.balanceRows, penalty, schedules };
}

/** Puts a knot at `level` to start from; or, given what the column earns there, an empty segment at that marginal cost. */
function columnOf(
  rows: number[],
  values: number[],
  { knots, marginals }: Steps,
  level: number,
  earned?: number,
): PiecewiseColumn {
  const at = clamp(level, knots[0], knots[knots.length - 1]);
  let start = knots.findIndex((knot) => knot >= at - 1e-7);
  if (knots[start] > at + 1e-7) {
    knots.splice(start, 0, at);
    marginals.splice(start, 0, marginals[start - 1]);
  }
  if (earned !== undefined) {
    while (knots[start + 1] === knots[start] && marginals[start] < earned) start++;
    knots.splice(start, 0, knots[start]);
    marginals.splice(start, 0, earned);
    for (let k = start - 1; marginals[k] > earned; k--) marginals[k] = earned;
    for (let k = start + 1; marginals[k] < earned; k++) marginals[k] = earned;
  }
  return { rows, values, knots: Float64Array.from(knots), marginals: Float64Array.from(marginals), start };
}

function stepsOf(curve: CostCurve, earned: number, hours: number): Steps {
  const [knots, marginals]: number[][] = [[curve.lower], []];
  for (let k = 0; k < curve.segments; k++) {
    const [start, end] = [curve.starts[k], curve.ends[k]];
    for (let from = start; ; ) {
      const next = from + FINEST_STEP * hours + STEP_GROWTH * Math.abs(from - earned);
      const to = from < earned ? Math.min(next, earned) : next;
      marginals.push((from + Math.min(to, end)) / 2);
      if (to >= end) break;
      knots.push(curve.knots[k] + (to - start) / curve.slope(k));
      from = to;
    }
    knots.push(curve.knots[k + 1]);
  }
  return { knots, marginals };
}
