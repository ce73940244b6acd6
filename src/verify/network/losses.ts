import type { Line } from '../../market/market.js';

/** The share of a flow of this sign that arrives. */
export function arriving({ loss }: Line, period: number, flowMw: number): number {
  return 1 - (flowMw >= 0 ? loss.forward[period] : loss.backward[period]);
}

export function isLossless({ loss }: Line): boolean {
  return [...loss.forward, ...loss.backward].every((share) => share === 0);
}
