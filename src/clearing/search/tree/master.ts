// A master problem that stays in HiGHS, and is solved again for any domain within the one that it was drawn up for.
// Its bounds are Lagrangian, so they hold whatever errors the LP's duals have.
import type { Point } from '../../../solver/convex.js';
import type { Solver } from '../../../solver/highs.js';
import { type Box, clamp } from '../../../solver/program.js';
import { OFF, ON, UNDECIDED } from '../../model/model.js';
import { ownersOf } from '../problem.js';
import { type Relaxed, Routes } from '../routes.js';
import { copyDomain, type Domain, type Space } from './domain.js';
import { Formulation, type PricedRow, WHOLE } from './formulation.js';
import { addNoLossRows } from './no-loss.js';
import type { Knot, Window } from './price-graph.js';

/** The work of drawing up a master problem, for each coefficient of the welfare program and of itself. */
const DRAWING_WORK = 0.35;
const SOLVING_WORK = 0.02;

/** A priced row whose price the master has moved off its graph. */
export interface Stray {
  place: number;
  /** What that is worth to the bound, to first order. */
  worthEur: number;
  /** A point of the graph between the knots that it mixes. */
  at: Knot;
}

export class Master {
  readonly domain: Domain;
  readonly routes: Routes;
  private readonly formulation: Formulation;

  private readonly base: Box;
  private readonly size: number;

  /**
   * `near` is a solution of the welfare program, for a domain that is much like this one.
   * `workPerCoefficient` is what the simplex method is expected to take for a node.
   */
  constructor(
    private readonly solver: Solver,
    private readonly space: Space,
    domain: Domain,
    near: Point,
    workPerCoefficient: number,
  ) {
    this.domain = copyDomain(domain);
    const expectedPrices = near.duals.slice();
    space.pricedRows.forEach((row, place) => {
      const { curve } = space.problem.zonePeriods[row];
      if (curve !== undefined)
        expectedPrices[row] = clamp(near.duals[row], ...space.graphs[place].pricesAt(near.values[curve]));
    });
    this.formulation = new Formulation(space, this.domain, expectedPrices);
    addNoLossRows(this.formulation);
    const { program } = this.formulation;
    // HiGHS needs a row.
    program.addRow([], 0, 0);
    solver.charge(DRAWING_WORK * (program.rowValues.length + space.problem.program.rowValues.length));
    this.base = program.box();
    this.size = this.freeColumns(this.base);
    const simplexWork = workPerCoefficient * program.rowValues.length;
    const zonePeriods = space.problem.zonePeriods.length;
    this.routes = new Routes(solver, this.formulation, {
      box: this.base,
      guess: this.startAt(near),
      zonePeriods,
      simplexWork,
    });
  }

  /** Undefined when the domain has no solution. The bound is as rough as `boundEur`, a known one, and the cutoff allow. */
  solve(domain: Domain, boundEur: number, cutoffEur: number): Relaxed | undefined {
    const box = this.boxOf(domain);
    this.solver.charge(SOLVING_WORK * this.formulation.program.rowValues.length);
    return box && this.routes.solve(box, boundEur - cutoffEur, cutoffEur);
  }

  get workPerCoefficient(): number {
    return this.routes.outlook.simplexWork / (this.formulation.program.rowValues.length + 1);
  }

  /** The share of its columns that `domain` leaves free. */
  shareFree(domain: Domain): number {
    const box = this.boxOf(domain);
    return box ? this.freeColumns(box) / Math.max(this.size, 1) : 0;
  }

  /** The solution in the welfare program's columns and rows. */
  pointOf({ values: own, dual }: Relaxed): Point {
    const { columnOf, riders, constants, priced, program } = this.formulation;
    const { problem, pricedRows } = this.space;
    const values = constants.map((constant, column) => constant + (columnOf[column] < 0 ? 0 : own[columnOf[column]]));
    for (const [step, rides] of riders) values[step] = problem.program.upper[step] * own[rides] - values[step];
    pricedRows.forEach((row, place) => {
      const { curve } = problem.zonePeriods[row];
      if (curve !== undefined) values[curve] = meanMw(priced[place], own);
    });
    const duals = Float64Array.from(problem.program.slack, (slack) =>
      columnOf[slack] < 0 ? 0 : dual.duals[program.rowOfSlack[columnOf[slack]]],
    );
    return { values, duals };
  }

  /** Reduced-cost fixing: takes out of `domain` whatever would cost more than `budgetEur`. False if that is all. */
  narrow(domain: Domain, { dual, box }: Relaxed, budgetEur: number): boolean {
    const { columnOf, program, priced } = this.formulation;
    const { units } = this.space.problem;
    const reducedCost = (column: number): number => program.cost[column] - dual.earnings[column];
    for (let unit = 0; unit < units.length; unit++) {
      const column = columnOf[units[unit].column];
      if (domain.selection[unit] !== UNDECIDED || column < 0) continue;
      if (reducedCost(column) * units[unit].minRatio > budgetEur) domain.selection[unit] = OFF;
      else if (-reducedCost(column) > budgetEur) domain.selection[unit] = ON;
    }
    return priced.every(({ knots, firstWeight }, place) => {
      const costs = knots.map((_, k) =>
        box.upper[firstWeight + k] > 0 ? WHOLE * reducedCost(firstWeight + k) : Infinity,
      );
      const [first, last] = [
        costs.findIndex((own) => own <= budgetEur),
        costs.findLastIndex((own) => own <= budgetEur),
      ];
      if (first < 0) return false;
      // Between two knots, the reduced cost is at least the mix of theirs.
      const end = (inner: number, outer: number): Knot => {
        if (!(costs[outer] < Infinity)) return knots[inner];
        const share = (budgetEur - costs[inner]) / (costs[outer] - costs[inner]);
        const mw = knots[inner].mw + Math.min(1, share + 1e-6) * (knots[outer].mw - knots[inner].mw);
        return { ...knots[outer], mw };
      };
      const [low, high] = [end(first, first - 1), end(last, last + 1)];
      return this.space.narrow(domain, place, {
        lowMw: low.mw,
        highMw: high.mw,
        lowPrice: low.price,
        highPrice: high.price,
      });
    });
  }

  strays({ values, dual }: Relaxed): Stray[] {
    return this.formulation.priced.flatMap((priced, place): Stray[] => {
      const { knots, firstWeight, convexity } = priced;
      const used = [...knots.keys()].filter((k) => values[firstWeight + k] > 1e-6);
      const [first, last] = [used[0], used[used.length - 1]];
      if (!(last - first > 1)) return [];
      const mw = meanMw(priced, values);
      const [least, most] = this.space.graphs[place].pricesAt(mw);
      const price = knots.reduce((sum, knot, k) => sum + (knot.price * values[firstWeight + k]) / WHOLE, 0);
      const exact = knots.every(({ low, high }) => low === high);
      const lever = Math.abs(dual.duals[convexity + 1]) + (exact ? 0 : Math.abs(dual.duals[convexity + 2]));
      let at = first + 1;
      while (at < last - 1 && knots[at].mw < mw) at++;
      return [{ place, worthEur: lever * Math.max(price - most, least - price, 0), at: knots[at] }];
    });
  }

  dispose(): void {
    this.routes.dispose();
  }

  private freeColumns({ lower, upper }: Box): number {
    const { rowOfSlack } = this.formulation.program;
    let count = 0;
    for (let j = 0; j < lower.length; j++) if (lower[j] < upper[j] && rowOfSlack[j] < 0) count++;
    return count;
  }

  private startAt(near: Point): Point {
    const { columnOf, riders, program, priced } = this.formulation;
    const { problem } = this.space;
    const owners = ownersOf(problem);
    const start = { values: new Float64Array(program.columnCount), duals: new Float64Array(program.rowCount) };
    columnOf.forEach((own, column) => {
      if (own >= 0 && !riders.has(column)) start.values[own] = near.values[column];
    });
    problem.program.slack.forEach((slack, row) => {
      const ofOrders =
        row >= problem.zonePeriods.length && owners[problem.program.rowColumns[problem.program.rowStarts[row]]] >= 0;
      if (columnOf[slack] >= 0 && !ofOrders) start.duals[program.rowOfSlack[columnOf[slack]]] = near.duals[row];
    });
    for (const { knots, firstWeight, origin } of priced) start.values[firstWeight + knots.indexOf(origin)] = WHOLE;
    return start;
  }

  /** Undefined when the domain asks for another value of something that is fixed here. */
  private boxOf({ selection, windows }: Domain): Box | undefined {
    const { columnOf, constants, switches, priced } = this.formulation;
    const { decisions, program } = this.space.problem;
    const box = { lower: this.base.lower.slice(), upper: this.base.upper.slice() };
    for (let index = 0; index < selection.length; index++) {
      if (selection[index] === this.domain.selection[index]) continue;
      const bounds = decisions[index].branches[selection[index]];
      for (const { column, lower, upper } of bounds) {
        const own = columnOf[column];
        const fixed = own < 0 && program.rowOfSlack[column] < 0;
        if (fixed && (constants[column] < lower - 1e-6 || constants[column] > upper + 1e-6)) return undefined;
        if (own < 0) continue;
        box.lower[own] = lower - constants[column];
        box.upper[own] = upper - constants[column];
      }
      const own = switches.get(index);
      if (own !== undefined) box.lower[own] = box.upper[own] = Number(selection[index] === ON);
    }
    priced.forEach(({ knots, firstWeight, price }, place) => {
      const window = windows[place];
      if (window === this.domain.windows[place]) return;
      box.lower[price] = window.lowPrice;
      box.upper[price] = window.highPrice;
      const [first, last] = spanOf(knots, window);
      box.upper.fill(0, firstWeight, firstWeight + first).fill(0, firstWeight + last + 1, firstWeight + knots.length);
    });
    return box;
  }
}

function meanMw({ knots, firstWeight, origin }: PricedRow, values: Float64Array): number {
  return knots.reduce((sum, { mw }, k) => sum + ((mw - origin.mw) * values[firstWeight + k]) / WHOLE, origin.mw);
}

/** The last knot at or before a window's start, and the first at or after its end. */
function spanOf(knots: Knot[], { lowMw, highMw, lowPrice, highPrice }: Window): [number, number] {
  const first = Math.max(
    knots.findLastIndex(({ mw, price }) => mw <= lowMw && price <= lowPrice),
    0,
  );
  const last = knots.findIndex(({ mw, price }, k) => k >= first && mw >= highMw && price >= highPrice);
  return [first, last < 0 ? knots.length - 1 : last];
}
