// A persistent LP in HiGHS that is changed in place and solved again from its last basis.
import { Pairs } from './growing-arrays.js';
import {
  type HighsModel,
  type HighsOptions,
  MODEL_STATUS,
  type ModelData,
  type Solver,
  SolverFailure,
} from './highs.js';

export interface LpSolution {
  values: Float64Array;
  duals: Float64Array;
  basicColumn: Uint8Array;
  basicRow: Uint8Array;
}

/** Rows or columns, built one after another. */
export class SparseVectors {
  readonly starts: number[] = [0];
  readonly entries: Pairs = new Pairs(8);

  /** Ends the vector whose entries were pushed last. */
  close(): void {
    this.starts.push(this.entries.length);
  }
}

const FIRST_ROUTE: HighsOptions = {
  solver: 'simplex',
  simplex_strategy: 1,
  presolve: 'off',
  simplex_scale_strategy: 0,
  // Exact steepest-edge weights would be recomputed after each change, at a cost above that of the solve.
  simplex_dual_edge_weight_strategy: 1,
  primal_feasibility_tolerance: 1e-8,
  dual_feasibility_tolerance: 1e-8,
  small_matrix_value: 1e-12,
};

const PLAIN: HighsOptions = {
  simplex_scale_strategy: 2,
  simplex_dual_edge_weight_strategy: -1,
  primal_feasibility_tolerance: 1e-7,
  dual_feasibility_tolerance: 1e-7,
};

const OTHER_ROUTES: [name: string, options: HighsOptions][] = [
  ['scaled simplex from a cold start', PLAIN],
  ['presolve and primal simplex', { ...PLAIN, presolve: 'on', simplex_strategy: 4 }],
  ['interior point', { ...PLAIN, presolve: 'on', solver: 'ipm', ipm_iteration_limit: 300 }],
];

/** A long solve reaches a checkpoint after this many iterations, or this much work if that comes first. */
const CHECKPOINT = { iterations: 4000, work: 400_000 };
/** The work of a call into HiGHS, and of an iteration: a fixed part, and a part for each row and column. */
const CALL_WORK = { fixed: 150, perVector: 0.4 };
const ITERATION_WORK = { fixed: 5, perVector: 0.0018 };
/** A dense LP's iterations also pay for each entry beyond a sparse one's for its columns. */
const DENSITY = { sparseEntries: 3, work: 0.001 };
const ITERATION_LIMIT_STATUS = 14;
const UNKNOWN_STATUS = 15;
const BASIC = 1;

export class Simplex {
  private readonly model: HighsModel;
  private rows = 0;
  private entries = 0;
  /** Until the LP changes. */
  private solution: LpSolution | undefined;

  /** Columns start empty and fixed at 0. */
  constructor(
    private readonly solver: Solver,
    public columns: number,
  ) {
    const zeros = new Float64Array(columns);
    const matrix: ModelData['matrix'] = {
      format: 'csr',
      numRows: 0,
      numCols: columns,
      starts: [0],
      indices: [],
      values: [],
    };
    const data = {
      numCols: columns,
      numRows: 0,
      colCost: zeros,
      colLower: zeros,
      colUpper: zeros,
      rowLower: [],
      rowUpper: [],
    };
    this.model = solver.create({ ...data, matrix }, FIRST_ROUTE);
  }

  /** `indices` ascend. */
  setColumns(indices: Int32Array, cost: Float64Array, lower: Float64Array, upper: Float64Array): void {
    if (indices.length === 0) return;
    this.solution = undefined;
    this.solver.guard((): void => {
      this.model.changeColsCost({ kind: 'set', indices }, cost);
      this.model.changeColsBounds({ kind: 'set', indices }, lower, upper);
    });
  }

  /** `indices` ascend. */
  setRows(indices: number[], lower: number[], upper: number[]): void {
    if (indices.length === 0) return;
    this.solution = undefined;
    this.solver.guard((): unknown => this.model.changeRowsBounds({ kind: 'set', indices }, lower, upper));
  }

  addRows(vectors: SparseVectors, lower: number[], upper: number[]): void {
    if (lower.length === 0) return;
    this.solution = undefined;
    this.rows += lower.length;
    this.entries += vectors.entries.length;
    const matrix = { format: 'csr', numRows: lower.length, numCols: this.columns, ...typed(vectors) } as const;
    this.solver.guard((): unknown =>
      this.model.addRows({ lower: Float64Array.from(lower), upper: Float64Array.from(upper), matrix }),
    );
  }

  /** They start fixed at 0. */
  addColumns(vectors: SparseVectors): void {
    const zeros = new Float64Array(vectors.starts.length - 1);
    if (zeros.length === 0) return;
    this.solution = undefined;
    this.columns += zeros.length;
    this.entries += vectors.entries.length;
    const matrix = { format: 'csc', numRows: this.rows, numCols: zeros.length, ...typed(vectors) } as const;
    this.solver.guard((): unknown => this.model.addCols({ cost: zeros, lower: zeros, upper: zeros, matrix }));
  }

  /** The next solve starts from the slacks. */
  dropBasis(): void {
    this.solution = undefined;
    this.solver.guard((): unknown => this.model.clearSolver());
  }

  /** Undefined when infeasible. */
  solve(): LpSolution | undefined {
    if (this.solution) this.solver.watcher.checkpoint();
    this.solution ??= this.solveAfresh();
    return this.solution;
  }

  private solveAfresh(): LpSolution | undefined {
    let status = this.run();
    for (const [name, options] of OTHER_ROUTES) {
      if (status === MODEL_STATUS.optimal || status === MODEL_STATUS.infeasible) break;
      this.solver.watcher.secondRoute(`An LP ended with status ${status}; solving it by ${name}`);
      this.solver.guard((): void => {
        this.model.clearSolver();
        this.model.options.set({ ...FIRST_ROUTE, ...options });
      });
      status = this.run();
      this.solver.guard((): unknown => this.model.options.set(FIRST_ROUTE));
    }
    if (status === MODEL_STATUS.infeasible) return undefined;
    if (status !== MODEL_STATUS.optimal) throw new SolverFailure(`An LP ended with status ${status} on every route`);
    return this.solver.guard((): LpSolution => {
      const { colValue, rowDual } = this.model.getSolution();
      const { colStatus, rowStatus } = this.model.getBasis();
      return { values: colValue, duals: rowDual, basicColumn: markBasic(colStatus), basicRow: markBasic(rowStatus) };
    });
  }

  dispose(): void {
    this.solver.dispose(this.model);
  }

  /** The model's status, or −1 when HiGHS reports an error. */
  private run(): number {
    const iterations = Math.min(CHECKPOINT.iterations, Math.ceil(CHECKPOINT.work / this.iterationWork));
    const slices = 5 + Math.ceil((5 * (this.columns + this.rows)) / iterations);
    let status = ITERATION_LIMIT_STATUS;
    for (let slice = 0; slice < slices && status === ITERATION_LIMIT_STATUS; slice++) {
      this.solver.watcher.checkpoint();
      status = this.solver.guard((): number => {
        // Perturbed costs blur chords that differ by little, but without them a degenerate LP can stall.
        this.model.options.set({
          dual_simplex_cost_perturbation_multiplier: slice === 0 ? 0 : 1,
          simplex_iteration_limit: slice === 0 ? Math.min(iterations, 50 + this.rows) : iterations,
        });
        return this.model.raw.run().status < 0 ? -1 : this.model.getModelStatus();
      });
      this.chargeRun();
    }
    return status === UNKNOWN_STATUS && this.isOptimalBasis() ? MODEL_STATUS.optimal : status;
  }

  private get iterationWork(): number {
    const dense = Math.max(this.entries - DENSITY.sparseEntries * this.columns, 0);
    return ITERATION_WORK.fixed + ITERATION_WORK.perVector * (this.columns + this.rows) + DENSITY.work * dense;
  }

  private chargeRun(): void {
    const size = this.columns + this.rows;
    const iterations = this.solver.guard((): number => Number(this.model.info.get('simplex_iteration_count')));
    this.solver.charge(CALL_WORK.fixed + CALL_WORK.perVector * size + Math.max(iterations, 0) * this.iterationWork);
  }

  /** HiGHS withholds "optimal" when huge terms cancel in its check of the objective, which is never used here. */
  private isOptimalBasis(): boolean {
    const figure = (name: string): number => Number(this.model.info.get(name));
    const errors = [figure('max_primal_infeasibility'), figure('max_dual_infeasibility')];
    return figure('basis_validity') === 1 && errors.every((error: number): boolean => error >= 0 && error <= 1e-7);
  }
}

function typed({ starts, entries }: SparseVectors): { starts: Int32Array; indices: Int32Array; values: Float64Array } {
  const { indices, values, length } = entries;
  return { starts: new Int32Array(starts), indices: indices.subarray(0, length), values: values.subarray(0, length) };
}

function markBasic(statuses: Int32Array): Uint8Array {
  const basic = new Uint8Array(statuses.length);
  for (let i = 0; i < statuses.length; i++) if (statuses[i] === BASIC) basic[i] = 1;
  return basic;
}
