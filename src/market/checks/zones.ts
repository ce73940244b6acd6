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

export function checkAreaBorders(session: Draft<Session>, { findings }: Scope): void {
  const ids = whole(session.zones?.map(areaIdsOf));
  const areas = new Register<string>(findings, 'scheduling area', ids !== undefined);
  for (const id of ids?.flat() ?? []) areas.byId.set(id, id);
  const seen = new Map<string, string>();
  for (const [border, at] of located(session.areaBorders, '/areaBorders')) {
    const from = areas.find(border.from, `${at}/from`);
    const to = areas.find(border.to, `${at}/to`);
    if (from === undefined || to === undefined) continue;
    const first = seen.get(pairKey(from, to));
    if (from === to) {
      findings.add(`${at}/to`, `both ends are ${quote(to)}; a border joins two different scheduling areas`);
    } else if (first) {
      findings.add(
        at,
        `duplicate border between ${quote(from)} and ${quote(to)}, first given at ${first}; give it once`,
      );
    } else seen.set(pairKey(from, to), at);
  }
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
