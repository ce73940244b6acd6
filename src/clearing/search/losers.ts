// Which accepted orders lose money: as the LP's own duals suggest, or as pricing has proven.
import type { Point } from '../../solver/convex.js';
import { clamp } from '../../solver/program.js';
import { energyEntries } from '../model/balance.js';
import { type AuctionModel, ON, type Selection, type Unit } from '../model/model.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import { priceIntervals, priceLimits } from '../pricing/intervals.js';
import type { Loss } from '../pricing/prices.js';
import { askedEur, columnsOf, energyMwh, surplusEur } from '../pricing/surplus.js';

/** In EUR for a MW of a step. Within this of its price, welfare may leave the step's volume open. */
const AT_THE_MONEY = 1e-4;

/** The accepted units that lose at the point's duals, even with all that their descendants gain. The worst first. */
export function losersAt(model: AuctionModel, { values, duals }: Point, selection: Selection): number[] {
  const { lower, upper } = priceLimits(model);
  const prices = lower.map((least, row) => clamp(duals[row], least, upper[row]));
  const surplus = model.units.map((unit, index) =>
    selection[index] === ON ? surplusEur(model, unit, values, prices) : 0,
  );
  const perMwh = (index: number): number => surplus[index] / Math.max(volumeMwh(model, model.units[index], values), 1);
  return [...surplus.keys()]
    .filter((index) => surplus[index] < 0 && losesWithDescendants(model, index, values, (unit) => surplus[unit]))
    .map((index) => ({ index, perMwh: perMwh(index) }))
    .sort((a, b) => a.perMwh - b.perMwh)
    .map(({ index }) => index);
}

/** Those of `losers` that gain less than `leastEur` even at the best prices that their zones' curves leave open. */
export function certainLosers(
  model: AuctionModel,
  { values, duals }: Point,
  losers: readonly number[],
  leastEur: number = 0,
): number[] {
  if (losers.length === 0) return [];
  const { low, high } = priceIntervals(model, values);
  const earnings = model.program.earnings(duals);
  const bestSurplusEur = (index: number): number => {
    const unit = model.units[index];
    let sum = 0;
    for (const column of columnsOf(unit)) {
      let marginEur = -askedEur(model, unit, column);
      for (const [row, mwh] of energyEntries(model, column)) {
        marginEur += Math.max(mwh * low[row], mwh * high[row], mwh * duals[row]);
      }
      const open = column !== unit.column && Math.abs(earnings[column] - model.program.cost[column]) <= AT_THE_MONEY;
      sum += open ? Math.max(marginEur, 0) * model.program.upper[column] : marginEur * values[column];
    }
    return sum;
  };
  return losers.filter((index) =>
    losesWithDescendants(model, index, values, (unit) => bestSurplusEur(unit) - (unit === index ? leastEur : 0)),
  );
}

/** The worst first. A shortfall may be booked on a child that is paying for its parent, so it is traced upward. */
export function blame(model: AuctionModel, losses: Loss[], values: Float64Array, published: Float64Array): number[] {
  const blamed = new Set<number>();
  for (const { unit } of losses.toSorted((a, b) => b.lossEur - a.lossEur)) {
    const line = new Set([unit]);
    for (const index of line) {
      if (surplusEur(model, model.units[index], values, published) < 0) blamed.add(index);
      else for (const parent of model.units[index].parents) line.add(parent);
    }
  }
  return [...blamed];
}

function losesWithDescendants(
  model: AuctionModel,
  index: number,
  values: Float64Array,
  surplusOf: (unit: number) => number,
): boolean {
  const line = new Set([index]);
  let sum = 0;
  for (const unit of line) {
    sum += surplusOf(unit);
    for (const child of model.units[unit].children) line.add(child);
  }
  return sum < -0.001 - PRICE_NOISE * volumeMwh(model, model.units[index], values);
}

function volumeMwh(model: AuctionModel, unit: Unit, values: Float64Array): number {
  let sum = 0;
  for (const column of columnsOf(unit)) sum += values[column] * energyMwh(model, column);
  return sum;
}
