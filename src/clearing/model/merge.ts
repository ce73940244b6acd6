// Adds curves up into one rising net supply: S(p) = Σ sales at p − Σ purchases at p.
import { CostCurve } from '../../solver/cost-curve.js';
import type { CurveNode } from './model.js';

export interface Merged {
  /** Its marginal cost is price × hours. */
  curve: CostCurve;
  /** Welfare = offsetEur − the curve's cost. */
  offsetEur: number;
}

/** Undefined when the members hold no volume. */
export function mergeCurves(members: CurveNode['members'], hours: number): Merged | undefined {
  const ends = 2 * members.reduce((sum, { curve }) => sum + curve.quantityMw.length, 0);
  const [all, stepMw, slopeMw, knots, startCosts, endCosts] = workspace(6, 2 * ends + 1);
  const prices = distinctPrices(members, all);
  let demandMw = 0;
  let demandEur = 0;
  for (const { curve, firstSegment } of members) {
    const { startPrice, endPrice, quantityMw } = curve;
    const buys = curve.side === 'buy';
    // Prices run one way along a curve, so each is found a short walk from the last.
    let first = buys ? prices.length - 1 : 0;
    for (let k = firstSegment; k < quantityMw.length; k++) {
      const mw = quantityMw[k];
      const low = Math.min(startPrice[k], endPrice[k]);
      const high = Math.max(startPrice[k], endPrice[k]);
      while (prices[first] > low) first--;
      while (prices[first] < low) first++;
      if (low === high) stepMw[first] += mw;
      for (let at = first; prices[at] < high; at++) slopeMw[at] += (mw * (prices[at + 1] - prices[at])) / (high - low);
      if (buys) {
        demandMw += mw;
        demandEur += (mw * hours * (low + high)) / 2;
      }
    }
  }
  knots[0] = -demandMw;
  let count = 0;
  for (let piece = 0; piece < 2 * prices.length; piece++) {
    const at = piece >> 1;
    const sloped = piece & 1;
    const knot = knots[count] + (sloped ? slopeMw : stepMw)[at];
    if (knot === knots[count]) continue;
    startCosts[count] = prices[at] * hours;
    endCosts[count] = prices[at + sloped] * hours;
    knots[++count] = knot;
  }
  if (count === 0) return undefined;
  const curve = new CostCurve(knots.subarray(0, count + 1), startCosts.subarray(0, count), endCosts.subarray(0, count));
  return { curve, offsetEur: demandEur + curve.cost(curve.lower) };
}

let scratch: Float64Array = new Float64Array(0);

/** Arrays of zeros that last until the next call. Allocating them for each node would take longer than merging. */
function workspace(count: number, length: number): Float64Array[] {
  if (scratch.length < count * length) scratch = new Float64Array(2 * count * length);
  else scratch.fill(0, 0, count * length);
  return Array.from({ length: count }, (_, k) => scratch.subarray(k * length, (k + 1) * length));
}

function distinctPrices(members: CurveNode['members'], into: Float64Array): Float64Array {
  let all = 0;
  for (const { curve, firstSegment } of members) {
    const { startPrice, endPrice } = curve;
    for (let k = firstSegment; k < startPrice.length; k++) {
      if (k === firstSegment || startPrice[k] !== endPrice[k - 1]) into[all++] = startPrice[k];
      if (endPrice[k] !== startPrice[k]) into[all++] = endPrice[k];
    }
  }
  into.subarray(0, all).sort();
  let count = 0;
  for (let k = 0; k < all; k++) if (count === 0 || into[k] !== into[count - 1]) into[count++] = into[k];
  return into.subarray(0, count);
}
