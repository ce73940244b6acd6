// Limits, ramps and minimum stable flow: the same for a line, a line set and a net position.
import type { Envelope, Mtu } from '../../market/market.js';
import { TOLERANCE_MW } from '../kpis/numbers.js';
import type { Outcome } from '../kpis/outcome.js';
import type { State, Timeline } from './rule.js';

/** A flow, a sum of flows or a net position, with its limits. */
export interface Limited {
  mtu: Mtu;
  envelope: Envelope;
  valueMw: number[];
}

export function timelines<L extends Limited>(
  itemsOf: (outcome: Outcome) => L[],
  stateOf: (item: L, period: number) => State,
): (outcome: Outcome) => Timeline[] {
  return (outcome) =>
    itemsOf(outcome).map((item) => ({ mtu: item.mtu, states: item.valueMw.map((_, t) => stateOf(item, t)) }));
}

function atBound(valueMw: number, lowerMw: number, upperMw: number): State {
  if (!Number.isFinite(lowerMw) && !Number.isFinite(upperMw)) return undefined;
  return valueMw <= lowerMw + TOLERANCE_MW || valueMw >= upperMw - TOLERANCE_MW;
}

export function atLimit({ envelope, valueMw }: Limited, t: number): State {
  return atBound(valueMw[t], envelope.minMw[t], envelope.maxMw[t]);
}

export function atRamp({ envelope, valueMw }: Limited, t: number): State {
  const { nominationMw, previousMw, rampDownMw, rampUpMw } = envelope;
  const beforeMw = t === 0 ? previousMw : valueMw[t - 1] + nominationMw[t - 1];
  if (beforeMw === undefined) return undefined;
  return atBound(valueMw[t] + nominationMw[t] - beforeMw, -rampDownMw[t], rampUpMw[t]);
}

export function atMinStable({ envelope, valueMw }: Limited, t: number): State {
  const minimumMw = envelope.minStableMw[t];
  return minimumMw > 0 ? Math.abs(valueMw[t] + envelope.nominationMw[t]) <= minimumMw + TOLERANCE_MW : undefined;
}
