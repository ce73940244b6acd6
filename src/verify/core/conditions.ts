// Some rules say that something unpublished must exist: a multiplier, a price beyond a limit, a transfer of surplus.
// They are gathered here as linear conditions on unknowns, and decided together.

import { DisjointSets } from '../../solver/disjoint-sets.js';
import type { Solver } from '../../solver/highs.js';
import { Program } from '../../solver/program.js';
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

interface Condition extends Range {
  terms: Linear['terms'];
  tolerance: number;
  complaint: Complaint;
}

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
    const linked = new DisjointSets(this.unknowns.length);
    for (const { terms } of this.conditions) for (const [unknown] of terms) linked.join(unknown, terms[0][0]);
    const groups = groupBy(this.conditions, ({ terms }) => (terms.length > 0 ? linked.find(terms[0][0]) : -1));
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

  private leastMisses(solver: Solver, conditions: Condition[]): number[] {
    if (conditions.length === 0) return [];
    const program = new Program();
    const columns = new Map<number, number>();
    const columnOf = (unknown: number): number => {
      const column = columns.get(unknown) ?? program.addColumn(this.unknowns[unknown]);
      columns.set(unknown, column);
      return column;
    };
    const slacks = conditions.map((condition) => {
      // Blame falls on a condition that the published figures break, rather than on its neighbour.
      const cost = holdsAtZero(condition) ? 2 : 1;
      const [short, over] = [0, 1].map(() => program.addColumn({ lower: 0, upper: Infinity, cost }));
      const entries = condition.terms.map(([unknown, coefficient]): [number, number] => [
        columnOf(unknown),
        coefficient,
      ]);
      program.addRow([...entries, [short, 1], [over, -1]], condition.lower, condition.upper);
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
