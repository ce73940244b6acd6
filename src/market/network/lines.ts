// Lines between two zones.
import type { Static } from 'typebox';
import { coarsest } from '../calendar.js';
import { type Draft, located, whole } from '../checks/draft.js';
import { register, type Scope } from '../checks/scope.js';
import { Ceiling, closed, Flow, flowRules, Id, Ids, list, series, upTo } from '../fields.js';
import { MAX_PRICE } from '../limits.js';
import { compareIds, expand, plain, type Series, sortedById, toEnvelope } from '../normalise/canonical.js';
import { quote } from '../pointer.js';
import type { Envelope, Mtu } from '../terms.js';
import Type from '../type.js';
import type { Frame, MarketRule, Part } from './rule.js';

const Capacity = Type.Union([Ceiling, Type.Null(), Type.Array(Type.Union([Ceiling, Type.Null()]))]);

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
  loss: Type.Optional(Type.Number({ minimum: 0, exclusiveMaximum: 1 })),
  tariff: Type.Optional(series(upTo(MAX_PRICE))),
  nomination: Type.Optional(series(Flow)),
  ...flowRules,
  linearCost: Type.Optional(upTo(MAX_PRICE)),
  quadraticCost: Type.Optional(upTo(MAX_PRICE)),
});
export type LineInput = Static<typeof LineInput>;

export interface Line {
  id: string;
  from: number;
  to: number;
  /** The coarser of its ends'. */
  mtu: Mtu;
  kind: 'ac' | 'dc';
  tsos: string[];
  loss: number;
  tariff: number[];
  /** Named as decoupled, or ending in a decoupled zone: min = max = 0, with no ramp or minimum stable flow. */
  decoupled: boolean;
  /** max = forward and min = −backward; min > max is a contradiction that the clearing reports. */
  envelope: Envelope;
  linearCost: number;
  quadraticCost: number;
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
    scope.checkSeriesFields(line, [...CAPACITIES, ...FLOW_RULES, 'tariff', 'nomination'], lineMtu(line, scope), at);
    checkCapacity(line, 'forward', 'defaultForward', at, scope);
    checkCapacity(line, 'backward', 'defaultBackward', at, scope);
  }
}

export function lineMtu(line: Draft<LineInput> | undefined, { zones }: Scope): Mtu | undefined {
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
  const mtu = coarsest([zones[from].mtu, zones[to].mtu]);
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
    loss: plain(line.loss ?? 0),
    tariff: expand(line.tariff ?? 0, count),
    decoupled,
    envelope: toEnvelope({ ...limits, nomination }, count),
    linearCost: plain(line.linearCost ?? 1),
    quadraticCost: plain(line.quadraticCost ?? 0.001),
  };
}

function capacityMw(given: LineInput['forward'], fallback: Series | undefined, count: number): number[] {
  return expand(fallback ?? Number.NaN, count).map((mw, t) => (Array.isArray(given) ? given[t] : given) ?? mw);
}
