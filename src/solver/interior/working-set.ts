// Solves a program roughly, near a guess, by the interior-point method on the part that is in play. Whatever a solution
// shows to be missing is in play from then on. Its duals give a bound that holds whatever their errors. Its values only guide.
import type { Solver } from '../highs.js';
import { type Box, clamp, type Point, type Program } from '../program.js';
import { ascend } from './coordinate-ascent.js';
import { type Frame, frameOf } from './frame.js';
import { type Ending, PredictorCorrector } from './predictor-corrector.js';
import { Restriction } from './restriction.js';

/** A row is broken from this share of its sight on. */
const BROKEN_SHARE = 0.5;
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

interface Rough extends Point {
  ending: Ending;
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
  solve(box: Box, { values, duals }: Point, aim: Aim): Point | undefined {
    let guess: Point = { values, duals: duals.slice() };
    this.ascend(box, this.simpleRows, guess.duals);
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      const { ending, complete, ...rough } = this.solveOnce(box, guess, aim);
      if (ending === 'stalled') break;
      if (ending === 'converged' ? complete || round === MOST_ROUNDS : aim.confirms?.(rough.duals)) return rough;
      guess = rough;
    }
    return undefined;
  }

  private solveOnce(box: Box, guess: Point, { barrier, gap, allGaps, mostCost }: Aim): Rough {
    const { program, solver } = this;
    solver.charge(WORK_PER_ELEMENT * (program.columnCount + program.rowValues.length));
    const duals = guess.duals.slice();
    const restriction = new Restriction(this.frame, box, guess, program.earnings(duals));
    const { rows, columns, values } = restriction;
    const start = restriction.start();
    const method = new PredictorCorrector(solver, restriction.piecewise(), start.values, start.duals, barrier);
    const ending = method.run(gap, mostCost - program.objective(values));
    const inPlay = new Uint8Array(program.rowCount);
    for (const row of rows) inPlay[row] = 1;
    const left = [...inPlay.keys()].filter((row) => !inPlay[row]);
    const { simple } = this.frame;
    for (const row of left)
      if (!simple[row] && box.lower[program.slack[row]] < box.upper[program.slack[row]]) duals[row] = 0;
    scatter(method.duals, rows, duals);
    scatter(method.values, columns, values);
    program.fillSlacks(values);
    const simpleRows = left.filter((row) => simple[row]);
    const regret = this.regretOf(box, values, this.ascend(box, simpleRows, duals), allGaps);
    const broken = this.wantBrokenRows(box, values, left);
    scatter(method.purified(), columns, values);
    for (const row of left) values[program.slack[row]] = program.activity(row, values);
    return { values, duals, ending, complete: broken === 0 && regret <= allGaps };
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
