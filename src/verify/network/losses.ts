import type { Line } from '../../market/market.js';

/** The share of a flow of this sign that is lost. */
export function lost({ loss }: Line, period: number, flowMw: number): number {
  if (typeof loss === 'number') return loss;
  return flowMw >= 0 ? loss.forward[period] : loss.backward[period];
}

export function arriving(line: Line, period: number, flowMw: number): number {
  return 1 - lost(line, period, flowMw);
}
