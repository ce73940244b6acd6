// Every column needs finite bounds: for the dual simplex, for the bound on welfare, and for on/off rows.
import type { Envelope, Market } from '../../market/market.js';

/** Well above all that orders can trade and the network can force. */
export function reachOf(market: Market): number {
  const byHour = new Float64Array(market.dayMinutes / 60);
  const add = (mtu: number, period: number, mw: number): void => {
    byHour[Math.floor((period * mtu) / 60)] += mw;
  };
  for (const book of market.books) {
    for (const { mtu, period, quantityMw } of book.curves) for (const mw of quantityMw) add(mtu, period, mw);
    for (const { mtu, firstPeriod, quantitiesMw } of book.blocks) {
      for (let k = 0; k < quantitiesMw.length; k++) add(mtu, firstPeriod + k, quantitiesMw[k]);
    }
    for (const { mtu, periods, quantityMw } of book.flexibleOrders) for (const at of periods) add(mtu, at, quantityMw);
    for (const { mtu, periods } of book.complexOrders) {
      for (const { period, steps } of periods) for (const { quantityMw } of steps) add(mtu, period, quantityMw);
    }
  }
  let neededMw = Math.max(...byHour) + 1000;
  for (const { envelope } of [...market.lines, ...market.lineSets]) neededMw += forcedMw(envelope);
  for (const { netPosition } of market.zones) if (netPosition) neededMw += forcedMw(netPosition);
  for (const { constraints } of market.regions) {
    let overloadMw = 0;
    for (const { ramMw, preloadMw } of constraints) overloadMw = Math.max(overloadMw, preloadMw - ramMw);
    neededMw += 100 * overloadMw;
  }
  // Around a loop, a lossy line can carry 1 / loss times what it uses up. A loop through a region is as unbounded.
  let reachMw = 3 * neededMw;
  for (const { loss, envelope } of market.lines) {
    const capacityMw = Math.max(...envelope.maxMw, -Math.min(...envelope.minMw));
    const factor = loss > 0 ? 3 / Math.max(loss, 1e-3) : market.regions.length > 0 ? 100 : 3;
    reachMw = Math.max(reachMw, Math.min(2 * capacityMw, factor * neededMw));
  }
  return Math.ceil(reachMw);
}

function forcedMw({ minMw, maxMw, nominationMw, minStableMw, previousMw = 0 }: Envelope): number {
  const nominatedMw = Math.max(...nominationMw.map(Math.abs));
  return Math.max(0, ...minMw, -Math.min(...maxMw), ...minStableMw) + 2 * nominatedMw + Math.abs(previousMw);
}
