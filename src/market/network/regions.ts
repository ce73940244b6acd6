// Flow-based regions.
import type { Static } from 'typebox';
import { coarsest } from '../calendar.js';
import { type Draft, located, whole } from '../checks/draft.js';
import { register, type Scope } from '../checks/scope.js';
import { pairKey } from '../checks/zones.js';
import { Ceiling, closed, Flow, Id, list, Period, series, within } from '../fields.js';
import { MAX_PTDF } from '../limits.js';
import { ascendingSet, compareIds, expand, own, plain, sortedById } from '../normalise/canonical.js';
import { childPointer, quote, quoteSome } from '../pointer.js';
import type { Mtu } from '../terms.js';
import Type from '../type.js';
import type { Frame, MarketRule, Part } from './rule.js';

const Borders = Type.Array(Type.Array(Id, { minItems: 2, maxItems: 2 }));

export const RegionInput = closed({
  id: Id,
  zones: Type.Array(Id, { minItems: 1 }),
  borders: Type.Optional(Borders),
  constraints: list(
    closed({ id: Id, period: Period, ram: Ceiling, ptdf: Type.Record(Type.String(), within(MAX_PTDF)) }),
  ),
  mode: Type.Optional(Type.Enum(['plain', 'intuitive', 'bilaterally-intuitive'])),
  intuitiveBorders: Type.Optional(Borders),
  zeroBalanced: Type.Optional(Type.Boolean()),
  preExisting: Type.Optional(Type.Record(Type.String(), series(Flow))),
});
export type RegionInput = Static<typeof RegionInput>;

export interface Region {
  id: string;
  /** The coarsest of its zones'. */
  mtu: Mtu;
  /** Ascending; decoupled members stay listed, and their position is 0. */
  zones: number[];
  /** from < to, sorted; none touches a decoupled zone; none is intuitive in plain mode. */
  borders: { from: number; to: number; intuitive: boolean }[];
  mode: 'plain' | 'intuitive' | 'bilaterally-intuitive';
  /** Sorted by id, then period. */
  constraints: Constraint[];
}

/** Σ ptdf × position + preloadMw ≤ ramMw. */
export interface Constraint {
  id: string;
  period: number;
  ramMw: number;
  /** Σ ptdf × preExisting under zero-balanced parameters, otherwise 0. */
  preloadMw: number;
  /** One factor for each entry of the region's `zones`. */
  ptdf: number[];
}

const fields = { flowBased: list(RegionInput) };
export type RegionsPart = Part<typeof fields>;

export const regions = {
  fields,
  nouns: { flowBased: 'region', constraints: 'constraint' },
  check: checkRegions,
  read(session: RegionsPart, frame: Frame): { regions: Region[] } {
    return { regions: sortedById(session.flowBased).map((region) => toRegion(region, frame)) };
  },
} satisfies MarketRule;

/** A region whose list of members is sound enough to check the rest against. */
interface RegionScope {
  region: Draft<RegionInput>;
  at: string;
  members: Set<string>;
  mtu: Mtu | undefined;
  scope: Scope;
}

function checkRegions(session: Draft<RegionsPart>, scope: Scope): void {
  const { findings, zones } = scope;
  register(findings, 'region', session.flowBased, '/flowBased');
  const claimed = new Map<string, string>();
  for (const [region, at] of located(session.flowBased, '/flowBased')) {
    for (const [id, zoneAt] of located(region.zones, `${at}/zones`)) {
      zones.find(id, zoneAt);
      findings.unique(claimed, id, zoneAt, 'member zone', 'all flow-based regions together');
    }
    const ids = whole(region.zones);
    if (!ids) continue;
    const mtus = whole(ids.map((id) => zones.byId.get(id)?.mtuMinutes));
    const here: RegionScope = { region, at, members: new Set(ids), mtu: mtus && coarsest(mtus), scope };
    checkBorders(here);
    checkConstraints(here);
    checkPreExisting(here);
  }
}

function checkMember({ members, scope }: RegionScope, id: string, pointer: string): boolean {
  if (members.has(id)) return true;
  if (!scope.findings.full) {
    scope.findings.add(pointer, `zone ${quote(id)} is not in the region, whose zones are ${quoteSome(members)}`);
  }
  return false;
}

function soundBorders(here: RegionScope, field: 'borders' | 'intuitiveBorders'): [string[], string][] {
  return located(here.region[field], `${here.at}/${field}`).flatMap(([border, at]): [string[], string][] => {
    const ends = whole(border);
    if (!ends || ends.map((id, end) => checkMember(here, id, `${at}/${end}`)).includes(false)) return [];
    if (ends[0] !== ends[1]) return [[ends, at]];
    here.scope.findings.add(at, `both ends are ${quote(ends[0])}; a border joins two different zones`);
    return [];
  });
}

function checkBorders(here: RegionScope): void {
  const { region, at, members } = here;
  const { findings } = here.scope;
  const borders = soundBorders(here, 'borders').map(([ends]) => ends);
  const intuitiveBorders = soundBorders(here, 'intuitiveBorders');
  if (findings.wasBlanked(`${at}/mode`) || findings.wasBlanked(`${at}/borders`)) return;

  if ((region.mode ?? 'plain') === 'plain') {
    if (region.intuitiveBorders?.length) {
      const remedy = 'set mode to "intuitive" or "bilaterally-intuitive", or leave them out';
      findings.add(`${at}/intuitiveBorders`, `intuitiveBorders would have no effect in plain mode; ${remedy}`);
    }
    return;
  }
  if (borders.length < (region.borders?.length ?? 0)) return;
  const known = new Set(borders.map(([a, b]) => pairKey(a, b)));
  for (const [[a, b], borderAt] of intuitiveBorders) {
    if (!known.has(pairKey(a, b))) {
      findings.add(borderAt, `${quote(a)} and ${quote(b)} have no border; an intuitive border must be among "borders"`);
    }
  }
  const [first] = members;
  const reached = reachable(first, borders);
  const cutOff = [...members].filter((id) => !reached.has(id));
  if (cutOff.length > 0) {
    const rule = `in ${region.mode} mode the borders must connect all the region's zones`;
    findings.add(`${at}/borders`, `no borders lead from ${quote(first)} to ${quoteSome(cutOff)}; ${rule}`);
  }
}

function reachable(start: string, borders: string[][]): Set<string> {
  const neighbours = new Map<string, string[]>(borders.flat().map((id) => [id, []]));
  for (const [a, b] of borders) {
    neighbours.get(a)?.push(b);
    neighbours.get(b)?.push(a);
  }
  const reached = new Set([start]);
  for (const id of reached) for (const neighbour of neighbours.get(id) ?? []) reached.add(neighbour);
  return reached;
}

function checkConstraints(here: RegionScope): void {
  const { region, members, mtu, scope } = here;
  const idsByPeriod = new Map<number, Map<string, string>>();
  for (const [{ id, period, ptdf = {} }, at] of located(region.constraints, `${here.at}/constraints`)) {
    scope.checkPeriod(period, mtu, `${at}/period`);
    if (period !== undefined) {
      const seen = idsByPeriod.get(period) ?? new Map<string, string>();
      idsByPeriod.set(period, seen);
      scope.findings.unique(seen, id, `${at}/id`, 'constraint id', `period ${period} of its region`);
    }
    for (const zone of Object.keys(ptdf)) {
      if (!members.has(zone)) checkMember(here, zone, childPointer(`${at}/ptdf`, zone));
    }
  }
}

function checkPreExisting(here: RegionScope): void {
  const { region, at, mtu, scope } = here;
  const entries = Object.entries(region.preExisting ?? {});
  for (const [zone, series] of entries) {
    const pointer = childPointer(`${at}/preExisting`, zone);
    checkMember(here, zone, pointer);
    scope.checkSeries(series, mtu, pointer);
  }
  if (entries.length > 0 && !region.zeroBalanced && !scope.findings.wasBlanked(`${at}/zeroBalanced`)) {
    const remedy = 'set "zeroBalanced": true, or leave it out';
    scope.findings.add(`${at}/preExisting`, `preExisting counts only under zero-balanced parameters; ${remedy}`);
  }
}

function toRegion(region: RegionInput, frame: Frame): Region {
  const zones = ascendingSet(region.zones.map(frame.zoneIndex));
  const mtu = coarsest(zones.map((zone) => frame.zones[zone].mtu));
  const ids = zones.map((zone) => frame.zones[zone].id);
  const preExistingMw = ids.map((id) => expand(own(region.preExisting ?? {}, id) ?? 0, frame.dayMinutes / mtu));
  const constraints = (region.constraints ?? []).map(({ id, period, ram, ptdf: factors }): Constraint => {
    const ptdf = ids.map((zone) => plain(own(factors, zone) ?? 0));
    const preloadMw = ptdf.reduce((sum, factor, member) => sum + factor * preExistingMw[member][period - 1], 0);
    return { id, period: period - 1, ramMw: plain(ram), preloadMw, ptdf };
  });
  constraints.sort((a, b) => compareIds(a.id, b.id) || a.period - b.period);
  return { id: region.id, mtu, zones, borders: toBorders(region, frame), mode: region.mode ?? 'plain', constraints };
}

function toBorders(region: RegionInput, { zones, zoneIndex }: Frame): Region['borders'] {
  const { borders = [], intuitiveBorders = borders, mode = 'plain' } = region;
  const code = (ends: string[]): number => {
    const [from, to] = ascendingSet(ends.map(zoneIndex));
    return from * zones.length + to;
  };
  const intuitive = new Set(mode === 'plain' ? [] : intuitiveBorders.map(code));
  return ascendingSet(borders.map(code))
    .map((key) => ({ from: Math.floor(key / zones.length), to: key % zones.length, intuitive: intuitive.has(key) }))
    .filter(({ from, to }) => !zones[from].decoupled && !zones[to].decoupled);
}
