// Tries every way to switch one order of the incumbent, then two, then three, and starts over with each new incumbent.
// The walks pass over moves that look bad, such as the swap of two near-identical plants of which the newcomer loses money
// until the other has gone. Among a few dozen large orders, that can be all that separates them from the optimum.
import { type Context, procedure } from '../../threads/procedure.js';
import type { Candidate } from '../settle/settle.js';
import { type Finding, type Outset, Walk } from './dispatch/walk.js';
import type { Proposals } from './proposals.js';
import { type Shared, type Subsolver, type Task, task } from './subsolver.js';

const MOST_SWITCHED = 3;
/** By how many orders it has come to switch at once. */
const PROMISES = [1, 1, 0.3];
/** It is left out where the pairs alone would take more tasks than this, at the pace of its last one. */
const MOST_TASKS_FOR_PAIRS = 8;
const MOVES_PER_CHECKPOINT = 200;

/** Rising places among the free units. */
type Subset = number[];

export interface Descent extends Outset {
  first: Subset;
}

export interface Descended extends Finding {
  /** Empty once all have been tried. */
  next: Subset;
}

export class VariableNeighbourhoodDescent implements Subsolver {
  readonly name = 'variable-neighbourhood-descent';
  private around: Candidate | undefined;
  private next: Subset = [];
  private busy = false;
  private movesPerTask = 50_000;

  constructor(
    private readonly shared: Shared,
    private readonly proposals: Proposals,
  ) {}

  promise(): number {
    return PROMISES[Math.max(this.next.length - 1, 0)];
  }

  nextTask(work: number, serial: number): Task | undefined {
    const { incumbent } = this.shared.state;
    if (this.busy) return undefined;
    if (incumbent !== this.around) [this.around, this.next] = [incumbent, [0]];
    const begun = this.next.length > 0 ? this.proposals.begin(this.name, work, serial, 0) : undefined;
    if (!begun) return undefined;
    const [outset, take] = begun;
    if (outset.units.length ** 2 / 2 > MOST_TASKS_FOR_PAIRS * this.movesPerTask) return undefined;
    this.busy = true;
    return task(DESCEND, { ...outset, first: this.next }, (descended) => {
      this.busy = false;
      this.next = descended.next;
      if (this.next.length > 0) this.movesPerTask = descended.moves;
      take(descended);
    });
  }
}

export function descend(context: Context, input: Descent): Descended {
  const walk = new Walk(context, input);
  const { metropolis, units } = walk;
  let next = input.first;
  while (next.length > 0 && walk.workLeft > 0) {
    if (metropolis.tried % MOVES_PER_CHECKPOINT === 0) context.solver.watcher.checkpoint();
    metropolis.improveBy(next.map((place) => units[place]));
    next = successorOf(next, units.length);
  }
  return { ...walk.finding(), next };
}

/** In lexicographic order, and then the first subset with one more. */
export function successorOf(subset: Subset, count: number): Subset {
  const at = subset.findLastIndex((place, k) => place < count - subset.length + k);
  if (at >= 0) return subset.map((place, k) => (k < at ? place : subset[at] + 1 + k - at));
  return subset.length < Math.min(MOST_SWITCHED, count) ? [...Array(subset.length + 1).keys()] : [];
}

const DESCEND = procedure(import.meta.url, descend);
