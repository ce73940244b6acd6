// Every column needs finite bounds: for the dual simplex, for the bound on welfare, and for on/off rows.

import type { Market } from '../../market/market.js';
import { CLEARED_RULES } from '../network/rules.js';
import { CLEARED_PRODUCTS } from '../products/products.js';

/** Well above all that orders can trade and the network can force. */
export function reachOf(market: Market): number {
  const byHour = new Float64Array(market.dayMinutes / 60);
  const add = (mtu: number, period: number, mw: number): void => {
    byHour[Math.floor((period * mtu) / 60)] += mw;
  };
  for (const book of market.books) for (const product of CLEARED_PRODUCTS) product.offers(book, add);
  let neededMw = Math.max(...byHour) + 1000;
  for (const rule of CLEARED_RULES) for (const mw of rule.forcedMw?.(market) ?? []) neededMw += mw;
  // Around a loop, a lossy line can carry 1 / loss times what it uses up. A loop through a region is as unbounded.
  let reachMw = 3 * neededMw;
  for (const { loss, envelope } of market.lines) {
    const capacityMw = Math.max(...envelope.maxMw, -Math.min(...envelope.minMw));
    for (const own of typeof loss === 'number' ? [loss] : new Set([...loss.forward, ...loss.backward])) {
      const factor = own > 0 ? 3 / Math.max(own, 1e-3) : market.regions.length > 0 ? 100 : 3;
      reachMw = Math.max(reachMw, Math.min(2 * capacityMw, factor * neededMw));
    }
  }
  return Math.ceil(reachMw);
}
