// The network limits that a flow has reached, and which way each one stops it from moving.
import type { Envelope, LineSet } from '../../market/market.js';
import type { Link } from '../links.js';
import { overlapping, sum } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { type FlowExplanation, type Step, step } from './explanation.js';
import { close, digits, minus, plus } from './formula.js';

export interface Limit {
  reason: FlowExplanation['reason'];
  /** +1 stops a rise of the flow from → to, −1 a fall, and 0 either. */
  stops: number;
  step: Step;
}

export function limitsOf(outcome: Outcome, link: Link, period: number): Limit[] {
  const { market, result } = outcome;
  const { line } = link;
  if (line?.decoupled) return [{ reason: 'forced-flow', stops: 0, step: step(`Line ${line.id} is decoupled.`) }];
  const limits = line ? reached(`The flow on line ${line.id}`, line.envelope, link.flowMw, period) : [];
  const restate = (found: Limit[], reason: Limit['reason'], sign: number): void => {
    limits.push(...found.map((limit) => ({ ...limit, reason, stops: limit.stops * sign })));
  };
  for (const set of market.lineSets) {
    const member = set.members.find((candidate) => market.lines[candidate.line] === line);
    if (!member) continue;
    const flowMw = setFlowMw(outcome, set);
    for (const own of overlapping(link.mtu, period, set.mtu)) {
      restate(reached(`The flow on line set ${set.id}`, set.envelope, flowMw, own), 'line-set', member.sign);
    }
  }
  for (const zone of [link.from, link.to]) {
    const { id, mtu, netPosition: envelope } = market.zones[zone];
    if (!envelope) continue;
    for (const own of overlapping(link.mtu, period, mtu)) {
      const found = reached(`The net position of ${id}`, envelope, result.zones[zone].netPosition, own);
      restate(found, 'net-position', zone === link.from ? 1 : -1);
    }
  }
  for (const { id, zones } of market.balancingAreas) {
    if (zones.includes(link.from) === zones.includes(link.to)) continue;
    const text = `It crosses the boundary of balancing area ${id}, whose exchanges must add up to 0.`;
    limits.push({ reason: 'balancing-area', stops: 0, step: step(text) });
  }
  return limits;
}

function setFlowMw({ market, result }: Outcome, { mtu, members, envelope }: LineSet): number[] {
  return envelope.maxMw.map((_, period) =>
    sum(
      members.map(
        ({ line, sign }) => sign * result.lines[line].flow[overlapping(mtu, period, market.lines[line].mtu)[0]],
      ),
    ),
  );
}

function reached(subject: string, envelope: Envelope, valuesMw: number[], period: number): Limit[] {
  const { minMw, maxMw, rampUpMw, rampDownMw, previousMw, nominationMw, minStableMw } = envelope;
  const limits: Limit[] = [];
  const add = (reason: Limit['reason'], stops: number, found: Step): number =>
    limits.push({ reason, stops, step: found });
  const is = `${subject} is ${digits(valuesMw[period])} MW in period ${period + 1}`;
  if (close(valuesMw[period], maxMw[period])) add('forced-flow', 1, step(`${is}, its upper limit.`));
  if (close(valuesMw[period], minMw[period])) add('forced-flow', -1, step(`${is}, its lower limit.`));

  const nominated = nominationMw.some((mw) => mw !== 0) ? ', nominations included' : '';
  for (const later of [period, period + 1]) {
    if (later === valuesMw.length || (later === 0 && previousMw === undefined)) continue;
    const before = later === 0 ? (previousMw as number) : plus([valuesMw[later - 1], nominationMw[later - 1]]);
    const change = minus(plus([valuesMw[later], nominationMw[later]]), before);
    const when = `from ${later === 0 ? 'the day before' : `period ${later}`} to period ${later + 1}${nominated}`;
    const sign = later === period ? 1 : -1;
    for (const [way, verb, rampMw] of [
      [1, 'rises', rampUpMw[later]] as const,
      [-1, 'falls', rampDownMw[later]] as const,
    ]) {
      if (!close(way * change.value, rampMw)) continue;
      add('ramp', way * sign, step(`${subject} ${verb} by its ramp limit of ${digits(rampMw)} MW ${when}.`, change));
    }
  }

  const total = plus([valuesMw[period], nominationMw[period]]);
  const stable = `its minimum stable flow of ${digits(minStableMw[period])} MW`;
  if (minStableMw[period] > 0 && close(total.value, 0)) {
    add(
      'minimum-stable-flow',
      0,
      step(`${subject} is off in period ${period + 1}${nominated}, or else at least ${stable}.`, total),
    );
  } else if (minStableMw[period] > 0 && close(Math.abs(total.value), minStableMw[period])) {
    add(
      'minimum-stable-flow',
      -Math.sign(total.value),
      step(`${subject} is at ${stable} in period ${period + 1}${nominated}.`, total),
    );
  }
  return limits;
}
