// Solves a program roughly, near a guess, by the interior-point method on the part that is in play. Whatever a solution
// shows to be missing is in play from then on. Its duals give a bound that holds whatever their errors. Its values only guide.
import type { Solver } from '../highs.js';
import { type Box, clamp, type Point, type Program } from '../program.js';
import { ascend } from './coordinate-ascent.js';
import { type Ending, PredictorCorrector } from './predictor-corrector.js';
import { type Frame, frameOf, Restriction } from './restriction.js';

/** A row is broken from this share of its sight on. */
const BROKEN_SHARE = 0.2;
/** A column that has this share of the tolerated regret by itself stays in play from then on. */
const NOTABLE_SHARE = 0.005;
const MOST_ROUNDS = 5;
const ASCENT_PASSES = 2;
const WORK_PER_ELEMENT = 0.1;

export interface Aim {
  /** To start with: about what the guess's errors may cost at one bound. */
  barrier: number;
  /** The regret that may be left in play, and in all. */
  gap: number;
  allGaps: number;
  /** It ends early once the least cost seems to be above this, and `confirms` agrees. */
  mostCost: number;
  confirms?(duals: Float64Array): boolean;
}

export interface Rough extends Point {
  /** Whether it meets the aim, and breaks no row by much. */
  complete: boolean;
}

export class WorkingSet {
  private readonly frame: Frame;
  private readonly simpleRows: number[];

  constructor(
    private readonly solver: Solver,
    private readonly program: Program,
  ) {
    this.frame = frameOf(program);
    this.simpleRows = [...this.frame.simple.keys()].filter((row) => this.frame.simple[row]);
  }

  /** Undefined when the method fails, as it does on an infeasible box unless it can end early. */
  solve(box: Box, { values, duals }: Point, aim: Aim): Rough | undefined {
    let guess: Point = { values, duals: duals.slice() };
    this.ascend(box, this.simpleRows, guess.duals);
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      const [rough, ending] = this.solveOnce(box, guess, aim);
      if (ending === 'stalled') break;
      if (ending === 'converged' ? rough.complete || round === MOST_ROUNDS : aim.confirms?.(rough.duals)) return rough;
      guess = rough;
    }
    return undefined;
  }

  private solveOnce(box: Box, guess: Point, { barrier, gap, allGaps, mostCost }: Aim): [Rough, Ending] {
    const { program, solver } = this;
    solver.charge(WORK_PER_ELEMENT * (program.columnCount + program.rowValues.length));
    const duals = guess.duals.slice();
    const restriction = new Restriction(this.frame, box, guess, program.earnings(duals));
    const { rows, columns, values } = restriction;
    const start = restriction.start();
    const method = new PredictorCorrector(solver, restriction.piecewise(), start.values, start.duals, barrier);
    const ending = method.run(gap, mostCost - program.objective(values));
    const inPlay = new Uint8Array(program.rowCount);
    for (let row = 0; row < duals.length; row++)
      if (box.lower[program.slack[row]] < box.upper[program.slack[row]] && !this.frame.simple[row]) duals[row] = 0;
    rows.forEach((row, place) => {
      inPlay[row] = 1;
      duals[row] = method.duals[place];
    });
    const purified = method.purified();
    columns.forEach((j, place) => {
      values[j] = method.values[place];
    });
    program.fillSlacks(values);
    const earnings = this.ascend(
      box,
      this.simpleRows.filter((row) => !inPlay[row]),
      duals,
    );
    const regret = this.regretOf(box, values, earnings, allGaps);
    const broken = this.wantBrokenRows(box, values, inPlay);
    columns.forEach((j, place) => {
      values[j] = purified[place];
    });
    for (const row of inPlay.keys()) if (!inPlay[row]) values[program.slack[row]] = program.activity(row, values);
    return [{ values, duals, complete: broken === 0 && regret <= allGaps }, ending];
  }

  /** Returns the earnings. */
  private ascend(box: Box, rows: number[], duals: Float64Array): Float64Array {
    const earnings = this.program.earnings(duals);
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
      if (regret > NOTABLE_SHARE * gap) this.frame.wanted[j] = 1;
      sum += regret;
    }
    return sum;
  }

  private wantBrokenRows({ lower, upper }: Box, values: Float64Array, inPlay: Uint8Array): number {
    const { program, sights, wanted } = this.frame;
    let count = 0;
    for (let row = 0; row < program.rowCount; row++) {
      const slack = program.slack[row];
      const excess = Math.max(lower[slack] - values[slack], values[slack] - upper[slack]);
      if (inPlay[row] || excess <= 1e-6) continue;
      wanted[slack] = 1;
      if (excess > BROKEN_SHARE * sights[row]) count++;
    }
    return count;
  }
}
