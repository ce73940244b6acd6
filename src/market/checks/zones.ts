import type { ZoneInput } from '../zone.js';
import { type Draft, located, whole } from './draft.js';
import type { Findings } from './findings.js';
import { register, Scope } from './scope.js';

type Zones = Draft<{ zones: ZoneInput[] }>;

export function checkZones(session: Zones, dayMinutes: number | undefined, findings: Findings): Scope {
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

function checkAreaIds(session: Zones, { findings }: Scope): void {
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

/** The same for both orders of the ids. */
export function pairKey(a: string, b: string): string {
  return JSON.stringify(a < b ? [a, b] : [b, a]);
}
