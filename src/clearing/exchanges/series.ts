// Series of one entry a period, and their passage between MTUs.
import type { Mtu } from '../../market/market.js';

export interface Timed {
  mtu: Mtu;
  values: number[];
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Repeats a coarser series, or averages a finer one. */
export function atMtu({ mtu, values }: Timed, target: Mtu): number[] {
  if (mtu === target) return values;
  return Array.from({ length: (values.length * mtu) / target }, (_, period) => {
    const first = Math.floor((period * target) / mtu);
    return mtu > target ? values[first] : (sum(values.slice(first, first + target / mtu)) * mtu) / target;
  });
}

/** To the published precision, and never −0. */
export function published(value: number): number {
  return Math.round(value * 1e6) / 1e6 + 0;
}
