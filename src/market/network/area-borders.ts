import { type Draft, located, whole } from '../checks/draft.js';
import { Register, type Scope } from '../checks/scope.js';
import { areaIdsOf, pairKey } from '../checks/zones.js';
import { closed, flowCosts, Id, list } from '../fields.js';
import { compareIds } from '../normalise/canonical.js';
import { quote } from '../pointer.js';
import Type from '../type.js';
import type { ZoneInput } from '../zone.js';
import { borderCosts, type FlowCosts } from './costs.js';
import type { LinesPart } from './lines.js';
import { borderEnds } from './region-borders.js';
import type { RegionsPart } from './regions.js';
import type { MarketRule, Part } from './rule.js';

/** Its ends are ids of scheduling areas. A zone that declares none is one area, under its own id. */
export interface AreaBorder {
  from: string;
  to: string;
  thermalCapacityMw: number;
  costs?: FlowCosts;
}

const fields = {
  areaBorders: list(closed({ from: Id, to: Id, thermalCapacity: Type.Number({ exclusiveMinimum: 0 }), ...flowCosts })),
};
type BordersPart = Part<typeof fields>;
type Network = BordersPart & LinesPart & RegionsPart & { zones: ZoneInput[] };

export const areaBorders = {
  fields,
  nouns: {},
  check: checkAreaBorders,
  read({ areaBorders: given = [] }: BordersPart): { areaBorders: AreaBorder[] } {
    const borders = given.map(({ from, to, thermalCapacity, ...costs }) => ({
      from,
      to,
      thermalCapacityMw: thermalCapacity,
      ...borderCosts(costs),
    }));
    return { areaBorders: borders.sort((a, b) => compareIds(a.from, b.from) || compareIds(a.to, b.to)) };
  },
} satisfies MarketRule;

function checkAreaBorders(session: Draft<Network>, { findings, zones }: Scope): void {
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

function joinedZones({ lines = [], flowBased = [] }: Draft<Network>): Set<string> {
  const pairs = [
    ...lines.map((line) => [line?.from, line?.to]),
    ...flowBased.flatMap((region) => region?.borders?.map((border) => borderEnds(border ?? [])) ?? []),
  ];
  return new Set(pairs.map((pair) => pairKey(pair?.[0] ?? '', pair?.[1] ?? '')));
}
