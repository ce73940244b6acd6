// Zones, their scheduling areas, and groups of zones.
import { quote } from '../pointer.js';
import type { Session, ZoneInput } from '../session.js';
import { type Draft, located, whole } from './draft.js';
import type { Findings } from './findings.js';
import { Register, register, Scope } from './scope.js';

export function checkZones(session: Draft<Session>, dayMinutes: number | undefined, findings: Findings): Scope {
  const scope = new Scope(findings, dayMinutes, register(findings, 'zone', session.zones, '/zones'));
  for (const [zone, at] of located(session.zones, '/zones')) {
    const { minPrice, maxPrice, mtuMinutes, netPosition = {} } = zone;
    if (minPrice !== undefined && maxPrice !== undefined && minPrice >= maxPrice) {
      findings.add(`${at}/minPrice`, `minPrice ${minPrice} must be below maxPrice ${maxPrice}`);
    }
    scope.checkSeriesFields(
      netPosition,
      ['min', 'max', 'rampUp', 'rampDown', 'minStable'],
      mtuMinutes,
      `${at}/netPosition`,
    );
  }
  checkAreaIds(session, scope);
  return scope;
}

/** A zone that declares no scheduling areas is one area, under its own id. Undefined if an id could not be read. */
export function areaIdsOf(zone: Draft<ZoneInput> | undefined): string[] | undefined {
  return whole(zone?.schedulingAreas?.length ? zone.schedulingAreas.map((area) => area?.id) : [zone?.id]);
}

function checkAreaIds(session: Draft<Session>, { findings }: Scope): void {
  const zones = located(session.zones, '/zones');
  const seen = new Map<string, string>();
  for (const [{ id, schedulingAreas }, at] of zones) {
    if (id !== undefined && !schedulingAreas?.length) seen.set(id, `${at}/id (a zone without areas is one area)`);
  }
  for (const [zone, zoneAt] of zones) {
    for (const [area, at] of located(zone.schedulingAreas, `${zoneAt}/schedulingAreas`)) {
      findings.unique(seen, area.id, `${at}/id`, 'scheduling area id', 'the session');
    }
  }
}

export function checkAreaBorders(session: Draft<Session>, { findings, zones }: Scope): void {
  const complete = whole(session.zones?.map(areaIdsOf)) !== undefined;
  const zoneOfArea = new Register<string>(findings, 'scheduling area', complete);
  for (const [zoneId, zone] of zones.byId) for (const id of areaIdsOf(zone) ?? []) zoneOfArea.byId.set(id, zoneId);
  const joined = joinedZones(session);
  const seen = new Map<string, string>();
  for (const [{ from, to }, at] of located(session.areaBorders, '/areaBorders')) {
    const fromZone = zoneOfArea.find(from, `${at}/from`);
    const toZone = zoneOfArea.find(to, `${at}/to`);
    if (from === undefined || to === undefined || fromZone === undefined || toZone === undefined) continue;
    const first = seen.get(pairKey(from, to));
    if (from === to) {
      findings.add(`${at}/to`, `both ends are ${quote(to)}; a border joins two different scheduling areas`);
    } else if (first) {
      findings.add(
        at,
        `duplicate border between ${quote(from)} and ${quote(to)}, first given at ${first}; give it once`,
      );
    } else if (fromZone !== toZone && !joined.has(pairKey(fromZone, toZone))) {
      const rule = 'an area border lies within a zone, or on a line or a flow-based border';
      findings.add(at, `nothing joins zones ${quote(fromZone)} and ${quote(toZone)}; ${rule}`);
    }
    seen.set(pairKey(from, to), first ?? at);
  }
}

function joinedZones({ lines = [], flowBased = [] }: Draft<Session>): Set<string> {
  const pairs = [
    ...lines.map((line) => [line?.from, line?.to]),
    ...flowBased.flatMap((region) => region?.borders ?? []),
  ];
  return new Set(pairs.map((pair) => pairKey(pair?.[0] ?? '', pair?.[1] ?? '')));
}

/** The same for both orders of the ids. */
export function pairKey(a: string, b: string): string {
  return JSON.stringify(a < b ? [a, b] : [b, a]);
}

export function checkZoneGroups(session: Draft<Session>, { findings, zones }: Scope): void {
  const kinds = [
    ['balancingAreas', 'balancing area'],
    ['referenceRegions', 'reference region'],
  ] as const;
  for (const [field, kind] of kinds) {
    register(findings, kind, session[field], `/${field}`);
    for (const [group, groupAt] of located(session[field], `/${field}`)) {
      const seen = new Map<string, string>();
      for (const [id, at] of located(group.zones, `${groupAt}/zones`)) {
        zones.find(id, at);
        findings.unique(seen, id, at, 'zone', `a ${kind}`);
      }
    }
  }
}
