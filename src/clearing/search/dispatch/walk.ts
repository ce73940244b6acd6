// What the heuristics' tasks have in common: where they start, and what they hand back.
import type { Solver } from '../../../solver/highs.js';
import type { Context } from '../../../threads/procedure.js';
import { type Problem, sharedProblem } from '../problem.js';
import { Random } from '../random.js';
import type { Effort } from '../subsolver.js';
import { Dispatch } from './dispatch.js';
import { Metropolis } from './metropolis.js';
import type { Reference } from './submarkets.js';

/** A task goes on for at least this many times the work of drawing up its submarkets. */
const SETUP_PAYBACK = 4;

export interface Outset {
  reference: Reference;
  /** The units that reduced costs leave free. */
  units: number[];
  /** By unit: a surplus that it must have beyond its condition, where the submarkets have overstated it before. */
  cautionEur: Map<number, number>;
  /** The most that there is to gain. */
  gapEur: number;
  seed: number;
  work: number;
}

export interface Finding extends Effort {
  moves: number;
  /** The best valid ratios visited, and their welfare less the reference's. */
  best: { ratios: Float64Array; welfareEur: number } | undefined;
}

export class Walk {
  readonly problem: Problem;
  readonly dispatch: Dispatch;
  readonly random: Random;
  readonly metropolis: Metropolis;
  readonly units: number[];
  private readonly solver: Solver;
  private readonly lastWork: number;

  constructor(context: Context, { reference, units, cautionEur, seed, work }: Outset) {
    this.solver = context.solver;
    this.problem = sharedProblem(context);
    this.dispatch = new Dispatch(this.problem, reference, cautionEur);
    this.random = new Random(seed);
    this.metropolis = new Metropolis(this.problem, this.dispatch, this.random);
    this.units = units;
    this.free(units);
    this.lastWork = this.dispatch.work + Math.max(work, SETUP_PAYBACK * this.dispatch.work);
  }

  get workLeft(): number {
    return this.lastWork - this.dispatch.work;
  }

  /** Lets moves change these units, and no others. */
  free(units: readonly number[]): void {
    const { free } = this.metropolis.moves;
    free.fill(0);
    for (const unit of units) free[unit] = 1;
  }

  /** Lowers the temperature geometrically, over `work` or `sweeps`, whichever runs out first. */
  cool(units: readonly number[], [fromEur, toEur]: [number, number], work: number, sweeps: number = Infinity): void {
    const { dispatch, metropolis } = this;
    const start = dispatch.work;
    for (let sweep = 0, progress = 0; progress < 1 && units.length > 0; ) {
      this.solver.watcher.checkpoint();
      metropolis.sweep(units, fromEur * (toEur / fromEur) ** progress);
      progress = Math.max((dispatch.work - start) / work, ++sweep / sweeps);
    }
  }

  finding(): Finding {
    return { best: this.metropolis.best, moves: this.metropolis.tried, work: Math.ceil(this.dispatch.work) };
  }
}
