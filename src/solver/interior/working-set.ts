// Solves a program near a guess, by the interior-point method on the part that is in play. Whatever a solution shows to
// be missing is in play from then on. A rough solution's duals give a bound that holds whatever their errors, and its
// values only guide. An exact one has passed the optimality conditions of the whole program.
import type { Solver } from '../highs.js';
import { BROKEN_ROW, offendingColumns } from '../optimality.js';
import { type Box, clamp, type Point, type Program } from '../program.js';
import { fillLevels } from '../reservoir.js';
import { ascend } from './coordinate-ascent.js';
import { type Frame, frameOf } from './frame.js';
import { type Ending, PredictorCorrector } from './predictor-corrector.js';
import { Restriction } from './restriction.js';
import { valueWater } from './water-values.js';

/** A row is broken from this share of its sight on. */
const BROKEN_SHARE = 0.5;
/** A column that has this share of the tolerated regret by itself stays in play from then on. */
const NOTABLE_SHARE = 0.005;
const MOST_ROUNDS = 5;
const MOST_EXACT_ROUNDS = 8;
const ASCENT_PASSES = 2;
const WORK_PER_ELEMENT = 0.1;

export interface Aim {
  /** To start with: about what the guess's errors may cost at one bound. */
  barrier: number;
  /** After a stall, it tries once more from this one, with all in play that the stalled duals wanted. */
  lastBarrier?: number;
  /** The regret that may be left in play, and in all. */
  gap: number;
  allGaps: number;
  /** It ends early once the least cost seems to be above this, and `confirms` agrees. */
  mostCost: number;
  confirms?(duals: Float64Array): boolean;
  /** How far the rows in play may be off, and how many of the others may be broken. By default any amount, and none. */
  mostResidual?: number;
  mostBroken?: number;
  /** Whether the last solve had the same box. */
  again?: boolean;
}

interface Round {
  box: Box;
  guess: Point;
  restriction: Restriction;
  method: PredictorCorrector;
}

interface Rough extends Point {
  ending: Ending;
  /** Whether it meets the aim, and breaks no row by much. */
  complete: boolean;
}

export class WorkingSet {
  private readonly frame: Frame;
  private readonly simpleRows: number[];
  private latest: Round | undefined;

  constructor(
    private readonly solver: Solver,
    private readonly program: Program,
  ) {
    this.frame = frameOf(program);
    this.simpleRows = [...this.frame.simple.keys()].filter((row) => this.frame.simple[row]);
  }

  /** Undefined when the method fails, as it does on an infeasible box unless it can end early. */
  solve(box: Box, { values, duals }: Point, aim: Aim): Point | undefined {
    let guess: Point = { values, duals: duals.slice() };
    if (!aim.again) this.frame.stirred.fill(0);
    this.ascend(box, this.simpleRows, guess.duals);
    let { barrier } = aim;
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      const { ending, complete, ...rough } = this.solveOnce(box, guess, { ...aim, barrier });
      if (ending === 'stalled') {
        if (barrier >= (aim.lastBarrier ?? 0)) break;
        barrier = aim.lastBarrier ?? 0;
        continue;
      }
      if (ending === 'converged' ? complete || round === MOST_ROUNDS : aim.confirms?.(rough.duals)) return rough;
      guess = rough;
    }
    return undefined;
  }

  /** Goes on from the last rough solve, which must have had a result. Undefined when the method fails. */
  finish(barrier: number): Point | undefined {
    const { program, frame } = this;
    for (let round = 1; this.latest && round <= MOST_EXACT_ROUNDS; round++) {
      const { box, method } = this.latest;
      const optimum = method.finish();
      if (!optimum) break;
      const { values, duals } = this.extend(this.latest, optimum, BROKEN_ROW);
      const point = { values, duals };
      const offending = offendingColumns(program, box, point);
      if (offending.length === 0) return point;
      for (const j of offending) frame.wanted[j] = frame.stirred[j] = 1;
      this.restrict(box, point, barrier);
    }
    return undefined;
  }

  private restrict(box: Box, guess: Point, barrier: number): Round {
    const { program, solver } = this;
    solver.charge(WORK_PER_ELEMENT * (program.columnCount + program.rowValues.length));
    const restriction = new Restriction(this.frame, box, guess, program.earnings(guess.duals));
    // Where the optimum is not unique, a row that has pushed it away would drop out of sight, and be broken next.
    if (program.reservoirs.length > 0) for (const row of restriction.rows) this.frame.stirred[program.slack[row]] = 1;
    const { values, duals } = restriction.start();
    const method = new PredictorCorrector(solver, restriction.piecewise(), values, duals, barrier);
    this.latest = { box, guess, restriction, method };
    return this.latest;
  }

  private solveOnce(box: Box, guess: Point, aim: Aim): Rough {
    const { program } = this;
    const round = this.restrict(box, guess, aim.barrier);
    const { restriction, method } = round;
    const ending = method.run(aim.gap, aim.mostCost - program.objective(restriction.values), aim.mostResidual);
    const { values, duals, earnings } = this.extend(round, method, Infinity);
    const regret = this.regretOf(box, values, earnings, aim.allGaps);
    const broken = this.wantBrokenRows(box, values, restriction.leftRows);
    scatter(method.purified(), restriction.columns, values);
    for (const row of restriction.leftRows) values[program.slack[row]] = program.activity(row, values);
    return { values, duals, ending, complete: broken <= (aim.mostBroken ?? 0) && regret <= aim.allGaps };
  }

  /** A point of the restriction as one of the program. A row left out gets a dual only within `mostRoom` of a bound. */
  private extend({ box, guess, restriction }: Round, own: Point, mostRoom: number): Point & { earnings: Float64Array } {
    const { program, simple } = this.frame;
    const { rows, leftRows, columns } = restriction;
    const [values, duals] = [restriction.values.slice(), guess.duals.slice()];
    scatter(own.duals, rows, duals);
    scatter(own.values, columns, values);
    for (const reservoir of program.reservoirs) fillLevels(reservoir, values);
    program.fillSlacks(values);
    const simpleRows: number[] = [];
    for (const row of leftRows) {
      const j = program.slack[row];
      if (simple[row] && Math.min(values[j] - box.lower[j], box.upper[j] - values[j]) <= mostRoom) simpleRows.push(row);
      else if (box.lower[j] < box.upper[j]) duals[row] = 0;
    }
    return { values, duals, earnings: this.ascend(box, simpleRows, duals) };
  }

  /** Returns the earnings. */
  private ascend(box: Box, rows: number[], duals: Float64Array): Float64Array {
    const earnings = this.program.earnings(duals);
    for (const reservoir of this.program.reservoirs) valueWater(this.program, reservoir, box, duals, earnings);
    for (let pass = 0; pass < ASCENT_PASSES; pass++) ascend(this.program, box, rows, duals, earnings);
    return earnings;
  }

  /** Also marks the columns that have much of it as wanted. */
  private regretOf({ lower, upper }: Box, values: Float64Array, earnings: Float64Array, gap: number): number {
    const { program } = this;
    let sum = 0;
    for (let j = 0; j < values.length; j++) {
      const [curve, gain] = [program.curve[j], earnings[j] - program.cost[j]];
      if (gain === 0 && !curve) continue;
      const best = clamp(curve?.leastAt(gain) ?? gain * Infinity, lower[j], upper[j]);
      const value = clamp(values[j], lower[j], upper[j]);
      const regret = Number.isFinite(best)
        ? gain * (best - value) - (curve ? curve.cost(best) - curve.cost(value) : 0)
        : 0;
      if (regret > NOTABLE_SHARE * gap) this.frame.wanted[j] = this.frame.stirred[j] = 1;
      sum += regret;
    }
    return sum;
  }

  private wantBrokenRows({ lower, upper }: Box, values: Float64Array, rows: number[]): number {
    const { program, sights, wanted } = this.frame;
    let count = 0;
    for (const row of rows) {
      const slack = program.slack[row];
      const excess = Math.max(lower[slack] - values[slack], values[slack] - upper[slack]);
      if (excess <= 1e-6) continue;
      wanted[slack] = 1;
      if (excess > BROKEN_SHARE * sights[row]) count++;
    }
    return count;
  }
}

function scatter(values: Float64Array, places: readonly number[], into: Float64Array): void {
  for (let k = 0; k < places.length; k++) into[places[k]] = values[k];
}
