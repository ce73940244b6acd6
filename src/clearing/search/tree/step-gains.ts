// What a complex order's steps can add, at most, to its own condition, as a sum of one term for each price.
//
//   scalable:  Σ steps' MWh × max(0, price − step's price)
//   classic:   (price − variable term) × the MWh that it sells at that price
//
// Gradients keep a classic order from following each price. But its best schedule never lies below another that meets
// them and holds only steps in the money, since raising it to that one would gain. So for any such `base`,
//
//   volume(t) ≥ base(t) − Σ_s max(0, base(t) − volume in the money(s) − gradient × |t − s|)
//
// All of it is worded for a seller; for a buyer the MWh are negative.
import type { Problem, Schedule, Terms } from '../problem.js';
import type { Knot } from './price-graph.js';

export type Prices = Pick<Knot, 'low' | 'high' | 'from' | 'to'>;

export interface StepGain {
  row: number;
  /** Convex in the price between `from` and `to`, so a mix of knots bounds it. */
  mostEur(prices: Prices): number;
}

export class Steps {
  readonly totalMw: number;
  readonly sign: number;
  readonly prices: number[];
  readonly sizesMw: number[];

  constructor({ program }: Problem, { rows, mwh, columns }: Schedule) {
    this.sign = Math.sign(mwh);
    this.prices = columns.map((column) => program.cost[column] / (mwh * rows.length));
    this.sizesMw = columns.map((column) => program.upper[column]);
    this.totalMw = this.sizesMw.reduce((sum, mw) => sum + mw, 0);
  }

  /** What is in the money at every price from `from` to `to`. */
  surelyMw({ from, to }: Pick<Prices, 'from' | 'to'>): number {
    return this.beyond(this.sign > 0 ? from : to, MARGIN);
  }

  /** What is in or at the money at some of them. */
  possiblyMw({ from, to }: Pick<Prices, 'from' | 'to'>): number {
    return this.beyond(this.sign > 0 ? to : from, -MARGIN);
  }

  surplusAt(price: number): number {
    return this.prices.reduce((sum, own, k) => sum + this.sizesMw[k] * Math.max(0, this.sign * (price - own)), 0);
  }

  private beyond(price: number, margin: number): number {
    let mw = 0;
    for (let k = 0; k < this.prices.length && this.sign * (price - this.prices[k]) > margin; k++) mw += this.sizesMw[k];
    return mw;
  }
}

/** In EUR/MWh: a step this near the price counts as at it. */
export const MARGIN = 1e-4;
const MOST_JUMPS = 2;

/** `rootPrices` only choose the base and the losses that count; any gives a valid bound. */
export function stepGainsOf(problem: Problem, unit: Terms, rootPrices: Float64Array): StepGain[] {
  const { variableTerm, gradient, schedules } = unit;
  const ownMtu = schedules.every(({ rows }) => rows.length === 1);
  if (variableTerm !== undefined && gradient && ownMtu) return gradedGains(problem, unit, variableTerm, rootPrices);
  return schedules.flatMap((schedule) => {
    const steps = new Steps(problem, schedule);
    const mostEur = (prices: Prices): number => {
      if (variableTerm === undefined) return Math.abs(schedule.mwh) * steps.surplusAt(bestOf(steps, prices));
      const margin = schedule.mwh * (bestOf(steps, prices) - variableTerm);
      if (!ownMtu) return Math.max(0, margin * steps.totalMw);
      return margin * (margin < 0 ? steps.surelyMw(prices) : steps.possiblyMw(prices));
    };
    return schedule.rows.map((row) => ({ row, mostEur }));
  });
}

/** By row: where classic orders' gains jump most, since a step far from the variable term comes into the money. */
export function jumpsOf(problem: Problem): Map<number, number[]> {
  const heights = new Map<number, Map<number, number>>();
  for (const { variableTerm, schedules } of problem.units) {
    if (variableTerm === undefined) continue;
    for (const schedule of schedules.filter(({ rows }) => rows.length === 1)) {
      const { prices, sizesMw } = new Steps(problem, schedule);
      const own = heights.get(schedule.rows[0]) ?? new Map<number, number>();
      heights.set(schedule.rows[0], own);
      for (const [k, price] of prices.entries())
        own.set(price, (own.get(price) ?? 0) + sizesMw[k] * Math.abs(price - variableTerm));
    }
  }
  const highest = (own: Map<number, number>): number[] =>
    [...own]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_JUMPS)
      .map(([price]) => price);
  return new Map([...heights].map(([row, own]) => [row, highest(own)]));
}

function bestOf({ sign }: Steps, { low, high }: Prices): number {
  return sign > 0 ? high : low;
}

function gradedGains(problem: Problem, unit: Terms, variableTerm: number, rootPrices: Float64Array): StepGain[] {
  const { mw: gradientMw = 0, firstRow = 0, periods = 0 } = unit.gradient ?? {};
  const firmMw = new Float64Array(periods);
  unit.rows.forEach((row, k) => {
    firmMw[row - firstRow] = Math.abs(unit.mwh[k]) / problem.zonePeriods[row].hours;
  });
  const cheapMw = firmMw.slice();
  const all = unit.schedules.map((schedule) => {
    const [steps, row] = [new Steps(problem, schedule), schedule.rows[0]];
    const [from, to] = [Math.min(rootPrices[row], variableTerm), Math.max(rootPrices[row], variableTerm)];
    cheapMw[row - firstRow] += steps.surelyMw({ from, to });
    return { steps, row, mwh: schedule.mwh, period: row - firstRow };
  });
  const baseMw = cheapMw.map((_, t) => Math.min(...cheapMw.map((mw, s) => mw + gradientMw * Math.abs(t - s))));
  // A MW's loss counts only up to what it is at the root's price, so that this is all that sparing it can save.
  const lossEur = new Float64Array(periods);
  for (const { row, mwh, period } of all) lossEur[period] = Math.max(0, mwh * (variableTerm - rootPrices[row]));
  return all.map(({ steps, row, mwh, period }) => {
    const mostEur = (prices: Prices): number => {
      const margin = Math.max(mwh * (bestOf(steps, prices) - variableTerm), -lossEur[period]);
      const willingMw = firmMw[period] + steps.surelyMw(prices);
      let sparedEur = 0;
      for (let t = 0; t < periods && willingMw < baseMw[period]; t++) {
        sparedEur += lossEur[t] * Math.max(0, baseMw[t] - willingMw - gradientMw * Math.abs(t - period));
      }
      const soldMw = margin < 0 ? Math.max(0, baseMw[period] - firmMw[period]) : steps.totalMw;
      return margin * soldMw + sparedEur;
    };
    return { row, mostEur };
  });
}
