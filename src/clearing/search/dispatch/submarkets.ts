// With the orders' ratios given, the day falls apart into submarkets, usually its hours, each of which clears by itself.
// They are drawn up around a reference solution, and are exact but for these:
//
// - a sloped segment becomes steps, which are finest at the reference's price;
// - a row that spans hours joins them while they stay small, and otherwise each hour gets a share of its room;
// - flow-based constraints far from binding, and complex orders' gradients, are left out;
// - directions, stable flows and the rules' repairs stay as the reference has them.
import type { Point } from '../../../solver/convex.js';
import type { CostCurve } from '../../../solver/cost-curve.js';
import { DisjointSets } from '../../../solver/disjoint-sets.js';
import { type PiecewiseColumn, PiecewiseSimplex } from '../../../solver/piecewise-simplex.js';
import { type Box, clamp, type Entry } from '../../../solver/program.js';
import { addTo } from '../../model/ranking.js';
import { ownersOf, type Problem, type Schedule } from '../problem.js';

/** Hours are joined up to this many rows. */
const JOINED_ROWS = 100;
/** Of each period's flow-based constraints that do not bind, the nearest are kept. */
const NEAR_CONSTRAINTS = 8;
/** In EUR/MWh, and as a share of the distance from the reference's price. */
const FINEST_STEP = 0.02;
const STEP_GROWTH = 0.04;
/** What it costs to break a row, in ranges of the price limits. */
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

export interface Submarkets {
  all: Submarket[];
  /** By balance row. */
  submarketOf: Int32Array;
  placeOf: Int32Array;
}

interface Row {
  entries: Entry[];
  lower: number;
  upper: number;
  dual: number;
}

export function drawSubmarkets(problem: Problem, reference: Reference): Submarkets {
  const { program, zonePeriods } = problem;
  const owners = ownersOf(problem);
  const box = { lower: reference.box.lower.slice(), upper: reference.box.upper.slice() };
  // Sets of columns; a balance row's slack stands for the row.
  const sets = new DisjointSets(program.columnCount);
  const hourOf = new Int32Array(program.columnCount).fill(-1);
  const switches = new Set(problem.units.map(({ column }) => column));
  zonePeriods.forEach(({ hour }, row) => {
    for (let k = program.rowStarts[row]; k < program.rowStarts[row + 1]; k++) {
      const column = program.rowColumns[k];
      if (switches.has(column)) continue;
      sets.join(column, program.slack[row]);
      hourOf[column] = hour;
    }
  });
  const rows = joinAndSplit(problem, reference, networkRows(problem, reference, owners), { sets, hourOf, box });

  const groups = new Map<number, Group>();
  const groupOf = (column: number): Group => {
    const group = groups.get(sets.find(column)) ?? { balanceRows: [], rows: [], schedules: [] };
    groups.set(sets.find(column), group);
    return group;
  };
  const placeOf = Int32Array.from(zonePeriods, (_, row) => groupOf(program.slack[row]).balanceRows.push(row) - 1);
  for (const row of rows) groupOf(row.entries[0][0]).rows.push(row);
  problem.units.forEach(({ schedules, stops }, unit) => {
    for (const own of [...schedules, ...stops]) {
      groupOf(own.columns[0]).schedules.push({ ...own, unit, whileOn: schedules.includes(own) });
    }
  });
  const submarketOf = new Int32Array(zonePeriods.length);
  const frame = { problem, reference: { ...reference, box }, owners, placeOf };
  const all = [...groups.values()].map((group, index) => {
    for (const row of group.balanceRows) submarketOf[row] = index;
    return submarketFrom(frame, group, index);
  });
  return { all, submarketOf, placeOf };
}

function networkRows({ program, zonePeriods }: Problem, { box, values, duals }: Reference, owners: Int32Array): Row[] {
  const kept: number[] = [];
  const competing = new Map<number, [row: number, distance: number][]>();
  for (let row = zonePeriods.length; row < program.rowCount; row++) {
    const slack = program.slack[row];
    const [first, last] = [program.rowStarts[row], program.rowStarts[row + 1]];
    const room = Math.min(values[slack] - box.lower[slack], box.upper[slack] - values[slack]);
    if (room === Infinity || first === last || owners[program.rowColumns[first]] >= 0) continue;
    if (program.lazyGroup[row] <= 0 || room < 1e-3) kept.push(row);
    else {
      const factors = program.rowValues.slice(first, last);
      const spread = Math.max(...factors) - Math.min(0, ...factors);
      addTo(competing, program.lazyGroup[row], [row, room / Math.max(spread, 1e-9)]);
    }
  }
  for (const group of competing.values()) {
    for (const [row] of group.sort((a, b) => a[1] - b[1]).slice(0, NEAR_CONSTRAINTS)) kept.push(row);
  }
  return kept.map((row) => {
    const slack = program.slack[row];
    return { entries: program.entries(row), lower: box.lower[slack], upper: box.upper[slack], dual: duals[row] };
  });
}

/** Returns rows that each lie within one set. A share that has one column goes into `box` instead. */
function joinAndSplit(
  { program, zonePeriods }: Problem,
  { values }: Reference,
  rows: Row[],
  { sets, hourOf, box }: { sets: DisjointSets; hourOf: Int32Array; box: Box },
): Row[] {
  const join = ({ entries }: Row): void => {
    for (const [column] of entries) sets.join(column, entries[0][0]);
  };
  const spansHours = ({ entries }: Row): boolean =>
    new Set(entries.map(([column]) => hourOf[column]).filter((hour) => hour >= 0)).size > 1;
  const activityOf = (entries: Entry[]): number => entries.reduce((sum, [own, value]) => sum + value * values[own], 0);
  const roomOf = ({ entries, lower, upper }: Row): number =>
    Math.min(activityOf(entries) - lower, upper - activityOf(entries));
  const within = rows.filter((row) => !spansHours(row));
  within.forEach(join);
  const sizes = new Int32Array(program.columnCount);
  for (const row of zonePeriods.keys()) sizes[sets.find(program.slack[row])]++;
  for (const { entries } of within) sizes[sets.find(entries[0][0])]++;
  for (const row of rows.filter(spansHours).sort((a, b) => roomOf(a) - roomOf(b))) {
    const shares = new Map<number, Entry[]>();
    for (const entry of row.entries) addTo(shares, sets.find(entry[0]), entry);
    const size = [...shares.keys()].reduce((sum, set) => sum + sizes[set], 1);
    if (size <= JOINED_ROWS || shares.size === 1) {
      join(row);
      sizes[sets.find(row.entries[0][0])] = size;
      within.push(row);
      continue;
    }
    const activity = activityOf(row.entries);
    for (const entries of shares.values()) {
      const lower = activityOf(entries) + Math.min(row.lower - activity, 0) / shares.size;
      const upper = activityOf(entries) + Math.max(row.upper - activity, 0) / shares.size;
      const [column, value] = entries[0];
      if (entries.length > 1) within.push({ entries, lower, upper, dual: row.dual });
      else {
        box.lower[column] = Math.max(box.lower[column], Math.min(lower / value, upper / value));
        box.upper[column] = Math.min(box.upper[column], Math.max(lower / value, upper / value));
      }
    }
  }
  return within;
}

interface Group {
  balanceRows: number[];
  rows: Row[];
  schedules: (Schedule & Pick<PlacedSchedule, 'unit' | 'whileOn'>)[];
}

interface Frame {
  problem: Problem;
  reference: Reference;
  owners: Int32Array;
  placeOf: Int32Array;
}

function submarketFrom({ problem, reference, owners, placeOf }: Frame, group: Group, index: number): Submarket {
  const { program, zonePeriods } = problem;
  const { box, duals } = reference;
  const limits = group.balanceRows.flatMap((row) => [zonePeriods[row].minPrice, zonePeriods[row].maxPrice]);
  const penalty = PENALTY * Math.max(1, ...limits.map(Math.abs));
  const columns: PiecewiseColumn[] = [];
  const startSegments: number[] = [];
  const others = new Map<number, Pick<PiecewiseColumn, 'rows' | 'values'>>();
  const note = (column: number, value: number): void => {
    const own = others.get(column) ?? { rows: [], values: [] };
    others.set(column, own);
    own.rows.push(columns.length);
    own.values.push(value);
  };
  const addElastic = (value: number, knots: number[], marginals: number[], earned: number): void => {
    const start = marginals.findIndex((marginal) => marginal >= earned);
    startSegments.push(1 + (start < 0 ? marginals.length - 1 : start));
    const most = penalty * Math.abs(value);
    columns.push(piecewise([columns.length], [value], [-Infinity, ...knots, Infinity], [-most, ...marginals, most]));
  };
  for (const row of group.balanceRows) {
    const { curve: own, hours, minPrice, maxPrice } = zonePeriods[row];
    for (const [column, value] of program.entries(row)) if (owners[column] < 0 && column !== own) note(column, value);
    const curve = own === undefined ? undefined : program.curve[own];
    const earned = clamp(duals[row], minPrice, maxPrice) * hours;
    const { knots, marginals } = curve ? stepsOf(curve, earned, hours) : { knots: [0, 0], marginals: [earned] };
    addElastic(hours, knots, marginals, earned);
  }
  for (const { entries, lower, upper, dual } of group.rows) {
    for (const [column, value] of entries) note(column, value);
    const marginal = lower === upper ? clamp(-dual, -penalty / 2, penalty / 2) : 0;
    addElastic(-1, [lower, upper], [marginal], marginal);
  }
  const fixed: [row: number, amount: number][] = [];
  for (const [column, { rows, values }] of others) {
    const [lower, upper, curve] = [box.lower[column], box.upper[column], program.curve[column]];
    if (curve) {
      const hours = values.reduce((sum, value) => sum + value, 0);
      const earned = rows.reduce((sum, row, k) => sum + values[k] * duals[group.balanceRows[row]], 0);
      const { knots, marginals } = stepsOf(curve, earned, hours);
      columns.push(piecewise(rows, values, knots, marginals));
    } else if (lower < upper) columns.push(piecewise(rows, values, [lower, upper], [program.cost[column]]));
    else for (let k = 0; k < rows.length; k++) fixed.push([rows[k], values[k] * lower]);
  }
  const schedules = group.schedules.map((own): PlacedSchedule => {
    const knots = [0];
    for (const column of own.columns) knots.push(knots[knots.length - 1] + program.upper[column]);
    const [rows, marginals] = [own.rows.map((row) => placeOf[row]), own.columns.map((column) => program.cost[column])];
    const steps = piecewise(rows, new Array(rows.length).fill(own.mwh), knots, marginals);
    return { ...own, submarket: index, place: columns.push(steps) - 1, steps };
  });
  const simplex = new PiecewiseSimplex(columns, startSegments);
  for (const [row, amount] of fixed) simplex.inject(row, amount);
  return { simplex, balanceRows: group.balanceRows, penalty, schedules };
}

function piecewise(rows: number[], values: number[], knots: number[], marginals: number[]): PiecewiseColumn {
  return { rows, values, knots: Float64Array.from(knots), marginals: Float64Array.from(marginals) };
}

function stepsOf(curve: CostCurve, earned: number, hours: number): { knots: number[]; marginals: number[] } {
  const [knots, marginals]: number[][] = [[curve.lower], []];
  for (let k = 0; k < curve.segments; k++) {
    const [start, end] = [curve.starts[k], curve.ends[k]];
    for (let from = start; ; ) {
      const to = from + FINEST_STEP * hours + STEP_GROWTH * Math.abs(from - earned) * (from < earned ? 0.9 : 1);
      marginals.push((from + Math.min(to, end)) / 2);
      if (to >= end) break;
      knots.push(curve.knots[k] + (to - start) / curve.slope(k));
      from = to;
    }
    knots.push(curve.knots[k + 1]);
  }
  return { knots, marginals };
}
