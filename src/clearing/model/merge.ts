// Adds curves up into one rising net supply: S(p) = Σ sales at p − Σ purchases at p.
import { CostCurve, searchSorted } from '../../solver/cost-curve.js';
import type { CurveNode } from './model.js';

export interface Merged {
  /** Its marginal cost is price × hours. */
  curve: CostCurve;
  /** Welfare = offsetEur − the curve's cost. */
  offsetEur: number;
}

/** Undefined when the members hold no volume. */
export function mergeCurves(members: CurveNode['members'], hours: number): Merged | undefined {
  const prices = distinctPrices(members);
  const stepMw = new Float64Array(prices.length);
  const slopeMw = new Float64Array(prices.length);
  let demandMw = 0;
  let demandEur = 0;
  for (const { curve, firstSegment } of members) {
    for (let k = firstSegment; k < curve.quantityMw.length; k++) {
      const mw = curve.quantityMw[k];
      const low = Math.min(curve.startPrice[k], curve.endPrice[k]);
      const high = Math.max(curve.startPrice[k], curve.endPrice[k]);
      let at = searchSorted(prices, low, false);
      if (low === high) stepMw[at] += mw;
      for (; prices[at] < high; at++) slopeMw[at] += (mw * (prices[at + 1] - prices[at])) / (high - low);
      if (curve.side === 'buy') {
        demandMw += mw;
        demandEur += (mw * hours * (low + high)) / 2;
      }
    }
  }
  const knots = [-demandMw];
  const starts: number[] = [];
  const ends: number[] = [];
  const append = (mw: number, start: number, end: number): void => {
    const last = knots[knots.length - 1];
    if (last + mw === last) return;
    knots.push(last + mw);
    starts.push(start * hours);
    ends.push(end * hours);
  };
  for (let at = 0; at < prices.length; at++) {
    append(stepMw[at], prices[at], prices[at]);
    append(slopeMw[at], prices[at], prices[at + 1]);
  }
  if (starts.length === 0) return undefined;
  const curve = new CostCurve(knots, starts, ends);
  return { curve, offsetEur: demandEur + curve.cost(curve.lower) };
}

function distinctPrices(members: CurveNode['members']): Float64Array {
  const all: number[] = [];
  for (const { curve, firstSegment } of members) {
    for (let k = firstSegment; k < curve.quantityMw.length; k++) {
      all.push(curve.startPrice[k]);
      if (curve.endPrice[k] !== curve.startPrice[k]) all.push(curve.endPrice[k]);
    }
  }
  const sorted = Float64Array.from(all).sort();
  let count = 0;
  for (const price of sorted) if (count === 0 || price !== sorted[count - 1]) sorted[count++] = price;
  return sorted.subarray(0, count);
}
