// Moving between MTUs. Periods count from 0, as in the market.
import type { Market, Mtu } from '../../market/market.js';

export function zeros(market: Market, mtu: Mtu): number[] {
  return new Array<number>(market.dayMinutes / mtu).fill(0);
}

/** The periods of `otherMtu` that overlap a period of `mtu`: its sub-periods, or the one that holds it. */
export function overlapping(mtu: Mtu, period: number, otherMtu: Mtu): number[] {
  const first = Math.floor((period * mtu) / otherMtu);
  const periods = [first];
  for (let k = 1; k < mtu / otherMtu; k++) periods.push(first + k);
  return periods;
}

/** The mean of a series over a period of `mtu`. */
export function meanOver(series: number[], seriesMtu: Mtu, mtu: Mtu, period: number): number {
  const first = Math.floor((period * mtu) / seriesMtu);
  const count = Math.max(1, mtu / seriesMtu);
  let total = 0;
  for (let k = 0; k < count; k++) total += series[first + k];
  return total / count;
}

/** Adds a constant MW to each sub-period of a period of `mtu`. */
export function addOver(series: number[], seriesMtu: Mtu, mtu: Mtu, period: number, mw: number): void {
  const count = mtu / seriesMtu;
  for (let k = 0; k < count; k++) series[period * count + k] += mw;
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
