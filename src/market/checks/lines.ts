// Lines, line sets and decoupling.
import { coarsest, finest } from '../calendar.js';
import type { Mtu } from '../market.js';
import { childPointer, quote } from '../pointer.js';
import type { LineInput, Session } from '../session.js';
import { type Draft, located, whole } from './draft.js';
import { type Register, register, type Scope } from './scope.js';

type Lines = Register<Draft<LineInput>>;

const CAPACITIES = ['forward', 'backward', 'defaultForward', 'defaultBackward'] as const;
const FLOW_RULES = ['rampUp', 'rampDown', 'minStableFlow'] as const;

export function checkLines(session: Draft<Session>, scope: Scope): Lines {
  const lines = register(scope.findings, 'line', session.lines, '/lines');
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
  return lines;
}

function lineMtu(line: Draft<LineInput> | undefined, { zones }: Scope): Mtu | undefined {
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

export function checkLineSets(session: Draft<Session>, lines: Lines, scope: Scope): void {
  register(scope.findings, 'line set', session.lineSets, '/lineSets');
  for (const [set, at] of located(session.lineSets, '/lineSets')) {
    const members = Object.keys(set.lines ?? {}).map((id) => lines.find(id, childPointer(`${at}/lines`, id)));
    if (members.length === 0) {
      scope.findings.add(`${at}/lines`, 'the set has no lines; expected at least one, as {lineId: 1 or -1}');
      continue;
    }
    const mtus = whole(members.map((line) => lineMtu(line, scope)));
    scope.checkSeriesFields(set, ['min', 'max', ...FLOW_RULES], mtus && finest(mtus), at);
  }
}

export function checkDecoupled({ decoupled }: Draft<Session>, lines: Lines, { findings, zones }: Scope): void {
  for (const [id, at] of located(decoupled?.lines, '/decoupled/lines')) lines.find(id, at);
  for (const [id, at] of located(decoupled?.zones, '/decoupled/zones')) {
    const zone = zones.find(id, at);
    if (zone && !zone.decouplable) {
      findings.add(at, `zone ${quote(id)} is not decouplable; only a zone with "decouplable": true may be decoupled`);
    }
  }
}
