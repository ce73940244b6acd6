// The tests' own door to HiGHS, so that an oracle shares nothing with src/solver.
import loadHighs from 'highs';

const highs = await loadHighs();
const OPTIMAL = 7;
const INFEASIBLE = 8;

/** A bounded program that maximises. Terms are lists of [column, coefficient]. */
export class Milp {
  #model = highs.createModel();
  #columns = 0;

  constructor() {
    this.#model.options.set({ output_flag: false, mip_feasibility_tolerance: 1e-9 });
    // HiGHS does not solve a model without columns.
    this.column(0, 0);
  }

  column(lower, upper, gain = 0) {
    const column = this.#columns++;
    this.#model.addCol(-gain, 0, 0, { indices: [], values: [] });
    if (lower <= upper) this.bound(column, lower, upper);
    else this.row([[column, 1]], 1, 1);
    return column;
  }

  binary() {
    const column = this.column(0, 1);
    this.#model.changeColIntegrality(column, 1);
    return column;
  }

  bound(column, lower, upper) {
    this.#model.changeColBounds(column, lower, upper);
  }

  row(terms, lower, upper) {
    if (lower === -Infinity && upper === Infinity) return;
    if (lower > upper) {
      this.row(terms, lower, Infinity);
      this.row(terms, -Infinity, upper);
      return;
    }
    const merged = new Map();
    for (const [column, coefficient] of terms) merged.set(column, (merged.get(column) ?? 0) + coefficient);
    const entries = [...merged].filter(([, coefficient]) => Math.abs(coefficient) > 1e-9);
    this.#model.addRow(lower, upper, {
      indices: entries.map(([column]) => column),
      values: entries.map(([, value]) => value),
    });
  }

  /** The optimum, or undefined when there is no feasible point. */
  solve() {
    this.#model.run();
    const status = this.#model.getModelStatus();
    if (status === INFEASIBLE) return undefined;
    if (status !== OPTIMAL) throw new Error(`HiGHS ended with model status ${status}`);
    return { objective: -this.#model.getObjectiveValue(), values: this.#model.getSolution().colValue };
  }

  dispose() {
    this.#model.dispose();
  }
}

export function withMilp(use) {
  const milp = new Milp();
  try {
    return use(milp);
  } finally {
    milp.dispose();
  }
}

export const scaled = (terms, factor) => terms.map(([column, coefficient]) => [column, coefficient * factor]);
