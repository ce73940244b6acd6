// Flow-based regions.
import { coarsest } from '../calendar.js';
import type { Mtu } from '../market.js';
import { childPointer, quote, quoteSome } from '../pointer.js';
import type { RegionInput, Session } from '../session.js';
import { type Draft, located, whole } from './draft.js';
import { register, type Scope } from './scope.js';
import { pairKey } from './zones.js';

/** A region whose list of members is sound enough to check the rest against. */
interface RegionScope {
  region: Draft<RegionInput>;
  at: string;
  members: Set<string>;
  mtu: Mtu | undefined;
  scope: Scope;
}

export function checkRegions(session: Draft<Session>, scope: Scope): void {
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
