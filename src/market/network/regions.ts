// Flow-based regions.

import type { Static } from 'typebox';
import { coarsest, finest, MTUS } from '../calendar.js';
import { type Draft, located, whole } from '../checks/draft.js';
import { register, type Scope } from '../checks/scope.js';
import { Ceiling, closed, Flow, Id, list, MtuMinutes, Period, series, within } from '../fields.js';
import { LEAST_PTDF, MAX_PTDF, MAX_QUANTITY_MW } from '../limits.js';
import { ascendingSet, compareIds, expand, own, plain, sortedById } from '../normalise/canonical.js';
import { childPointer } from '../pointer.js';
import type { Mtu } from '../terms.js';
import Type from '../type.js';
import { type Allocation, AllocationInput, checkAllocations, toAllocations } from './long-term.js';
import { type Border, borderFields, checkBorders, toBorders } from './region-borders.js';
import { checkMember, type RegionMode, type RegionScope } from './region-scope.js';
import type { Frame, MarketRule, Part } from './rule.js';

export const RegionInput = closed({
  id: Id,
  zones: Type.Array(Id, { minItems: 1 }),
  mtuMinutes: Type.Optional(MtuMinutes),
  ...borderFields,
  constraints: list(
    closed({ id: Id, period: Period, ram: Ceiling, ptdf: Type.Record(Type.String(), within(MAX_PTDF)) }),
  ),
  mode: Type.Optional(Type.Enum(['plain', 'intuitive', 'bilaterally-intuitive'])),
  zeroBalanced: Type.Optional(Type.Boolean()),
  preExisting: Type.Optional(Type.Record(Type.String(), series(Flow))),
  longTerm: list(AllocationInput),
});
export type RegionInput = Static<typeof RegionInput>;

export interface Region {
  id: string;
  /** No coarser than its coarsest zone's, and no finer than its finest zone's. */
  mtu: Mtu;
  /** Ascending; decoupled members stay listed, and their position is 0. */
  zones: number[];
  /** from < to, sorted; none touches a decoupled zone; none is intuitive in plain mode. */
  borders: Border[];
  mode: RegionMode;
  /** Sorted by id, then period. */
  constraints: Constraint[];
  /** Set where the session gives the MTU. */
  mtuGiven?: true;
  /** Sorted by `from`, then `to`; never empty. */
  longTerm?: Allocation[];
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
  /** Where a factor was a residue: the figures with it, which only the input hash reads. */
  given?: { preloadMw: number; ptdf: number[] };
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
  hashed: (network: { regions: Region[] }): object => ({
    regions: network.regions.map((region) => ({
      ...region,
      constraints: region.constraints.map((row) => (row.given ? { ...row, ...row.given, given: undefined } : row)),
    })),
  }),
} satisfies MarketRule;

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
    const mtu = checkMtu(region.mtuMinutes, mtus, `${at}/mtuMinutes`, scope);
    const mode = findings.wasBlanked(`${at}/mode`) ? undefined : (region.mode ?? 'plain');
    const here: RegionScope = { at, members: new Set(ids), mtu, mode, scope };
    checkBorders(region, here);
    checkConstraints(region, here);
    checkPreExisting(region, here);
    checkAllocations(region.longTerm ?? [], here);
  }
}

/** Returns the region's MTU, if it can be known. */
function checkMtu(
  given: Mtu | undefined,
  ofZones: Mtu[] | undefined,
  pointer: string,
  { findings }: Scope,
): Mtu | undefined {
  if (findings.wasBlanked(pointer)) return undefined;
  if (!given || !ofZones) return given ?? (ofZones && coarsest(ofZones));
  const allowed = MTUS.filter((mtu) => mtu >= finest(ofZones) && mtu <= coarsest(ofZones));
  if (allowed.includes(given)) return given;
  const fault = given < finest(ofZones) ? 'finer' : 'coarser';
  findings.add(
    pointer,
    `an MTU of ${given} minutes is ${fault} than all the region's zones; they allow ${allowed.join(' or ')}`,
  );
  return undefined;
}

function checkConstraints(region: Draft<RegionInput>, here: RegionScope): void {
  const { members, mtu, scope } = here;
  const idsByPeriod = new Map<number, Map<string, string>>();
  for (const [{ id, period, ram = 0, ptdf = {} }, at] of located(region.constraints, `${here.at}/constraints`)) {
    scope.checkPeriod(period, mtu, `${at}/period`);
    // The margin is then a coefficient of α, and no longer a mere bound.
    if (region.longTerm?.length && ram > MAX_QUANTITY_MW) {
      scope.findings.add(
        `${at}/ram`,
        `a RAM of ${ram} MW is too large; with longTerm, at most ${MAX_QUANTITY_MW} is allowed`,
      );
    }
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

function checkPreExisting(region: Draft<RegionInput>, here: RegionScope): void {
  const { at, mtu, scope } = here;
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
  const { mode = 'plain', longTerm = [] } = region;
  const zones = ascendingSet(region.zones.map(frame.zoneIndex));
  const mtu = region.mtuMinutes ?? coarsest(zones.map((zone) => frame.zones[zone].mtu));
  const count = frame.dayMinutes / mtu;
  const ids = zones.map((zone) => frame.zones[zone].id);
  const preExistingMw = ids.map((id) => expand(own(region.preExisting ?? {}, id) ?? 0, count));
  const constraints = (region.constraints ?? []).map(({ id, period, ram, ptdf: factors }): Constraint => {
    const loading = (ptdf: number[]): Pick<Constraint, 'preloadMw' | 'ptdf'> => ({
      preloadMw: ptdf.reduce((sum, factor, member) => sum + factor * preExistingMw[member][period - 1], 0),
      ptdf,
    });
    const given = loading(ids.map((zone) => plain(own(factors, zone) ?? 0)));
    const row = { id, period: period - 1, ramMw: plain(ram), ...given };
    return given.ptdf.some(isResidue)
      ? { ...row, ...loading(given.ptdf.map((factor) => (isResidue(factor) ? 0 : factor))), given }
      : row;
  });
  constraints.sort((a, b) => compareIds(a.id, b.id) || a.period - b.period);
  return {
    ...{ id: region.id, mtu, zones, borders: toBorders(region, mode, frame), mode, constraints },
    ...(region.mtuMinutes ? { mtuGiven: true } : {}),
    ...(longTerm.length > 0 ? { longTerm: toAllocations(longTerm, count, frame) } : {}),
  };
}

function isResidue(factor: number): boolean {
  return factor !== 0 && Math.abs(factor) < LEAST_PTDF;
}
