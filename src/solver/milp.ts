// Solves a linear program with whole-number columns. Its work is limited by simplex iterations, never by a clock.
import type { CallbackEventFor, HighsModel, HighsOptions, ModelData, Solver } from './highs.js';
import { MODEL_STATUS, SolverFailure } from './highs.js';
import type { Program } from './program.js';

export interface MilpLimits {
  absoluteGap: number;
  /** See `Solver.work`. The first LP is solved whatever it takes. */
  mostWork: number;
  /** Solutions that cost this much or more are of no interest. */
  cutoff: number;
  /** Whether something will rest on there being no such solution. */
  proves: boolean;
}

export interface MilpAnswer {
  /** No solution costs less; at most the cutoff, and infinite when there is neither a cutoff nor a solution. */
  bound: number;
  /** The improving solutions, the best first. */
  solutions: Float64Array[];
  finished: boolean;
}

const FIRST_ROUTE: HighsOptions = {
  mip_rel_gap: 0,
  mip_allow_restart: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_detect_symmetry: false,
  mip_heuristic_effort: 0,
  mip_pscost_minreliable: 0,
  mip_allow_cut_separation_at_nodes: false,
};
const SECOND_ROUTE: HighsOptions = { mip_rel_gap: 0, presolve: 'off', random_seed: 1 };
/** HiGHS now and then calls a MILP infeasible that is not, and seldom does so on two paths. */
const CONFIRMING_ROUTE: HighsOptions = { ...FIRST_ROUTE, random_seed: 2, mip_feasibility_tolerance: 1e-7 };
const CALLBACK = { improvingSolution: 4, interrupt: 6 } as const;
const STATUS = { objectiveBound: 11, interrupted: 17 } as const;

/** The work of setting a MILP up, for each coefficient, and of an iteration, for each row and column. */
const SETUP_WORK = { fixed: 3000, perCoefficient: 6 };
const ITERATION_WORK = { fixed: 60, perVector: 0.03 };

export function solveMilp(
  solver: Solver,
  program: Program,
  integers: readonly number[],
  limits: MilpLimits,
): MilpAnswer {
  const iterationWork = ITERATION_WORK.fixed + ITERATION_WORK.perVector * program.columnCount;
  solver.charge(SETUP_WORK.fixed + SETUP_WORK.perCoefficient * program.rowValues.length);
  const data = modelData(program, integers);
  const cutoff: HighsOptions = Number.isFinite(limits.cutoff) ? { objective_bound: limits.cutoff } : {};
  const by = (route: HighsOptions): MilpAnswer | undefined => {
    const model = solver.create(data, { ...route, ...cutoff, mip_abs_gap: limits.absoluteGap });
    try {
      return run(solver, model, limits, iterationWork);
    } finally {
      solver.dispose(model);
    }
  };
  const first = by(FIRST_ROUTE);
  if (!first) solver.watcher.secondRoute('A MILP ended in error; solving it without presolve');
  const answer = first ?? by(SECOND_ROUTE);
  if (!answer) throw new SolverFailure('A MILP ended in error on every route');
  const other = limits.proves && answer.finished && answer.solutions.length === 0 ? by(CONFIRMING_ROUTE) : undefined;
  return other?.solutions.some((values) => program.objective(values) < limits.cutoff) ? other : answer;
}

function run(
  solver: Solver,
  model: HighsModel,
  { cutoff, mostWork }: MilpLimits,
  iterationWork: number,
): MilpAnswer | undefined {
  let work = 0;
  const solutions: Float64Array[] = [];
  // Nothing may be thrown through HiGHS, so whatever a checkpoint throws waits here.
  const thrown: unknown[] = [];
  solver.watcher.checkpoint();
  const status = solver.guard((): number => {
    try {
      return model.run({
        [CALLBACK.improvingSolution]: ({ data }: CallbackEventFor<4>): undefined => {
          if (data.mip_solution) solutions.unshift(data.mip_solution.slice());
        },
        [CALLBACK.interrupt]: (event: CallbackEventFor<6>): undefined => {
          const { mip_total_lp_iterations: iterations = 0, mip_node_count: nodes = 0 } = event.data;
          work = Math.max(work, (Number(iterations) + Number(nodes)) * iterationWork);
          try {
            if (thrown.length === 0) solver.watcher.checkpoint();
          } catch (error) {
            thrown.push(error);
          }
          if (thrown.length > 0 || work > mostWork) event.interrupt();
        },
      }).modelStatus;
    } catch (error) {
      if (error instanceof Error && error.name === 'HighsError') return -1;
      throw error;
    }
  });
  if (thrown.length > 0) throw thrown[0];
  solver.charge(work);
  if (status === MODEL_STATUS.infeasible || status === STATUS.objectiveBound)
    return { bound: cutoff, solutions: [], finished: true };
  if (status !== MODEL_STATUS.optimal && status !== STATUS.interrupted) return undefined;
  return solver.guard((): MilpAnswer => {
    const finished = status === MODEL_STATUS.optimal;
    if (finished) solutions.splice(0, 1, model.getSolution().colValue);
    return { bound: Math.min(Number(model.info.get('mip_dual_bound')), cutoff), solutions, finished };
  });
}

/** Slacks become row bounds and stay behind as empty columns, so that columns keep their numbers. */
function modelData(program: Program, integers: readonly number[]): ModelData {
  const own = (bounds: number[]): number[] => bounds.map((bound, j): number => (program.rowOfSlack[j] < 0 ? bound : 0));
  const integrality = new Int32Array(program.columnCount);
  for (const column of integers) integrality[column] = 1;
  // One whole column makes HiGHS treat even a plain LP as a MILP, and report a bound for it.
  integrality[program.slack[0]] = 1;
  return {
    numCols: program.columnCount,
    numRows: program.rowCount,
    colCost: program.cost,
    colLower: own(program.lower),
    colUpper: own(program.upper),
    rowLower: program.slack.map((slack: number): number => program.lower[slack]),
    rowUpper: program.slack.map((slack: number): number => program.upper[slack]),
    integrality,
    matrix: {
      format: 'csr',
      numRows: program.rowCount,
      numCols: program.columnCount,
      starts: program.rowStarts,
      indices: program.rowColumns,
      values: program.rowValues,
    },
  };
}
