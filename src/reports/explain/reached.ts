// The limits of an envelope that a flow has reached, and which way each one stops it from moving.

import type { Envelope, Mtu, PositionLimits } from '../../market/market.js';
import { withNominatedRamps } from '../../market/ramps.js';
import { heldByDailyRamp } from '../daily-ramps.js';
import { overlapping } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { type FlowExplanation, type Step, step } from './explanation.js';
import { close, type Formula, minus, plus, TOLERANCE } from './formula.js';
import { clock, mw, sentence } from './words.js';

export interface Limit {
  reason: FlowExplanation['reason'];
  /** +1 stops a rise of the flow from → to, −1 a fall, and 0 either. */
  stops: number;
  /** It can follow "because". */
  clause: string;
  step: Step;
}

/** Something with an envelope. In its sentences `way` is +1 for its positive direction, and −1 for the other. */
export interface Worded {
  name: string;
  mtu: Mtu;
  envelope: PositionLimits;
  valuesMw: number[];
  /** It may carry no more than `limitMw` that way, which may be 0. */
  full(way: number, limitMw: number): string;
  /** It must carry at least `leastMw` that way. */
  forced(way: number, leastMw: number): string;
}

export function limit(reason: Limit['reason'], stops: number, clause: string, working?: Formula): Limit {
  return { reason, stops, clause, step: step(sentence(clause), working) };
}

/** For a flow that counts with `sign` in what is limited, in a period of the flow's own `mtu`. */
export function reachedThrough(
  outcome: Outcome,
  limited: Worded,
  { reason, sign, mtu, period }: { reason: Limit['reason']; sign: number; mtu: Mtu; period: number },
): Limit[] {
  return overlapping(mtu, period, limited.mtu)
    .flatMap((own) => reached(outcome, limited, own))
    .map((one) => ({ ...one, reason, stops: one.stops * sign }));
}

export function reached(outcome: Outcome, limited: Worded, period: number): Limit[] {
  return [
    ...bounds(limited, period),
    ...ramps(outcome, limited, period),
    ...dailyRamps(limited, period),
    ...stableFlow(limited, period),
  ];
}

function bounds({ envelope, valuesMw, full, forced }: Worded, period: number): Limit[] {
  return [1, -1].flatMap((way) => {
    const limitMw = way * (way > 0 ? envelope.maxMw : envelope.minMw)[period];
    if (!close(way * valuesMw[period], limitMw)) return [];
    return limit('forced-flow', way, limitMw < 0 ? forced(-way, -limitMw) : full(way, limitMw));
  });
}

function nominated({ nominationMw }: Envelope): string {
  return nominationMw.some((nomination) => nomination !== 0) ? ', nominations included' : '';
}

function ramps(outcome: Outcome, { name, mtu, envelope, valuesMw }: Worded, period: number): Limit[] {
  const { rampUpMw, rampDownMw, previousMw, nominationMw } = withNominatedRamps(envelope, outcome.market.options);
  return [period, period + 1].flatMap((later) => {
    if (later === valuesMw.length || (later === 0 && previousMw === undefined)) return [];
    const before = later === 0 ? (previousMw as number) : plus([valuesMw[later - 1], nominationMw[later - 1]]);
    const change = minus(plus([valuesMw[later], nominationMw[later]]), before);
    return [1, -1].flatMap((way) => {
      const rampMw = (way > 0 ? rampUpMw : rampDownMw)[later];
      if (way * change.value < rampMw - TOLERANCE) return [];
      const widened = way * change.value > (way > 0 ? envelope.rampUpMw : envelope.rampDownMw)[later] + TOLERANCE;
      const by = widened
        ? `${mw(way * change.value)}, to which ramp slack has widened its ramp limit,`
        : `its ramp limit of ${mw(rampMw)}`;
      const when = `from ${later === 0 ? 'the day before' : clock(outcome, mtu, later - 1)} to ${clock(outcome, mtu, later)}`;
      const clause = `${name} ${way > 0 ? 'rises' : 'falls'} by ${by} ${when}`;
      return limit('ramp', later === period ? way : -way, clause + nominated(envelope), change);
    });
  });
}

function dailyRamps({ name, envelope, valuesMw }: Worded, period: number): Limit[] {
  return (envelope.dailyRamps ?? []).flatMap((ramp) => {
    const { sign, thresholdMw, allowanceMw } = ramp;
    const held = heldByDailyRamp(ramp, valuesMw, envelope.previousMw);
    const clause = `${name} has used up its daily allowance of ${mw(allowanceMw)} for ${sign > 0 ? 'rises' : 'falls'} beyond ${mw(thresholdMw)} a period`;
    const ways = [...(held.includes(period) ? [sign] : []), ...(held.includes(period + 1) ? [-sign] : [])];
    return ways.length > 0 ? [limit('ramp', ways.length > 1 ? 0 : ways[0], clause)] : [];
  });
}

function stableFlow({ name, envelope, valuesMw }: Worded, period: number): Limit[] {
  const leastMw = envelope.minStableMw[period];
  const total = plus([valuesMw[period], envelope.nominationMw[period]]);
  const stable = `its minimum stable flow of ${mw(leastMw)}${nominated(envelope)}`;
  if (leastMw === 0) return [];
  if (close(total.value, 0)) return [limit('minimum-stable-flow', 0, `${name} is off, short of ${stable}`, total)];
  if (!close(Math.abs(total.value), leastMw)) return [];
  return [limit('minimum-stable-flow', -Math.sign(total.value), `${name} is held at ${stable}`, total)];
}
