// With the orders' ratios given, the day falls apart into submarkets, usually its hours, each of which clears by itself.
// They are drawn up around a reference solution, and are exact but for these:
//
// - a sloped segment becomes steps, which are finest at the reference's price;
// - a row that spans hours joins them while they stay small, and otherwise each hour gets a share of its room;
// - flow-based constraints far from binding, and complex orders' gradients, are left out;
// - orders without a unit, such as storage, join the whole day if that is small, and otherwise stay as in the reference;
// - directions, stable flows and the rules' repairs stay as the reference has them.
import { DisjointSets } from '../../../solver/disjoint-sets.js';
import type { Box, Entry } from '../../../solver/program.js';
import { addTo } from '../../model/ranking.js';
import { ownersOf, type Problem } from '../problem.js';
import { type Group, type Reference, type Row, type Submarket, submarketFrom } from './submarket.js';

/** Hours are joined up to this many rows. */
const JOINED_ROWS = 100;
/** Of each period's flow-based constraints that do not bind, the nearest are kept. */
const NEAR_CONSTRAINTS = 8;

export interface Submarkets {
  all: Submarket[];
  /** By balance row. */
  submarketOf: Int32Array;
  placeOf: Int32Array;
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
  const unowned = problem.besideCurves.filter((column) => owners[column] < 0);
  const held = new Set(zonePeriods.length + unowned.length / 3 > 2 * JOINED_ROWS ? unowned : []);
  for (const column of held)
    [box.lower[column], box.upper[column]] = [reference.values[column], reference.values[column]];
  const open = networkRows(problem, reference, owners).filter(({ entries }) => !held.has(entries[0][0]));
  const rows = joinAndSplit(problem, reference, open, { sets, hourOf, box });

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
