// The network limits that a flow has reached, and which way each one stops it from moving.

import type { Envelope, Line, LineSet, Mtu, PositionLimits } from '../../market/market.js';
import { withNominatedRamps } from '../../market/ramps.js';
import { heldByDailyRamp } from '../daily-ramps.js';
import type { Link } from '../links.js';
import { overlapping, sum } from '../numbers.js';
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
interface Limited {
  name: string;
  mtu: Mtu;
  envelope: PositionLimits;
  valuesMw: number[];
  /** It may carry no more than `limitMw` that way, which may be 0. */
  full(way: number, limitMw: number): string;
  /** It must carry at least `leastMw` that way. */
  forced(way: number, leastMw: number): string;
}

function limit(reason: Limit['reason'], stops: number, clause: string, working?: Formula): Limit {
  return { reason, stops, clause, step: step(sentence(clause), working) };
}

export function limitsOf(outcome: Outcome, link: Link, period: number): Limit[] {
  const { market } = outcome;
  const { line } = link;
  if (line?.decoupled) return [limit('forced-flow', 0, `line ${line.id} is decoupled`)];
  const limits = line ? reached(outcome, ofLine(outcome, line, link.flowMw), period) : [];
  const add = (limited: Limited, reason: Limit['reason'], sign: number): void => {
    const found = overlapping(link.mtu, period, limited.mtu).flatMap((own) => reached(outcome, limited, own));
    limits.push(...found.map((one) => ({ ...one, reason, stops: one.stops * sign })));
  };
  for (const set of market.lineSets) {
    const member = set.members.find((candidate) => market.lines[candidate.line] === line);
    if (member) add(ofSet(outcome, set), 'line-set', member.sign);
  }
  for (const zone of [link.from, link.to]) {
    const { netPosition } = market.zones[zone];
    if (netPosition) add(ofZone(outcome, zone, netPosition), 'net-position', zone === link.from ? 1 : -1);
  }
  for (const { id, zones } of market.balancingAreas) {
    if (zones.includes(link.from) === zones.includes(link.to)) continue;
    limits.push(limit('balancing-area', 0, `the exchanges of balancing area ${id} must add up to 0`));
  }
  for (const { id, mtu } of [market.zones[link.from], market.zones[link.to]]) {
    if (mtu <= link.mtu) continue;
    limits.push(
      limit(
        'flow-based',
        0,
        `${id} has one position and one price for ${mtu} minutes, and its region clears every ${link.mtu}`,
      ),
    );
  }
  return limits;
}

function ofLine(outcome: Outcome, { id, from, to, mtu, envelope }: Line, valuesMw: number[]): Limited {
  const route = (way: number): string =>
    `from ${outcome.zoneId(way > 0 ? from : to)} to ${outcome.zoneId(way > 0 ? to : from)}`;
  return {
    ...{ name: `the flow ${route(1)} on line ${id}`, mtu, envelope, valuesMw },
    full: (way, limitMw) =>
      limitMw > 0
        ? `exports ${route(way)} are full, at the ${mw(limitMw)} of line ${id}`
        : `line ${id} has no capacity ${route(way)}`,
    forced: (way, leastMw) => `a negative capacity forces ${mw(leastMw)} ${route(way)} over line ${id}`,
  };
}

function ofSet({ market, result }: Outcome, { id, mtu, members, envelope }: LineSet): Limited {
  const flowOf = (line: number, period: number): number =>
    result.lines[line].flow[overlapping(mtu, period, market.lines[line].mtu)[0]];
  const valuesMw = envelope.maxMw.map((_, period) => sum(members.map(({ line, sign }) => sign * flowOf(line, period))));
  const course = (way: number): string => (way > 0 ? 'forward' : 'backward');
  return {
    ...{ name: `the flow on line set ${id}`, mtu, envelope, valuesMw },
    full: (way, limitMw) => `line set ${id} is full, at ${mw(limitMw)} ${course(way)}`,
    forced: (way, leastMw) => `line set ${id} must carry at least ${mw(leastMw)} ${course(way)}`,
  };
}

function ofZone({ market, result }: Outcome, zone: number, envelope: Envelope): Limited {
  const { id, mtu } = market.zones[zone];
  const trade = (way: number): string => `the net ${way > 0 ? 'exports' : 'imports'} of ${id}`;
  return {
    ...{ name: `the net position of ${id}`, mtu, envelope, valuesMw: result.zones[zone].netPosition },
    full: (way, limitMw) => `${trade(way)} are full, at their limit of ${mw(limitMw)}`,
    forced: (way, leastMw) => `${trade(way)} must be at least ${mw(leastMw)}`,
  };
}

function reached(outcome: Outcome, limited: Limited, period: number): Limit[] {
  return [
    ...bounds(limited, period),
    ...ramps(outcome, limited, period),
    ...dailyRamps(limited, period),
    ...stableFlow(limited, period),
  ];
}

function bounds({ envelope, valuesMw, full, forced }: Limited, period: number): Limit[] {
  return [1, -1].flatMap((way) => {
    const limitMw = way * (way > 0 ? envelope.maxMw : envelope.minMw)[period];
    if (!close(way * valuesMw[period], limitMw)) return [];
    return limit('forced-flow', way, limitMw < 0 ? forced(-way, -limitMw) : full(way, limitMw));
  });
}

function nominated({ nominationMw }: Envelope): string {
  return nominationMw.some((nomination) => nomination !== 0) ? ', nominations included' : '';
}

function ramps(outcome: Outcome, { name, mtu, envelope, valuesMw }: Limited, period: number): Limit[] {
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

function dailyRamps({ name, envelope, valuesMw }: Limited, period: number): Limit[] {
  return (envelope.dailyRamps ?? []).flatMap((ramp) => {
    const { sign, thresholdMw, allowanceMw } = ramp;
    const held = heldByDailyRamp(ramp, valuesMw, envelope.previousMw);
    const clause = `${name} has used up its daily allowance of ${mw(allowanceMw)} for ${sign > 0 ? 'rises' : 'falls'} beyond ${mw(thresholdMw)} a period`;
    const ways = [...(held.includes(period) ? [sign] : []), ...(held.includes(period + 1) ? [-sign] : [])];
    return ways.length > 0 ? [limit('ramp', ways.length > 1 ? 0 : ways[0], clause)] : [];
  });
}

function stableFlow({ name, envelope, valuesMw }: Limited, period: number): Limit[] {
  const leastMw = envelope.minStableMw[period];
  const total = plus([valuesMw[period], envelope.nominationMw[period]]);
  const stable = `its minimum stable flow of ${mw(leastMw)}${nominated(envelope)}`;
  if (leastMw === 0) return [];
  if (close(total.value, 0)) return [limit('minimum-stable-flow', 0, `${name} is off, short of ${stable}`, total)];
  if (!close(Math.abs(total.value), leastMw)) return [];
  return [limit('minimum-stable-flow', -Math.sign(total.value), `${name} is held at ${stable}`, total)];
}
