import { type Draft, located } from '../checks/draft.js';
import { register, type Scope } from '../checks/scope.js';
import { closed, Id, list } from '../fields.js';
import { ascendingSet, sortedById } from '../normalise/canonical.js';
import Type from '../type.js';
import type { Frame, MarketRule, Part } from './rule.js';

const Groups = list(closed({ id: Id, zones: Type.Array(Id, { minItems: 1 }) }));

export interface ZoneGroup {
  id: string;
  zones: number[];
}

const fields = { balancingAreas: Groups, referenceRegions: Groups };
const nouns = { balancingAreas: 'balancing area', referenceRegions: 'reference region' };
type GroupsPart = Part<typeof fields>;

export const zoneGroups = {
  fields,
  nouns,
  check(session: Draft<GroupsPart>, { findings, zones }: Scope): void {
    for (const field of ['balancingAreas', 'referenceRegions'] as const) {
      register(findings, nouns[field], session[field], `/${field}`);
      for (const [group, groupAt] of located(session[field], `/${field}`)) {
        const seen = new Map<string, string>();
        for (const [id, at] of located(group.zones, `${groupAt}/zones`)) {
          zones.find(id, at);
          findings.unique(seen, id, at, 'zone', `a ${nouns[field]}`);
        }
      }
    }
  },
  read(session: GroupsPart, { zoneIndex }: Frame): Record<keyof GroupsPart, ZoneGroup[]> {
    const [balancingAreas, referenceRegions] = [session.balancingAreas, session.referenceRegions].map((groups) =>
      sortedById(groups).map(({ id, zones }) => ({ id, zones: ascendingSet(zones.map(zoneIndex)) })),
    );
    return { balancingAreas, referenceRegions };
  },
} satisfies MarketRule;
