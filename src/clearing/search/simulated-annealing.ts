// Simulated annealing on the true curves, with a price on losses (see `dispatch/metropolis.ts`). Each run starts from a
// rounded solution of the relaxation or the master problem, or from the incumbent, and draws its own temperature.
import { type Context, procedure } from '../../threads/procedure.js';
import { type Finding, type Outset, Walk } from './dispatch/walk.js';
import type { Proposals } from './proposals.js';
import { Random } from './random.js';
import { type Shared, type Subsolver, type Task, task } from './subsolver.js';

/** The range of a run's first temperature, as shares of the gap; and its last, as a share of its first. */
const HEAT = { least: +(process.env.H0 ?? 0.002), most: +(process.env.H1 ?? 0.05), last: 0.01 };
const FROM_INCUMBENT = 0.25;
/** A run with few units needs no more than this, and another follows it. */
const MOST_SWEEPS = 2000;

export interface Annealing extends Outset {
  /** By unit; they need not be whole. */
  start: Float64Array | undefined;
}

export class SimulatedAnnealing implements Subsolver {
  readonly name = 'simulated-annealing';

  constructor(
    private readonly shared: Shared,
    private readonly proposals: Proposals,
  ) {}

  promise(): number {
    return this.proposals.promise();
  }

  nextTask(work: number, serial: number): Task | undefined {
    const begun = this.proposals.begin(work, serial, 'simulated annealing');
    if (!begun) return undefined;
    const { samples, problem, root, standing } = this.shared;
    const random = new Random(-serial);
    const relaxed =
      samples[random.below(samples.length + 1)] ??
      Float64Array.from(problem.units, ({ column }) => root.point.values[column]);
    const start = standing.best && random.next() < FROM_INCUMBENT ? undefined : relaxed;
    return task(ANNEAL, { ...begun[0], start }, begun[1]);
  }
}

export function anneal(context: Context, annealing: Annealing): Finding {
  const walk = new Walk(context, annealing);
  const { metropolis, random, units } = walk;
  if (annealing.start) {
    metropolis.best = undefined;
    metropolis.roundTo(annealing.start);
  }
  do {
    const heatEur = annealing.gapEur * random.between(HEAT.least, HEAT.most);
    walk.cool(units, [heatEur, HEAT.last * heatEur], walk.workLeft, MOST_SWEEPS);
  } while (walk.workLeft > 0);
  return walk.finding();
}

const ANNEAL = procedure(import.meta.url, anneal);
