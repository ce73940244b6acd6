// The master problem of a domain, as a convex program. It is the welfare program without what the domain has fixed,
// and with weights on the knots of its graph in place of each priced row's curves:
//
//   Σ weight = 1        net supply = Σ weight × mw        Σ weight × low ≤ price ≤ Σ weight × high
//
// Straying from the graph is possible, but costs welfare. `no-loss.ts` adds what the orders demand of these prices.
import { type Box, clamp, type Entry, LAZY, Program, rangeOf } from '../../../solver/program.js';
import { renumbered } from '../../../solver/reservoir.js';
import { ON, scaled, UNDECIDED } from '../../model/model.js';
import { type Domain, holdTakers, type Space } from './domain.js';
import { type Knot, OFF_GRAPH } from './price-graph.js';
import { MARGIN, Steps } from './step-gains.js';

/** Weights sum to this, which keeps their coefficients near the others'. */
export const WHOLE = 1000;

/** The knots of all graphs together, and of one. */
const KNOTS = { all: 2400, least: 30, most: 160 };

export interface PricedRow {
  knots: Knot[];
  firstWeight: number;
  /** The column of the price, and the row in which the weights sum up. */
  price: number;
  convexity: number;
  /** Volumes are measured from this knot's. */
  origin: Knot;
}

/** constant + Σ entries. */
export interface Affine {
  constant: number;
  entries: Entry[];
}

export class Formulation {
  readonly program = new Program();
  /** Welfare ≤ offsetEur − the objective. */
  offsetEur: number;
  readonly priced: PricedRow[];
  /** By column of the welfare program: constant + a column of this one, or the constant alone for −1. */
  readonly columnOf: Int32Array;
  readonly constants: Float64Array;
  /**
   * A step in the money is instead  its MW × its order's switch − a column for what is held back. The row that ties it
   * to the switch then seldom binds, and stays out of the LP. By step, the switch.
   */
  readonly riders = new Map<number, number>();
  /** By divisible unit: a column that is 1 when it is on. */
  readonly switches = new Map<number, number>();

  private readonly placeOfCurve = new Map<number, number>();

  constructor(
    readonly space: Space,
    readonly domain: Domain,
    expectedPrices: Float64Array,
    readonly box: Box = space.boxOf(domain),
  ) {
    const { program, zonePeriods, offsetEur } = space.problem;
    this.offsetEur = offsetEur;

    this.columnOf = new Int32Array(program.columnCount).fill(-1);

    this.constants = new Float64Array(program.columnCount);
    space.pricedRows.forEach((row, place) => {
      holdTakers(zonePeriods[row], domain.windows[place], this.box);
      this.placeOfCurve.set(zonePeriods[row].curve ?? -1, place);
    });
    this.addColumns(expectedPrices);
    this.priced = space.pricedRows.map((row, place) => this.addGraph(row, place, expectedPrices[row]));
    this.addRows();
    this.program.reservoirs.push(
      ...program.reservoirs.flatMap((own) => renumbered(own, this.columnOf, this.constants) ?? []),
    );
    this.addTwinOrder();
    this.addOneWay();
    this.addFollowers();
  }

  /** Entries of the welfare program in this one's columns. */
  image(entries: readonly Entry[]): Affine {
    const sum: Affine = { constant: 0, entries: [] };
    for (const [column, value] of entries) {
      sum.constant += value * this.constants[column];
      const [own, rides] = [this.columnOf[column], this.riders.get(column)];
      if (own >= 0) sum.entries.push([own, rides === undefined ? value : -value]);
      if (rides !== undefined) sum.entries.push([rides, value * this.space.problem.program.upper[column]]);
      const place = own < 0 ? this.placeOfCurve.get(column) : undefined;
      if (place === undefined) continue;
      const { origin } = this.priced[place];
      sum.constant += value * origin.mw;
      sum.entries.push(...this.weighted(place, ({ mw }) => value * (mw - origin.mw)));
    }
    return sum;
  }

  /** The mean of a figure over a priced row's knots. */
  weighted(place: number, figure: (knot: Knot) => number): Entry[] {
    const { knots, firstWeight } = this.priced[place];
    return knots.map((knot, k): Entry => [firstWeight + k, figure(knot) / WHOLE]);
  }

  /** 1 when a unit is on, and 0 when it is off. */
  switchOf(unit: number): Affine {
    const { column, minRatio } = this.space.problem.units[unit];
    const branch = this.domain.selection[unit];
    if (branch !== UNDECIDED) return { constant: Number(branch === ON), entries: [] };
    if (minRatio === 1) return this.image([[column, 1]]);
    let own = this.switches.get(unit);
    if (own === undefined) {
      own = this.program.addColumn({ lower: 0, upper: 1 });
      this.switches.set(unit, own);
      this.require([this.image([[column, -1]]), { constant: 0, entries: [[own, 1]] }], 0);
    }
    return { constant: 0, entries: [[own, 1]] };
  }

  /** Σ parts ≥ least. */
  require(parts: Affine[], least: number): void {
    const constant = parts.reduce((sum, part) => sum + part.constant, 0);
    const entries = parts.flatMap((part) => part.entries);
    if (entries.length > 0 || constant < least - 1e-6) this.program.addRow(entries, least - constant, Infinity, LAZY);
  }

  private addColumns(expectedPrices: Float64Array): void {
    const { program, units } = this.space.problem;
    const sure = this.stepsSurelyAccepted();
    const switchOfStep = new Map<number, number>();
    for (const { column, schedules } of units.filter(({ column }) => this.box.upper[column] > 0)) {
      for (const { rows, mwh, columns } of schedules) {
        const earned = rows.reduce((sum, row) => sum + mwh * expectedPrices[row], 0);
        for (const step of columns) if (program.cost[step] < earned || sure.has(step)) switchOfStep.set(step, column);
      }
    }
    for (let column = 0; column < program.columnCount; column++) {
      if (program.rowOfSlack[column] >= 0 || this.placeOfCurve.has(column)) continue;
      const [lower, upper, cost] = [this.box.lower[column], this.box.upper[column], program.cost[column]];
      const rides = this.columnOf[switchOfStep.get(column) ?? -1] ?? -1;
      if (rides >= 0 && lower < upper) this.addRider(column, rides, sure.has(column));
      else if (lower !== upper && !sure.has(column)) {
        this.columnOf[column] = this.program.addColumn({ lower, upper, cost, curve: program.curve[column] });
      } else {
        this.constants[column] = upper;
        this.offsetEur -= program.costOf(column, upper);
      }
    }
  }

  private addRider(step: number, rides: number, sure: boolean): void {
    const { upper, cost } = this.space.problem.program;
    this.riders.set(step, rides);
    this.program.cost[rides] += cost[step] * upper[step];
    if (sure) return;
    this.columnOf[step] = this.program.addColumn({ lower: 0, upper: upper[step], cost: -cost[step] });
    this.require([this.image([[step, 1]])], 0);
  }

  /** Those in the money throughout their price's window. It shuts those that are out of the money throughout. */
  private stepsSurelyAccepted(): Set<number> {
    const sure = new Set<number>();
    for (const { place, steps, columns } of this.freeSchedules()) {
      const { lowPrice, highPrice } = this.domain.windows[place];
      const [worst, best] = steps.sign > 0 ? [lowPrice, highPrice] : [highPrice, lowPrice];
      steps.prices.forEach((price, k) => {
        if (steps.sign * (worst - price) > MARGIN) sure.add(columns[k]);
        else if (steps.sign * (best - price) < -MARGIN) this.box.upper[columns[k]] = 0;
      });
    }
    return sure;
  }

  /** Those that answer to one price, and to nothing else. */
  private *freeSchedules(): Generator<{ unit: number; place: number; steps: Steps; columns: number[] }> {
    const { problem, pricedUnits, placeOf } = this.space;
    for (const unit of pricedUnits.keys()) {
      const { schedules, gradient, column } = problem.units[unit];
      if (gradient || this.box.upper[column] === 0) continue;
      for (const schedule of schedules) {
        const { rows, columns } = schedule;
        if (rows.length === 1) yield { unit, place: placeOf[rows[0]], steps: new Steps(problem, schedule), columns };
      }
    }
  }

  private addGraph(row: number, place: number, expectedPrice: number): PricedRow {
    const { program } = this;
    const window = this.domain.windows[place];
    const knots = this.space.graphs[place].knots(
      window,
      expectedPrice,
      clamp(KNOTS.all / this.space.pricedRows.length, KNOTS.least, KNOTS.most),
      this.space.jumps[place],
    );
    const regret = ({ mw, costEur }: Knot): number =>
      costEur - expectedPrice * this.space.problem.zonePeriods[row].hours * mw;
    const origin = knots.reduce((best, knot) => (regret(knot) < regret(best) ? knot : best));
    this.offsetEur -= origin.costEur;
    const firstWeight = program.columnCount;
    for (const { costEur } of knots) {
      program.addColumn({ lower: 0, upper: WHOLE, cost: (costEur - origin.costEur) / WHOLE });
    }
    const price = program.addColumn({ lower: window.lowPrice, upper: window.highPrice });
    const convexity = program.rowCount;
    const weights = knots.map((_, k): Entry => [firstWeight + k, 1]);
    program.addRow(weights, WHOLE, WHOLE);
    const beyond = (side: 'low' | 'high'): Entry[] => [
      ...knots.map((knot, k): Entry => [firstWeight + k, (origin.price - knot[side]) / WHOLE]),
      [price, 1],
    ];
    if (knots.every(({ low, high }) => low === high)) program.addRow(beyond('low'), origin.price, origin.price);
    else {
      program.addRow(beyond('low'), origin.price, Infinity);
      program.addRow(beyond('high'), -Infinity, origin.price);
    }
    return { knots, firstWeight, price, convexity, origin };
  }

  private addRows(): void {
    const { program } = this.space.problem;
    for (let row = 0; row < program.rowCount; row++) {
      const slack = program.slack[row];
      const [lower, upper] = [this.box.lower[slack], this.box.upper[slack]];
      const { constant, entries } = this.image(program.entries(row));
      this.constants[slack] = constant;
      // The row of a stable flow has no bounds until a branch gives it some.
      const bounded = program.lower[slack] > -Infinity || program.upper[slack] < Infinity;
      if (bounded && this.alwaysWithin(entries, lower - constant, upper - constant)) continue;
      this.columnOf[slack] = this.program.addRow(entries, lower - constant, upper - constant, program.lazyGroup[row]);
    }
  }

  /** For a row of a few entries, such as one that ties a step to its switch. */
  private alwaysWithin(entries: Entry[], lower: number, upper: number): boolean {
    if (entries.length > 3) return lower === -Infinity && upper === Infinity;
    const sums = new Map<number, number>();
    for (const [column, value] of entries) sums.set(column, (sums.get(column) ?? 0) + value);
    const { lower: least, upper: most } = rangeOf(sums, this.program);
    const leeway = sums.size === 0 ? 1e-6 : 0;
    return least >= lower - leeway && most <= upper + leeway;
  }

  /** The hull of a lossy line's two directions:  forward / its limit + backward / its limit ≤ 1. */
  private addOneWay(): void {
    for (const { kind, branches } of this.space.problem.decisions) {
      if (kind !== 'direction') continue;
      const columns = branches.map(([{ column }]) => column);
      const [first, second] = columns.map((column) => this.box.upper[column]);
      if (columns.some((column) => this.columnOf[column] < 0)) continue;
      const least = Math.min(first, second);
      this.require(
        [
          this.image([
            [columns[0], -least / first],
            [columns[1], -least / second],
          ]),
        ],
        -least,
      );
    }
  }

  /** Identical orders can swap places, so only one order of their ratios and periods is needed. */
  private addTwinOrder(): void {
    const { twins, units } = this.space.problem;
    const rank = (own: number[], sign: number): Affine =>
      this.image(own.map((unit, k): Entry => [units[unit].column, sign * (1 - k / own.length)]));
    for (const alike of twins) {
      for (let k = 1; k < alike.length; k++) this.require([rank(alike[k - 1], 1), rank(alike[k], -1)], 0);
    }
  }

  /** Nothing is held back to raise a price: steps in the money are accepted, and price-takers are served. */
  private addFollowers(): void {
    const { problem, pricedRows } = this.space;
    const mean = (place: number, figure: (knot: Knot) => number): Affine => ({
      constant: 0,
      entries: this.weighted(place, figure),
    });

    for (const { unit, place, steps, columns } of this.freeSchedules()) {
      const { lowPrice, highPrice } = this.domain.windows[place];
      const [leastMw, mostMw] = [lowPrice, highPrice]
        .map((from) => steps.surelyMw({ from, to: from }))
        .sort((a, b) => a - b);
      if (leastMw === mostMw) continue;
      const sold = this.image([...columns.map((column): Entry => [column, 1]), [problem.units[unit].column, -mostMw]]);
      this.require([sold, mean(place, (knot) => mostMw - steps.surelyMw(knot))], 0);
    }
    pricedRows.forEach((row, place) => {
      const { takers, minPrice, maxPrice } = problem.zonePeriods[row];
      for (const { column, sign } of takers) {
        const openMw = this.box.upper[column] - this.box.lower[column];
        const atLimit = ({ from, to }: Knot): boolean => (sign > 0 ? from - minPrice : maxPrice - to) <= 10 * OFF_GRAPH;
        if (openMw === 0) continue;
        this.require(
          [this.image([[column, 1]]), mean(place, (knot) => (atLimit(knot) ? openMw : 0))],
          this.box.upper[column],
        );
      }
    });
  }
}

export function times({ constant, entries }: Affine, factor: number): Affine {
  return { constant: constant * factor, entries: scaled(entries, factor) };
}
