// What the heuristics' tasks have in common: where they start, and what they hand back.
import type { Context } from '../../../threads/procedure.js';
import { type Problem, sharedProblem } from '../problem.js';
import { Random } from '../random.js';
import type { Effort } from '../subsolver.js';
import { Dispatch } from './dispatch.js';
import { Metropolis, type Visited } from './metropolis.js';
import type { Reference } from './submarket.js';

/** A task goes on for at least this many times the work of drawing up its submarkets. */
const SETUP_PAYBACK = 2;

export interface Outset {
  reference: Reference;
  /** The units that reduced costs leave free. */
  units: number[];
  /** By unit: a surplus that it must have beyond its condition, where the submarkets have overstated it before. */
  cautionEur: Map<number, number>;
  /** The most that there is to gain. */
  gapEur: number;
  /** Ratios to start near instead of the reference's. They need not be whole. */
  start?: Float64Array;
  /** What the simplex method is expected to take for a selection. */
  simplexWork: number;
  seed: number;
  work: number;
}

export interface Finding extends Effort {
  moves: number;
  /** The best valid ratios visited, and their welfare less the reference's. */
  best: Visited | undefined;
}

export class Walk {
  readonly problem: Problem;
  readonly dispatch: Dispatch;
  readonly random: Random;
  readonly metropolis: Metropolis;
  readonly units: number[];
  private readonly lastWork: number;

  constructor(context: Context, { reference, units, cautionEur, start, seed, work }: Outset) {
    this.problem = sharedProblem(context);
    this.dispatch = new Dispatch(this.problem, reference, cautionEur);
    this.random = new Random(seed);
    this.metropolis = new Metropolis(this.dispatch, this.random, context.solver);
    this.units = units;
    this.metropolis.moves.allow(units);
    if (start) {
      this.metropolis.best = undefined;
      this.metropolis.roundTo(start);
    }
    this.lastWork = this.dispatch.work + Math.max(work, SETUP_PAYBACK * this.dispatch.work);
  }

  get workLeft(): number {
    return this.lastWork - this.dispatch.work;
  }

  finding(): Finding {
    return { best: this.metropolis.best, moves: this.metropolis.tried, work: Math.ceil(this.dispatch.work) };
  }
}
