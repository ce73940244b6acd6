// The only door to HiGHS: loading it, and turning its crashes into one kind of error.
import type { Highs, Model, ModelData, OptionValue } from 'highs';

export type { CallbackEventFor, Model as HighsModel, ModelData } from 'highs';
export type HighsOptions = Readonly<Record<string, OptionValue>>;

/** HiGHS crashed, or gave no usable answer on any route. */
export class SolverFailure extends Error {
  override readonly name = 'SolverFailure';
}

export const MODEL_STATUS = { optimal: 7, infeasible: 8, unboundedOrInfeasible: 9 } as const;

/** Hooks for whoever runs the solver. */
export interface Watcher {
  /** Called between units of work, at points that depend on the input alone. It may throw to end the work. */
  checkpoint(): void;
  secondRoute(detail: string): void;
}

/** Threads on which independent calls can run, each with a solver of its own. */
export interface Crew {
  /** `run` is an export of the module, under its own name. The caller's thread, which is warm, takes the last input. */
  map<Input, Output>(
    procedure: { moduleUrl: string; run(context: { solver: Solver }, input: Input): Output },
    inputs: Input[],
  ): Output[];
}

const UNWATCHED: Watcher = { checkpoint: (): void => undefined, secondRoute: (): void => undefined };

interface Runtime {
  highs: Highs;
  crashed: boolean;
}

export class Solver {
  constructor(
    private readonly runtime: Runtime,
    readonly watcher: Watcher = UNWATCHED,
    private readonly meter: { work: number } = { work: 0 },
    readonly crew?: Crew,
  ) {}

  /**
   * The work done since `loadSolver`, through any view: a whole number that depends on the input alone.
   * A unit takes roughly a microsecond.
   */
  get work(): number {
    return this.meter.work;
  }

  charge(work: number): void {
    this.meter.work += Math.ceil(work);
  }

  get version(): string {
    const { major, minor, patch } = this.runtime.highs.version;
    return `${major}.${minor}.${patch}`;
  }

  get crashed(): boolean {
    return this.runtime.crashed;
  }

  /** Whether HiGHS failed on one problem, and can be given the next. */
  survives(error: unknown): error is SolverFailure {
    return error instanceof SolverFailure && !this.crashed;
  }

  /** A view whose work is counted apart from this one's. */
  apart(watcher: Watcher): Solver {
    return new Solver(this.runtime, watcher);
  }

  watchedBy(watcher: Watcher): Solver {
    return new Solver(this.runtime, watcher, this.meter, this.crew);
  }

  helpedBy(crew: Crew): Solver {
    return new Solver(this.runtime, this.watcher, this.meter, crew);
  }

  /** The caller hands the model back to `dispose`. */
  create(data: ModelData, options: HighsOptions): Model {
    return this.guard((): Model => {
      const model = this.runtime.highs.createModel();
      model.options.set({ output_flag: false, ...options });
      model.passModel(data);
      return model;
    });
  }

  dispose(model: Model): void {
    if (!this.crashed) model.dispose();
  }

  /** Runs calls into HiGHS. After a trap, such as an exhausted heap, its memory cannot be trusted again. */
  guard<T>(call: () => T): T {
    if (this.crashed) throw new SolverFailure('HiGHS has crashed');
    try {
      return call();
    } catch (error) {
      const refused = error instanceof Error && error.name.startsWith('Highs');
      if (!refused) this.runtime.crashed = true;
      const what = refused ? 'refused a call' : 'crashed';
      throw new SolverFailure(`HiGHS ${what}: ${error instanceof Error ? error.message : String(error)}`);
    }
  }
}

let current: Runtime | undefined;

/** One instance serves a thread until it crashes. */
export async function loadSolver(): Promise<Solver> {
  if (!current || current.crashed) {
    const { default: exported } = await import('highs');
    // The package types its ES module as CommonJS, which puts the loader one level too deep.
    const load = exported as unknown as (options: { printErr: () => void }) => Promise<Highs>;
    current = { highs: await load({ printErr: (): void => undefined }), crashed: false };
  }
  return new Solver(current);
}
