// Solves a large program whose reservoirs tie its periods together. Each simplex pivot is then dense, and the chords of
// all periods must settle at once, while the interior-point method takes as many steps as ever. Where that method fails,
// as it does on an infeasible box, the simplex method decides.
import { ConvexModel, type Solvable } from '../convex.js';
import type { Solver } from '../highs.js';
import { EXACT, offendingColumns } from '../optimality.js';
import { type Box, clamp, copyBox, type Point, type Program } from '../program.js';
import { WorkingSet } from './working-set.js';

/** For each curve: the regret of a price that is off by 1. */
const REGRET_PER_CURVE = 12;
/** Beyond this tolerance, a solve goes on to the exact optimum. */
const FINEST = 0.02;
/** For each unit of tolerance: the share of the rows that may be broken. */
const BROKEN_SHARE = 0.01;
/** To start from, and after a stall: about what the guess's errors may cost at one bound. */
const BARRIER = 10;
const LAST_BARRIER = 10_000;
const MOST_RESIDUAL = 0.05;

export class InteriorModel implements Solvable {
  /** The program with its present surcharges. */
  private readonly charged: Program;
  private surcharged: number[] = [];
  private readonly workingSet: WorkingSet;
  private readonly curves: number;
  private simplex: ConvexModel | undefined;
  /** What the working set has just solved. */
  private rough: { box: Box; tolerance: number } | undefined;

  /** `last` is a guess, which need not be feasible. */
  constructor(
    private readonly solver: Solver,
    private readonly program: Program,
    private last: Point,
  ) {
    this.charged = program.withOwnCosts();
    this.workingSet = new WorkingSet(solver, this.charged);
    this.curves = program.curve.filter((curve) => curve).length;
  }

  solve(box: Box, tolerance: number = EXACT, surcharges: ReadonlyMap<number, number> = new Map()): Point | undefined {
    if (box.lower.some((lower, column) => lower > box.upper[column])) return undefined;
    if (this.charge(surcharges) || (this.rough && !isSameBox(this.rough.box, box))) this.rough = undefined;
    const point = this.byInteriorPoint(box, tolerance) ?? this.bySimplex(box, tolerance, surcharges);
    this.last = point ?? this.last;
    return point && copyOf(point);
  }

  dispose(): void {
    this.simplex?.dispose();
  }

  /** Returns whether any cost has changed. */
  private charge(surcharges: ReadonlyMap<number, number>): boolean {
    const { cost } = this.charged;
    let changed = false;
    for (const column of new Set([...this.surcharged, ...surcharges.keys()])) {
      const own = this.program.cost[column] + (surcharges.get(column) ?? 0);
      changed ||= own !== cost[column];
      cost[column] = own;
    }
    this.surcharged = [...surcharges.keys()];
    return changed;
  }

  private byInteriorPoint(box: Box, tolerance: number): Point | undefined {
    const last = copyOf(this.last);
    const needed = Math.max(tolerance, FINEST);
    if (!this.rough && offendingColumns(this.charged, box, last).length === 0) return last;
    const point = this.rough && this.rough.tolerance <= needed ? last : this.roughly(copyBox(box), needed);
    if (!point || tolerance >= FINEST) return point;
    this.rough = undefined;
    return this.workingSet.finish(BARRIER);
  }

  private roughly(box: Box, tolerance: number): Point | undefined {
    const regret = REGRET_PER_CURVE * Math.max(this.curves, 1) * tolerance ** 2;
    const point = this.workingSet.solve(box, this.last, {
      barrier: BARRIER,
      lastBarrier: LAST_BARRIER,
      gap: regret / 5,
      allGaps: regret,
      mostCost: Infinity,
      again: this.rough !== undefined,
      mostResidual: MOST_RESIDUAL,
      mostBroken: BROKEN_SHARE * tolerance * this.program.rowCount,
    });
    this.rough = point && { box, tolerance };
    // Callers tell by the values whether a decision is met.
    return point && { ...point, values: point.values.map((value, j) => clamp(value, box.lower[j], box.upper[j])) };
  }

  private bySimplex(box: Box, tolerance: number, surcharges: ReadonlyMap<number, number>): Point | undefined {
    this.simplex ??= new ConvexModel(this.solver, this.program, box, this.last);
    return this.simplex.solve(box, tolerance, surcharges);
  }
}

function copyOf({ values, duals }: Point): Point {
  return { values: values.slice(), duals: duals.slice() };
}

function isSameBox(one: Box, other: Box): boolean {
  return one.lower.every((lower, j) => lower === other.lower[j] && one.upper[j] === other.upper[j]);
}
