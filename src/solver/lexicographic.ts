// Minimises one objective after another, each over the optimal solutions of all before it.
// Every stage is solved for the change from a known feasible point, so rounding errors cannot make it infeasible.
import { AT_BOUND, type Point } from './convex.js';
import { CostCurve } from './cost-curve.js';
import { DisjointSets } from './disjoint-sets.js';
import { type Solver, SolverFailure } from './highs.js';
import { pinnedColumns } from './null-space.js';
import { type Box, clamp, copyBox, EAGER, type Entry, Program } from './program.js';
import { solveSideBySide } from './side-by-side.js';

/** linear·x + absolute·|x − centre| + quadratic·(x − centre)². At most one for a column, and none for a slack. */
export interface Term {
  column: number;
  linear?: number;
  absolute?: number;
  quadratic?: number;
  centre?: number;
  /** Makes the absolute term the distance from this range, not from the centre. */
  band?: [number, number];
}

const FIXED = 1e-9;
const REDUCED_COST = 1e-6;
/** Independent parts are solved together up to this many columns: an LP has a fixed cost, but grows faster than linearly. */
const BATCH_COLUMNS = 500;
/** A part with this many rows is first searched for columns that only seem to hold it together. */
const LARGE_PART_ROWS = 1500;

interface Batch {
  columns: number[];
  rows: number[];
}

export class Lexicographic {
  readonly values: Float64Array;
  /** What the stages so far have left open. A caller may narrow it, as long as it keeps `values` inside. */
  readonly box: Box;
  /** Rows that no longer restrict anything beyond what `box` says. */
  private readonly spent: Uint8Array;

  /** `point` may leave out the slacks at its end. */
  constructor(
    private readonly solver: Solver,
    private readonly program: Program,
    point: ArrayLike<number>,
    box: Box = program.box(),
  ) {
    this.values = new Float64Array(program.columnCount);
    this.values.set(point);
    program.fillSlacks(this.values);
    this.box = copyBox(box);
    this.spent = new Uint8Array(program.rowCount);
    this.values.forEach((value: number, column: number): void => {
      if (box.upper[column] - box.lower[column] <= FIXED) this.fix(column);
      this.box.lower[column] = Math.min(this.box.lower[column], value);
      this.box.upper[column] = Math.max(this.box.upper[column], value);
    });
  }

  isFree(column: number): boolean {
    return this.box.upper[column] - this.box.lower[column] > FIXED;
  }

  fix(column: number): void {
    this.box.lower[column] = this.values[column];
    this.box.upper[column] = this.values[column];
  }

  /** Returns how many of the terms' columns were not yet known to be fixed. */
  minimise(terms: readonly Term[]): number {
    if (!terms.some(({ column }: Term): boolean => this.isFree(column))) return 0;
    this.propagate();
    let open = this.openTerms(terms);
    let batches = this.batches(open);
    const large = batches.filter(({ rows }) => rows.length >= LARGE_PART_ROWS);
    if (large.length > 0) {
      for (const part of large) this.fixPinned(part);
      this.propagate();
      open = this.openTerms(terms);
      batches = this.batches(open);
    }
    const parts = batches.map((batch) => this.programOf(batch, open));
    // The first has no rows.
    const optima = [separateOptimum(parts[0]), ...solveSideBySide(this.solver, parts.slice(1))];
    for (const [k, batch] of batches.entries()) this.moveTo(optima[k], batch, parts[k], open);
    this.program.fillSlacks(this.values);
    return open.size;
  }

  /** Turns each row with one free column into bounds on that column. */
  propagate(): void {
    const { program, box, values } = this;
    const { starts, rows } = program.columns();
    const queue = program.slack.map((_: number, row: number): number => row);
    for (const row of queue) {
      if (this.spent[row]) continue;
      const slack = program.slack[row];
      const bounded = box.lower[slack] > -Infinity || box.upper[slack] < Infinity;
      let free = 0;
      let at = 0;
      for (let k = program.rowStarts[row]; bounded && free < 2 && k < program.rowStarts[row + 1]; k++) {
        if (!this.isFree(program.rowColumns[k])) continue;
        free++;
        at = k;
      }
      if (free > 1) continue;
      this.spent[row] = 1;
      if (free === 0) continue;
      const column = program.rowColumns[at];
      const moves = this.room(slack).map((room: number): number => room / program.rowValues[at]);
      box.lower[column] = Math.max(box.lower[column], values[column] + Math.min(...moves));
      box.upper[column] = Math.min(box.upper[column], values[column] + Math.max(...moves));
      if (!this.isFree(column)) for (let k = starts[column]; k < starts[column + 1]; k++) queue.push(rows[k]);
    }
  }

  private openTerms(terms: readonly Term[]): Map<number, Term> {
    const open = new Map<number, Term>();
    for (const term of terms) if (this.isFree(term.column)) open.set(term.column, term);
    return open;
  }

  private fixPinned({ columns, rows }: Batch): void {
    const equations = rows.filter((row) => !this.isFree(this.program.slack[row]));
    for (const column of pinnedColumns(this.solver, this.program, columns, equations)) this.fix(column);
  }

  /** How far a column may move down and up. */
  private room(column: number): [number, number] {
    if (!this.isFree(column)) return [0, 0];
    const value = this.values[column];
    return [Math.min(this.box.lower[column] - value, 0), Math.max(this.box.upper[column] - value, 0)];
  }

  private freeEntries(row: number): Entry[] {
    return this.program.entries(row).filter(([column]: Entry): boolean => this.isFree(column));
  }

  /** The free columns, and the slacks of the rows between them, in parts that are independent of each other. */
  parts(): DisjointSets {
    const { program } = this;
    const parts = new DisjointSets(program.columnCount);
    for (let row = 0; row < program.rowCount; row++) {
      if (this.spent[row]) continue;
      for (let k = program.rowStarts[row]; k < program.rowStarts[row + 1]; k++) {
        if (this.isFree(program.rowColumns[k])) parts.join(program.rowColumns[k], program.slack[row]);
      }
    }
    return parts;
  }

  private batches(open: Map<number, Term>): Batch[] {
    const { program } = this;
    const parts = this.parts();
    const needed = new Map<number, Batch>();
    for (const column of open.keys()) needed.set(parts.find(column), { columns: [], rows: [] });
    for (let column = 0; column < program.columnCount; column++) {
      const part = needed.get(parts.find(column));
      if (program.rowOfSlack[column] >= 0) part?.rows.push(program.rowOfSlack[column]);
      else part?.columns.push(column);
    }
    const batches: Batch[] = [];
    const alone: Batch = { columns: [], rows: [] };
    for (const part of needed.values()) {
      const last = batches.at(-1);
      if (part.rows.length === 0) alone.columns.push(part.columns[0]);
      else if (!last || last.columns.length + part.columns.length > BATCH_COLUMNS) batches.push(part);
      else
        batches[batches.length - 1] = { columns: last.columns.concat(part.columns), rows: last.rows.concat(part.rows) };
    }
    return [alone, ...batches];
  }

  /** Its columns are the changes to the batch's. */
  private programOf({ columns, rows }: Batch, open: Map<number, Term>): Program {
    const { program } = this;
    const part = new Program();
    const local = new Map<number, number>();
    for (const column of columns) {
      const [lower, upper] = this.room(column);
      const term = open.get(column);
      const curve = term && curveOf(term, this.values[column], lower, upper);
      local.set(column, part.addColumn({ lower, upper, cost: curve ? 0 : term?.linear, curve }));
    }
    for (const row of rows) {
      const [lower, upper] = this.room(program.slack[row]);
      const entries = this.freeEntries(row).map(([column, value]: Entry): Entry => [local.get(column) ?? -1, value]);
      part.addRow(entries, lower, upper, Math.min(-lower, upper) <= AT_BOUND ? EAGER : program.lazyGroup[row]);
    }
    return part;
  }

  private moveTo(optimum: Point | undefined, { columns, rows }: Batch, part: Program, open: Map<number, Term>): void {
    const { program } = this;
    if (!optimum) throw new SolverFailure('HiGHS called a program infeasible that has a known solution');

    // Strictly convex terms fix their own columns. Only other terms leave a face, which reduced costs mark out.
    const strict = columns.every((column: number): boolean => (open.get(column)?.quadratic ?? +!open.has(column)) > 0);
    const earnings = part.earnings(optimum.duals);
    const all = columns.concat(rows.map((row: number): number => program.slack[row]));
    all.forEach((column: number, j: number): void => {
      const before = this.values[column];
      const move = clamp(optimum.values[j], part.lower[j], part.upper[j]);
      this.values[column] += move;
      const curve = part.curve[j];
      if (open.get(column)?.quadratic) this.fix(column);
      else if (curve) {
        this.box.lower[column] = before + Math.min(curve.leastAt(earnings[j] - REDUCED_COST), move);
        this.box.upper[column] = before + Math.max(curve.mostAt(earnings[j] + REDUCED_COST), move);
      } else if (!strict && Math.abs(part.cost[j] - earnings[j]) > REDUCED_COST) this.fix(column);
    });
  }
}

/** The cost of moving a column from `value` by `lower` to `upper`; undefined when it is linear. */
function curveOf(term: Term, value: number, lower: number, upper: number): CostCurve | undefined {
  const { linear = 0, absolute = 0, quadratic = 0 } = term;
  if (absolute === 0 && quadratic === 0) return undefined;
  const centre = (term.centre ?? 0) - value;
  const [from, to] = term.band?.map((end: number): number => end - value) ?? [centre, centre];
  const kinks = absolute === 0 ? [] : from < to ? [from, to] : [from];
  const knots = [lower, ...kinks.filter((kink: number): boolean => kink > lower && kink < upper), upper];
  const marginal = (x: number, segmentStart: number): number =>
    linear + (segmentStart < from ? -absolute : segmentStart < to ? 0 : absolute) + 2 * quadratic * (x - centre);
  const starts = knots.slice(0, -1);
  return new CostCurve(
    knots,
    starts.map((start: number): number => marginal(start, start)),
    starts.map((start: number, k: number): number => marginal(knots[k + 1], start)),
  );
}

/** Without rows, each column goes to its own minimum. */
function separateOptimum({ lower, upper, cost, curve }: Program): Point {
  const values = Float64Array.from(cost, (linear: number, j: number): number => {
    const own = curve[j];
    if (own) return clamp(0, own.leastAt(0), own.mostAt(0));
    return linear > 0 ? lower[j] : linear < 0 ? upper[j] : 0;
  });
  return { values, duals: new Float64Array(0) };
}
