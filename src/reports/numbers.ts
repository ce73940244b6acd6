// Arithmetic on published series.
import type { Mtu } from '../market/market.js';

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** To the published precision, and never −0. */
export function tidy(value: number): number {
  return Math.round(value * 1e6) / 1e6 + 0;
}

/** The periods of `target` minutes that overlap one period of `mtu` minutes. All count from 0. */
export function overlapping(mtu: Mtu, period: number, target: Mtu): number[] {
  const first = Math.floor((period * mtu) / target);
  return Array.from({ length: Math.max(1, mtu / target) }, (_, offset) => first + offset);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}
