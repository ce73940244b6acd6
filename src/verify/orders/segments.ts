// Arithmetic on a curve's own segments.
import type { Curve, Zone } from '../../market/market.js';
import { signOf } from '../core/inspection.js';
import { PRICE } from '../tolerances.js';

/** The least and the most that the curve may have accepted at a price, give or take the price tolerance. */
export function acceptableMw(curve: Curve, price: number): { least: number; most: number } {
  const sign = signOf(curve);
  return { least: inTheMoneyMw(curve, price - sign * PRICE), most: inTheMoneyMw(curve, price + sign * PRICE) };
}

function inTheMoneyMw(curve: Curve, price: number): number {
  const { startPrice, endPrice, quantityMw } = curve;
  const sign = signOf(curve);
  let mw = 0;
  for (let k = 0; k < quantityMw.length && sign * (price - startPrice[k]) > 0; k++) {
    const whole = sign * (price - endPrice[k]) >= 0;
    mw += whole ? quantityMw[k] : (quantityMw[k] * (price - startPrice[k])) / (endPrice[k] - startPrice[k]);
  }
  return mw;
}

/** The area under the curve up to `mw`. */
export function bidEurPerHour({ startPrice, endPrice, quantityMw }: Curve, mw: number): number {
  let area = 0;
  let left = mw;
  for (let k = 0; k < quantityMw.length && left > 0; k++) {
    const taken = Math.min(left, quantityMw[k]);
    area += taken * (startPrice[k] + ((endPrice[k] - startPrice[k]) * taken) / (2 * quantityMw[k]));
    left -= taken;
  }
  return area;
}

/** What the curve buys at the zone's maximum price or sells at its minimum, at the zone's MTU. */
export function priceTakingMw(curve: Curve, zone: Zone): number {
  const limit = curve.side === 'buy' ? zone.maxPrice : zone.minPrice;
  let mw = 0;
  for (let k = 0; curve.mtu === zone.mtu && curve.endPrice[k] === limit; k++) mw += curve.quantityMw[k];
  return mw;
}
