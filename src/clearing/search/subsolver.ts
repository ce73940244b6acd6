// The one interface behind which every method of the search stands.
import type { Point } from '../../solver/convex.js';
import type { Job, ThreadPool } from '../../threads/pool.js';
import type { Procedure } from '../../threads/procedure.js';
import type { Lagrangian } from '../model/lagrangian.js';
import type { Workspace } from '../settle/settle.js';
import type { Problem } from './problem.js';
import type { SearchState } from './search-state.js';

export interface Subsolver {
  /** Under which the audit trail counts its tasks. */
  readonly name: string;
  /** The work that the others may do before its first task. */
  readonly waitingWork?: number;
  /**
   * A task of about `work` (see `Solver.work`), or undefined when it has none until some other task is merged.
   * `serial` differs for each task of a search.
   */
  nextTask(work: number, serial: number): Task | undefined;
  /** Its claim to work before any earnings. A fresh heuristic's is 1, and falls as it runs out of things to try. */
  promise(): number;
}

export interface Task {
  /** Starts it on some thread. */
  submit(pool: ThreadPool): Submitted;
}

export interface Submitted {
  job?: Job<Effort>;
  /** Once the job is done: takes its output into what is shared, on the search's own thread. */
  merge(): void;
}

export interface Effort {
  /** What the task really took. */
  work: number;
}

/** What subsolvers know in common. It changes only while a task is merged. */
export interface Shared {
  readonly workspace: Workspace;
  readonly problem: Problem;
  /** The incumbent and the bound. */
  readonly state: SearchState;
  /** The relaxation, and what the simplex method is expected to take for a box near it. */
  readonly root: { point: Point; dual: Lagrangian; simplexWork: number };
  /** By unit, then branch: the least regret at the relaxation's duals. */
  readonly regrets: number[][];
  /** The units' ratios in the latest solutions of the master problem. */
  readonly samples: Float64Array[];
  /** Set once every selection has been settled or ruled out, so that heuristics have nothing left to find. */
  exhausted: boolean;
}

/** The output may depend on the input alone, and on the earlier tasks of its `lane`. */
export function task<Input, Output extends Effort>(
  procedure: Procedure<Input, Output>,
  input: Input,
  merge: (output: Output) => void,
  lane?: string,
): Task {
  return {
    submit: (pool): Submitted => {
      const job = pool.submit(procedure, input, lane);
      return { job, merge: () => merge(pool.wait(job)) };
    },
  };
}

/** A task that needs the model that settles, and so runs on the search's own thread when its turn comes. */
export function taskInPlace(merge: () => void): Task {
  return { submit: (): Submitted => ({ merge }) };
}
