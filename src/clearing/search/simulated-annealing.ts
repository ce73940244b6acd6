// Simulated annealing on the true curves, with a price on losses (see `dispatch/metropolis.ts`). Each run starts from a
// rounded solution of the relaxation or the master problem, or from the incumbent, and draws its own temperature.
import { type Context, procedure } from '../../threads/procedure.js';
import { type Finding, type Outset, Walk } from './dispatch/walk.js';
import type { Proposals } from './proposals.js';
import { type Subsolver, type Task, task } from './subsolver.js';

/** The range of a run's first temperature, as shares of the gap; and its last, as a share of its first. */
const HEAT = { least: 0.003, most: 0.3, last: 0.01 };
/** It looks for other valleys, which pays less often than searching the best one. */
const PROMISE = 0.6;
const FROM_SAMPLE = 0.75;
/** A run with few units needs no more than this, and another follows it. */
const MOST_SWEEPS = 2000;

export class SimulatedAnnealing implements Subsolver {
  readonly name = 'simulated-annealing';

  constructor(private readonly proposals: Proposals) {}

  promise(): number {
    return PROMISE * this.proposals.promise(this.name);
  }

  nextTask(work: number, serial: number): Task | undefined {
    const begun = this.proposals.begin(this.name, work, serial, FROM_SAMPLE);
    return begun && task(ANNEAL, ...begun);
  }
}

export function anneal(context: Context, annealing: Outset): Finding {
  const walk = new Walk(context, annealing);
  const { metropolis, random, units } = walk;
  do {
    const heatEur = annealing.gapEur * random.between(HEAT.least, HEAT.most);
    metropolis.cool(units, [heatEur, HEAT.last * heatEur], walk.workLeft, MOST_SWEEPS);
  } while (walk.workLeft > 0);
  return walk.finding();
}

const ANNEAL = procedure(import.meta.url, anneal);
