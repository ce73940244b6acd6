// Zones, lines, line sets and regions in canonical form.
import { coarsest, finest } from '../calendar.js';
import type { Constraint, Line, LineSet, Region, Zone } from '../market.js';
import type { LineInput, LineSetInput, RegionInput, ZoneInput } from '../session.js';
import {
  ascendingSet,
  compareIds,
  expand,
  type IndexOf,
  plain,
  type Series,
  sortedById,
  toEnvelope,
} from './canonical.js';

/** What everything else in a session refers to. */
export interface Frame {
  dayMinutes: number;
  zones: Zone[];
  zoneIndex: IndexOf;
}

export function toZone(zone: ZoneInput, decoupled: boolean, dayMinutes: number): Zone {
  const { netPosition = {} } = zone;
  const limited = !decoupled && Object.values(netPosition).some((limit) => limit !== undefined);
  return {
    id: zone.id,
    mtu: zone.mtuMinutes,
    minPrice: plain(zone.minPrice),
    maxPrice: plain(zone.maxPrice),
    eic: zone.eic,
    country: zone.country,
    virtual: zone.virtual ?? false,
    priceTick: zone.priceTick ?? 0.01,
    volumeTick: zone.volumeTick ?? 0.1,
    rounding: zone.rounding ?? 'half-up',
    curtailment: zone.curtailment ?? 'share',
    decoupled,
    netPosition: limited ? toEnvelope(netPosition, dayMinutes / zone.mtuMinutes) : undefined,
    schedulingAreas: sortedById(zone.schedulingAreas).map(({ id, tso }) => ({ id, tso })),
  };
}

export function toLine(line: LineInput, namedDecoupled: boolean, { dayMinutes, zones, zoneIndex }: Frame): Line {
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

export function toLineSet(set: LineSetInput, lines: Line[], lineIndex: IndexOf, dayMinutes: number): LineSet {
  const members = Object.entries(set.lines)
    .map(([id, sign]) => ({ line: lineIndex(id), sign }))
    .sort((a, b) => a.line - b.line);
  const mtu = finest(members.map(({ line }) => lines[line].mtu));
  const nomination = Array.from({ length: dayMinutes / mtu }, (_, t) =>
    members.reduce(
      (sum, { line, sign }) => sum + sign * lines[line].envelope.nominationMw[Math.floor((t * mtu) / lines[line].mtu)],
      0,
    ),
  );
  const limits = { ...set, previous: set.previousFlow, minStable: set.minStableFlow, nomination };
  return { id: set.id, mtu, members, envelope: toEnvelope(limits, dayMinutes / mtu) };
}

export function toRegion(region: RegionInput, frame: Frame): Region {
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

/** A zone may be called `constructor`. */
function own<T>(record: Record<string, T>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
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
