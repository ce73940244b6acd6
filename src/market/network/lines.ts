// Lines between two zones.

import type { Static } from 'typebox';
import { coarsest, MTUS } from '../calendar.js';
import { type Draft, located, whole } from '../checks/draft.js';
import { register, type Scope } from '../checks/scope.js';
import { Ceiling, closed, Flow, flowCosts, flowRules, Id, Ids, list, MtuMinutes, series, upTo } from '../fields.js';
import { MAX_PRICE } from '../limits.js';
import { compareIds, expand, type Series, sortedById, toEnvelope } from '../normalise/canonical.js';
import { quote } from '../pointer.js';
import type { Envelope, Mtu } from '../terms.js';
import Type from '../type.js';
import { type FlowCosts, toCosts } from './costs.js';
import type { Frame, MarketRule, Part } from './rule.js';

const Capacity = Type.Union([Ceiling, Type.Null(), Type.Array(Type.Union([Ceiling, Type.Null()]))]);
const Loss = series(Type.Number({ minimum: 0, exclusiveMaximum: 1 }));

export const LineInput = closed({
  id: Id,
  from: Id,
  to: Id,
  forward: Type.Optional(Capacity),
  backward: Type.Optional(Capacity),
  defaultForward: Type.Optional(series(Ceiling)),
  defaultBackward: Type.Optional(series(Ceiling)),
  kind: Type.Optional(Type.Enum(['ac', 'dc'])),
  tsos: Type.Optional(Ids),
  mtuMinutes: Type.Optional(MtuMinutes),
  loss: Type.Optional(Loss),
  lossBackward: Type.Optional(Loss),
  tariff: Type.Optional(series(upTo(MAX_PRICE))),
  nomination: Type.Optional(series(Flow)),
  ...flowRules,
  ...flowCosts,
});
export type LineInput = Static<typeof LineInput>;

export interface Line extends FlowCosts {
  id: string;
  from: number;
  to: number;
  /** No finer than either end's. */
  mtu: Mtu;
  kind: 'ac' | 'dc';
  tsos: string[];
  /** The fraction of what is sent that does not arrive: one number where it is the same all day and both ways. */
  loss: number | { forward: number[]; backward: number[] };
  tariff: number[];
  /** Named as decoupled, or ending in a decoupled zone: min = max = 0, with no ramp or minimum stable flow. */
  decoupled: boolean;
  /** max = forward and min = −backward; min > max is a contradiction that the clearing reports. */
  envelope: Envelope;
}

/** The loss on a flow of this sign. */
export function lossOn({ loss }: Pick<Line, 'loss'>, period: number, flowMw: number): number {
  return typeof loss === 'number' ? loss : (flowMw < 0 ? loss.backward : loss.forward)[period];
}

/** Whether either direction has a loss. */
export function isLossy(line: Pick<Line, 'loss'>, period: number): boolean {
  return lossOn(line, period, 1) > 0 || lossOn(line, period, -1) > 0;
}

const fields = { lines: list(LineInput) };
export type LinesPart = Part<typeof fields>;

export const lines = {
  fields,
  nouns: { lines: 'line' },
  check: checkLines,
  read(session: LinesPart, frame: Frame): { lines: Line[] } {
    return { lines: sortedById(session.lines).map((line) => toLine(line, frame.decoupledLines.has(line.id), frame)) };
  },
} satisfies MarketRule;

const CAPACITIES = ['forward', 'backward', 'defaultForward', 'defaultBackward'] as const;
export const FLOW_RULES = ['rampUp', 'rampDown', 'minStableFlow'] as const;

function checkLines(session: Draft<LinesPart>, scope: Scope): void {
  register(scope.findings, 'line', session.lines, '/lines');
  for (const [line, at] of located(session.lines, '/lines')) {
    scope.zones.find(line.from, `${at}/from`);
    scope.zones.find(line.to, `${at}/to`);
    if (line.to !== undefined && line.to === line.from) {
      scope.findings.add(`${at}/to`, `both ends are ${quote(line.to)}; a line joins two different zones`);
    }
    const leastMtu = endsMtu(line, scope);
    if (line.mtuMinutes && leastMtu && line.mtuMinutes < leastMtu) {
      const allowed = `its ends allow ${MTUS.filter((mtu) => mtu >= leastMtu).join(' or ')}`;
      scope.findings.add(`${at}/mtuMinutes`, `an MTU of ${line.mtuMinutes} minutes is finer than an end's; ${allowed}`);
    }
    const mtu = scope.findings.wasBlanked(`${at}/mtuMinutes`) ? undefined : lineMtu(line, scope);
    scope.checkSeriesFields(
      line,
      [...CAPACITIES, ...FLOW_RULES, 'tariff', 'nomination', 'loss', 'lossBackward'],
      mtu,
      at,
    );
    checkCapacity(line, 'forward', 'defaultForward', at, scope);
    checkCapacity(line, 'backward', 'defaultBackward', at, scope);
  }
}

/** Undefined where it cannot be known, or is not allowed. */
export function lineMtu(line: Draft<LineInput> | undefined, scope: Scope): Mtu | undefined {
  const leastMtu = endsMtu(line, scope);
  const mtu = line?.mtuMinutes ?? leastMtu;
  return mtu && mtu >= (leastMtu ?? 0) ? mtu : undefined;
}

function endsMtu(line: Draft<LineInput> | undefined, { zones }: Scope): Mtu | undefined {
  const mtus = whole([line?.from, line?.to].map((id) => (id === undefined ? id : zones.byId.get(id)?.mtuMinutes)));
  return mtus && coarsest(mtus);
}

function checkCapacity(
  line: Draft<LineInput>,
  field: 'forward' | 'backward',
  fallback: 'defaultForward' | 'defaultBackward',
  at: string,
  { findings }: Scope,
): void {
  if (line[fallback] !== undefined || findings.wasBlanked(`${at}/${fallback}`)) return;
  const capacity = line[field];
  const remedy = `and there is no ${fallback}; give a number or a default`;
  if (capacity === undefined || capacity === null) {
    findings.add(`${at}/${field}`, `the ${field} capacity is ${capacity === null ? 'null' : 'missing'} ${remedy}`);
  } else if (Array.isArray(capacity)) {
    for (const [mw, entryAt] of located(capacity, `${at}/${field}`)) {
      if (mw === null) findings.add(entryAt, `the ${field} capacity is null ${remedy}`);
    }
  }
}

function toLine(line: LineInput, namedDecoupled: boolean, { dayMinutes, zones, zoneIndex }: Frame): Line {
  const from = zoneIndex(line.from);
  const to = zoneIndex(line.to);
  const mtu = line.mtuMinutes ?? coarsest([zones[from].mtu, zones[to].mtu]);
  const count = dayMinutes / mtu;
  const decoupled = namedDecoupled || zones[from].decoupled || zones[to].decoupled;
  const { rampUp, rampDown, nomination, previousFlow: previous, minStableFlow: minStable } = line;
  const min = capacityMw(line.backward, line.defaultBackward, count).map((mw) => -mw);
  const max = capacityMw(line.forward, line.defaultForward, count);
  const limits = decoupled ? { min: 0, max: 0 } : { min, max, rampUp, rampDown, previous, minStable };
  return {
    id: line.id,
    from,
    to,
    mtu,
    kind: line.kind ?? 'ac',
    tsos: [...new Set(line.tsos)].sort(compareIds),
    loss: toLoss(line, count),
    tariff: expand(line.tariff ?? 0, count),
    decoupled,
    envelope: toEnvelope({ ...limits, nomination }, count),
    ...toCosts(line),
  };
}

function toLoss({ loss = 0, lossBackward = loss }: LineInput, count: number): Line['loss'] {
  const [forward, backward] = [expand(loss, count), expand(lossBackward, count)];
  return new Set([...forward, ...backward]).size === 1 ? forward[0] : { forward, backward };
}

function capacityMw(given: LineInput['forward'], fallback: Series | undefined, count: number): number[] {
  return expand(fallback ?? Number.NaN, count).map((mw, t) => (Array.isArray(given) ? given[t] : given) ?? mw);
}
