// A master problem as a MILP: whole-number columns for its decisions, rows for the cuts, and for each curve that is
// left, straight pieces that nowhere overstate its cost. Duals are shifted out of the costs, which keeps them small.
import type { Point } from '../../../solver/convex.js';
import type { CostCurve } from '../../../solver/cost-curve.js';
import { type Bound, type Entry, Program, rangeOf } from '../../../solver/program.js';
import { ON, type Selection, scaled, UNDECIDED } from '../../model/model.js';
import type { Cut } from '../cuts.js';
import { type Affine, type Formulation, times } from './formulation.js';
import { PriceGraph } from './price-graph.js';

const MOST_PIECES = 40;

export interface Knowledge {
  cuts: Cut[];
  /** The directions that have mattered so far. Leaving the others open only relaxes the problem. */
  directions: number[];
}

export class IntegerProgram {
  readonly program = new Program();
  readonly integers: number[] = [];
  /** Welfare ≤ offsetEur − the objective. */
  offsetEur: number;
  /** By decision, then branch: 1 when it is taken, and otherwise 0. */
  private readonly literals = new Map<number, Affine[]>();

  /** Adds to `formulation`. Curves are exact at the prices of `near`. */
  constructor(
    private readonly formulation: Formulation,
    near: Point,
    { cuts, directions }: Knowledge,
  ) {
    const { decisions } = formulation.space.problem;
    const chosen = new Set(directions);
    decisions.forEach(({ kind, branches }, index) => {
      if (formulation.domain.selection[index] !== UNDECIDED) return;
      if (kind === 'order') this.addOrder(index);
      else if (kind === 'stable-flow') this.addStableFlow(index, branches);
      else if (chosen.has(index)) this.addDirection(index, branches);
    });
    for (const cut of cuts)
      formulation.require(
        cut.map(([index, branch]) => not(this.literal(index, branch))),
        1,
      );
    this.offsetEur = formulation.offsetEur;
    this.linearise(near);
  }

  selectionOf(values: Float64Array): Selection {
    const selection = this.formulation.domain.selection.slice();
    for (const [index, literals] of this.literals) {
      const truths = literals.map(({ constant, entries }) =>
        entries.reduce((sum, [column, value]) => sum + value * values[column], constant),
      );
      selection[index] = truths.indexOf(Math.max(...truths));
    }
    return selection;
  }

  private literal(index: number, branch: number): Affine {
    const constant = Number(this.formulation.domain.selection[index] === branch);
    return this.literals.get(index)?.[branch] ?? { constant, entries: [] };
  }

  private binary(): Affine {
    const column = this.formulation.program.addColumn({ lower: 0, upper: 1 });
    this.integers.push(column);
    return { constant: 0, entries: [[column, 1]] };
  }

  private addOrder(unit: number): void {
    const { formulation } = this;
    const { column, minRatio } = formulation.space.problem.units[unit];
    const on = formulation.switchOf(unit);
    this.integers.push(...on.entries.map(([own]) => own));
    if (minRatio < 1) formulation.require([formulation.image([[column, 1]]), times(on, -minRatio)], 0);
    this.literals.set(
      unit,
      [0, 1].map((branch) => (branch === ON ? on : not(on))),
    );
  }

  private addDirection(index: number, branches: Bound[][]): void {
    const { formulation } = this;
    const forward = this.binary();
    const literals = [forward, not(forward)];
    this.literals.set(index, literals);
    branches.forEach(([{ column }], branch) => {
      const mostMw = formulation.box.upper[column];
      formulation.require([formulation.image([[column, -1]]), times(not(literals[branch]), mostMw)], 0);
    });
  }

  private addStableFlow(index: number, [[idle], [up], [down]]: Bound[][]): void {
    const { formulation } = this;
    const { program } = formulation.space.problem;
    const entries = program.entries(program.rowOfSlack[idle.column]);
    const { lower: leastMw, upper: mostMw } = rangeOf(entries, formulation.box);
    const [rising, falling] = [this.binary(), this.binary()];
    const resting: Affine = { constant: 1, entries: scaled([...rising.entries, ...falling.entries], -1) };
    const flow = formulation.image(entries);
    formulation.require([resting], 0);
    formulation.require([flow, times(resting, -idle.lower), times(rising, -up.lower), times(falling, -leastMw)], 0);
    formulation.require(
      [times(flow, -1), times(resting, idle.lower), times(rising, mostMw), times(falling, down.upper)],
      0,
    );
    this.literals.set(index, [resting, rising, falling]);
  }

  /** The formulation's columns keep their numbers. */
  private linearise(near: Point): void {
    const { program, formulation } = this;
    const source = formulation.program;
    const { zonePeriods, program: welfare } = formulation.space.problem;
    const duals = new Float64Array(source.rowCount);
    for (const row of zonePeriods.keys()) {
      const slack = formulation.columnOf[welfare.slack[row]];
      if (slack < 0) continue;
      duals[source.rowOfSlack[slack]] = near.duals[row];
      this.offsetEur -= near.duals[row] * source.lower[slack];
    }
    const earnings = source.earnings(duals);
    for (let column = 0; column < source.columnCount; column++) {
      const [lower, upper] = source.rowOfSlack[column] < 0 ? [source.lower[column], source.upper[column]] : [0, 0];
      program.addColumn({ lower, upper, cost: source.curve[column] ? 0 : source.cost[column] - earnings[column] });
    }
    source.curve.forEach((curve, column) => {
      if (curve) this.addPieces(column, curve, earnings[column]);
    });
    source.slack.forEach((slack, row) => {
      const [lower, upper] = [source.lower[slack], source.upper[slack]];
      if (lower > -Infinity || upper < Infinity) program.addRow(source.entries(row), lower, upper);
    });
    // A MILP needs a row.
    program.addRow([], 0, 0);
  }

  /** Where pieces are not in rising order of cost, taking them out of order only understates it further. */
  private addPieces(column: number, curve: CostCurve, earned: number): void {
    const { program } = this;
    const graph = new PriceGraph(curve, {
      hours: 1,
      minPrice: curve.starts[0],
      maxPrice: curve.ends[curve.segments - 1],
    });
    const window = graph.within({ ...graph.whole, lowMw: program.lower[column], highMw: program.upper[column] });
    const knots = graph.knots(window ?? graph.whole, earned, MOST_PIECES);
    const entries: Entry[] = [[column, 1]];
    let last = {
      mw: knots[0].mw,
      costEur: Math.min(...knots.filter(({ mw }) => mw === knots[0].mw).map((own) => own.costEur)),
    };
    this.offsetEur -= last.costEur - earned * last.mw;
    for (const { mw } of knots) {
      if (mw <= last.mw) continue;
      const costEur = Math.min(...knots.filter((own) => own.mw === mw).map((own) => own.costEur));
      const cost = (costEur - last.costEur) / (mw - last.mw) - earned;
      entries.push([program.addColumn({ lower: 0, upper: mw - last.mw, cost }), -1]);
      last = { mw, costEur };
    }
    program.addRow(entries, knots[0].mw, knots[0].mw);
  }
}

function not({ constant, entries }: Affine): Affine {
  return { constant: 1 - constant, entries: scaled(entries, -1) };
}
