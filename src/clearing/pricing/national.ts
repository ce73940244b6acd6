// What a national price π demands of the zones' published prices p, with the volumes Q settled:
//
//   dearest bid left out ≤ π ≤ cheapest bid served        π = Σ p × Q / Σ Q        p = maximum where bids go short

import { AT_BOUND } from '../../solver/convex.js';
import type { Lexicographic } from '../../solver/lexicographic.js';
import { type Box, clamp, type Entry, type Program } from '../../solver/program.js';
import { type AuctionModel, type NationalHour, scaled } from '../model/model.js';
import { PRICE_NOISE } from './dual-face.js';
import { addSoftRow, minimiseShortfalls, type Pricing, type SoftRow } from './no-loss.js';

/** Beside the squares, it makes an imbalance that can be 0 exactly that. */
const LINEAR_WEIGHT = 1e-3;

/** What an hour's volumes leave open for π. */
export interface Standing {
  servedMw: number;
  low: number;
  high: number;
  /** By balance row: its weight in the price paid. With nothing served, in what the first bid would pay. */
  weights: Entry[];
  /** The balance rows that get less than the merit order calls for, each with its maximum price. */
  short: [row: number, maxPrice: number][];
}

export function standingOf(model: AuctionModel, hour: NationalHour, values: Float64Array, box: Box): Standing {
  const { demands, ranks } = hour;
  const served = demands.map(({ column }) => values[column]);
  const isShort = demands.map(({ column }, k) => box.upper[column] > served[k] + AT_BOUND);
  const next = ranks.find(({ beforeMw, mw }) =>
    mw.some((own, k) => own > 0 && !isShort[k] && beforeMw[k] + own > served[k] + AT_BOUND),
  );
  const last = ranks.findLast(({ beforeMw, mw }) => mw.some((own, k) => own > 0 && beforeMw[k] < served[k] - AT_BOUND));
  const sizes = last ? served : demands.map((_, k) => (isShort[k] ? 0 : (next?.mw[k] ?? 0)));
  const totalMw = sizes.reduce((sum, mw) => sum + mw, 0);
  return {
    servedMw: last ? totalMw : 0,
    low: next?.price ?? -Infinity,
    high: last?.price ?? Infinity,
    weights: demands.flatMap(({ row }, k): Entry[] => (sizes[k] > 0 ? [[row, sizes[k] / totalMw]] : [])),
    short: demands
      .filter((_, k) => isShort[k])
      .map(({ row, zone }): Standing['short'][number] => [row, model.market.zones[zone].maxPrice]),
  };
}

export function meanPaid({ weights }: Standing, published: ArrayLike<number>): number {
  return weights.reduce((sum, [row, weight]) => sum + weight * published[row], 0);
}

/** In EUR/MWh: the nearest π that the bids allow, less the mean of the zones' prices. */
export function excessOf(standing: Standing, published: Float64Array): number {
  const paid = meanPaid(standing, published);
  return standing.weights.length === 0 ? 0 : clamp(paid, standing.low, standing.high) - paid;
}

/** Whether the prices leave an imbalance of at most `limitEur`, and are at the maximum where bids go short. */
export function isBalanced(standing: Standing, published: Float64Array, limitEur: number): boolean {
  const excess = Math.abs(excessOf(standing, published));
  const within = excess <= PRICE_NOISE / 20 || (standing.servedMw > 0 && excess * standing.servedMw <= limitEur);
  return within && standing.short.every(([row, maxPrice]) => published[row] >= maxPrice - PRICE_NOISE);
}

export type NationalRows = Record<'atMaximum' | 'balances', SoftRow[]>;

/** Σ entries ≥ least, at the published prices. */
function atLeast(program: Program, { held }: Pricing, entries: Entry[], least: number): SoftRow[] {
  if (least === -Infinity) return [];
  const known = entries.reduce((sum, [row, weight]) => sum + weight * (held.get(row) ?? 0), 0);
  const open = entries.filter(([row]) => !held.has(row));
  return [addSoftRow(program, open, least - known)];
}

export function addNationalRows(model: AuctionModel, program: Program, pricing: Pricing): NationalRows {
  const [atMaximum, balances]: SoftRow[][] = [[], []];
  for (const hour of model.national) {
    const { low, high, weights, short } = standingOf(model, hour, pricing.values, pricing.box);
    for (const [row, maxPrice] of short) atMaximum.push(...atLeast(program, pricing, [[row, 1]], maxPrice));
    balances.push(...atLeast(program, pricing, weights, low), ...atLeast(program, pricing, scaled(weights, -1), -high));
  }
  return { atMaximum, balances };
}

/** Only a wish: that with nothing served, no bid lies above π. */
export function addPlainMeans(model: AuctionModel, program: Program, pricing: Pricing): SoftRow[] {
  return model.national.flatMap((hour) => {
    const { servedMw, low } = standingOf(model, hour, pricing.values, pricing.box);
    const { zones } = hour.national;
    const plain = zones.map((zone): Entry => [model.firstBalanceRow[zone] + hour.period, 1 / zones.length]);
    return servedMw > 0 ? [] : atLeast(program, pricing, plain, low);
  });
}

/** By squares, so that where hours stand in each other's way, each shows which way its volume should move. */
export function minimiseImbalances(stages: Lexicographic, { atMaximum, balances }: NationalRows): void {
  minimiseShortfalls(stages, atMaximum);
  const most = balances.reduce((sum, { shortfall }) => sum + stages.values[shortfall], 0);
  for (const { shortfall } of balances) stages.box.upper[shortfall] = most;
  stages.minimise(balances.map(({ shortfall }) => ({ column: shortfall, linear: LINEAR_WEIGHT, quadratic: 1 })));
}
