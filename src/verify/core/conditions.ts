// Some rules say that something unpublished must exist: a multiplier, a price beyond a limit, a transfer of surplus.
// They are gathered here as linear conditions on unknowns, and decided together.

import { DisjointSets } from '../../solver/disjoint-sets.js';
import type { Solver } from '../../solver/highs.js';
import { type Entry, Program } from '../../solver/program.js';
import { solveProgram } from '../../solver/solve.js';
import { shown, type Violation } from '../violation.js';
import { groupBy } from './group-by.js';
import { type Linear, ZERO } from './linear.js';

/** Words the violation, given by how much the condition is missed; called only when it is. */
export type Complaint = (by: string) => Violation;

interface Range {
  lower: number;
  upper: number;
}

interface Row extends Range {
  terms: Linear['terms'];
}

interface Condition extends Row {
  tolerance: number;
  complaint: Complaint;
}

/** A value to be kept within a range, at a cost for each unit. */
export interface Goal extends Range {
  value: Linear;
  cost: number;
}

/** The part of a condition's tolerance that `cheapest` may use. It still covers the rounding of published figures. */
const STRICT_SHARE = 0.01;
/** What the LP solver may leave on a condition that can be met. */
const SOLVER_RESIDUE = 1e-6;
/** No market gives a figure this large, and the LP solver would refuse it. */
const ABSURD = 1e15;

export class Conditions {
  private readonly unknowns: Range[] = [];
  private readonly conditions: Condition[] = [];

  /** A new unknown that may be negative, positive or either; 0 when it may be neither. */
  unknown(sign: { negative: boolean; positive: boolean }): Linear {
    if (!sign.negative && !sign.positive) return ZERO;
    this.unknowns.push({ lower: sign.negative ? -Infinity : 0, upper: sign.positive ? Infinity : 0 });
    return { constant: 0, terms: [[this.unknowns.length - 1, 1]] };
  }

  /** Whether the unknowns could take the value below its constant part. */
  canFall({ terms }: Linear): boolean {
    return terms.some(([unknown, weight]) =>
      weight > 0 ? this.unknowns[unknown].lower < 0 : weight < 0 && this.unknowns[unknown].upper > 0,
    );
  }

  atMostZero(value: Linear, tolerance: number, complaint: Complaint): void {
    this.add(value, { lower: -Infinity, upper: tolerance }, tolerance, complaint);
  }

  atLeastZero(value: Linear, tolerance: number, complaint: Complaint): void {
    this.add(value, { lower: -tolerance, upper: Infinity }, tolerance, complaint);
  }

  zero(value: Linear, tolerance: number, complaint: Complaint): void {
    this.add(value, { lower: -tolerance, upper: tolerance }, tolerance, complaint);
  }

  /** The conditions that are still missed by the unknowns that miss least. */
  violations(solver: Solver): Violation[] {
    const groups = groupBy(this.conditions, this.grouping(this.conditions));
    const known = groups.get(-1) ?? [];
    groups.delete(-1);
    const open = [...groups.values()].filter((group) => !this.plainlyHolds(group)).flat();
    const misses = [
      ...known.map((condition) => Math.max(condition.lower, -condition.upper)),
      ...this.leastMisses(solver, open),
    ];
    return [...known, ...open].flatMap(({ complaint, tolerance }, k) =>
      misses[k] <= (k < known.length ? 0 : SOLVER_RESIDUE) ? [] : [complaint(shown(misses[k] + tolerance))],
    );
  }

  /**
   * The goals' values at the least cost, in groups that share no unknown. A group is left out if it has an unknown of
   * `doubtful`, or if its conditions cannot be met nearly exactly.
   */
  cheapest<G extends Goal>(solver: Solver, goals: G[], doubtful: Linear[]): [goal: G, value: number][][] {
    const rows: Row[] = [
      ...this.conditions.map(({ terms, lower, upper, tolerance }) => {
        const unused = (1 - STRICT_SHARE) * tolerance;
        return { terms, lower: lower + unused, upper: upper - unused };
      }),
      ...goals.map(({ value: { constant, terms }, lower, upper }) => ({
        terms,
        lower: lower - constant,
        upper: upper - constant,
      })),
    ];
    const groupOf = this.grouping(rows);
    const sound = new Set(goals.map(({ value }) => groupOf(value)));
    sound.delete(-1);
    for (const term of doubtful.flatMap(({ terms }) => terms)) sound.delete(groupOf({ terms: [term] }));
    const open = rows.filter((row) => sound.has(groupOf(row)));
    for (const [k, miss] of this.leastMisses(solver, open).entries()) if (miss > 0) sound.delete(groupOf(open[k]));
    if (sound.size === 0) return [];

    const { program, entriesOf } = this.newProgram();
    for (const row of open) if (sound.has(groupOf(row))) program.addRow(entriesOf(row), row.lower, row.upper);
    const kept = goals.filter(({ value }) => sound.has(groupOf(value)));
    for (const { value, cost } of kept)
      for (const [column, coefficient] of entriesOf(value)) program.cost[column] += cost * coefficient;
    const values = solveProgram(solver, program);
    if (!values) return [];
    const found = kept.map((goal): [G, number] => [
      goal,
      entriesOf(goal.value).reduce((total, [column, weight]) => total + weight * values[column], goal.value.constant),
    ]);
    return [...groupBy(found, ([{ value }]) => groupOf(value)).values()];
  }

  /** Gives the same number to whatever these rows link through their unknowns, and −1 to what has none. */
  private grouping(rows: Row[]): (sum: Pick<Row, 'terms'>) => number {
    const linked = new DisjointSets(this.unknowns.length);
    for (const { terms } of rows) for (const [unknown] of terms) linked.join(unknown, terms[0][0]);
    return ({ terms }) => (terms.length > 0 ? linked.find(terms[0][0]) : -1);
  }

  /** An unknown gets its column when it is first used. */
  private newProgram(): { program: Program; entriesOf: (sum: Pick<Row, 'terms'>) => Entry[] } {
    const program = new Program();
    const columns = new Map<number, number>();
    const columnOf = (unknown: number): number => {
      const column = columns.get(unknown) ?? program.addColumn(this.unknowns[unknown]);
      columns.set(unknown, column);
      return column;
    };
    return { program, entriesOf: ({ terms }) => terms.map(([unknown, weight]) => [columnOf(unknown), weight]) };
  }

  private add(value: Linear, range: Range, tolerance: number, complaint: Complaint): void {
    const absurd = !(range.lower - value.constant < ABSURD && range.upper - value.constant > -ABSURD);
    const terms = absurd ? [] : merged(value.terms);
    const condition = {
      terms,
      lower: range.lower - value.constant,
      upper: range.upper - value.constant,
      tolerance,
      complaint,
    };
    if (terms.length > 0 || !holdsAtZero(condition)) this.conditions.push(condition);
  }

  /** Settles most groups without the solver: those that hold with every unknown at 0, and those with one unknown. */
  private plainlyHolds(group: Condition[]): boolean {
    if (group.every(holdsAtZero)) return true;
    if (group.some(({ terms }) => terms.length > 1)) return false;
    let { lower, upper } = this.unknowns[group[0].terms[0][0]];
    for (const condition of group) {
      const ends = [condition.lower, condition.upper].map((end) => end / condition.terms[0][1]);
      lower = Math.max(lower, Math.min(...ends));
      upper = Math.min(upper, Math.max(...ends));
    }
    return lower <= upper;
  }

  private leastMisses(solver: Solver, conditions: Row[]): number[] {
    if (conditions.length === 0) return [];
    const { program, entriesOf } = this.newProgram();
    const slacks = conditions.map((condition) => {
      // Blame falls on a condition that the published figures break, rather than on its neighbour.
      const cost = holdsAtZero(condition) ? 2 : 1;
      const [short, over] = [0, 1].map(() => program.addColumn({ lower: 0, upper: Infinity, cost }));
      program.addRow([...entriesOf(condition), [short, 1], [over, -1]], condition.lower, condition.upper);
      return { short, over };
    });
    const values = solveProgram(solver, program);
    return slacks.map(({ short, over }) => (values ? values[short] + values[over] : Infinity));
  }
}

function holdsAtZero({ lower, upper }: Range): boolean {
  return lower <= 0 && upper >= 0;
}

function merged(terms: Linear['terms']): Linear['terms'] {
  if (terms.length === 0) return terms;
  const coefficients = new Map<number, number>();
  for (const [unknown, coefficient] of terms) coefficients.set(unknown, (coefficients.get(unknown) ?? 0) + coefficient);
  return [...coefficients].filter(([, coefficient]) => Math.abs(coefficient) > 1e-12);
}
