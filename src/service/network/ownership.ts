// Which TSOs may update which element of a network.
import { borderEnds } from '../../market/network/region-borders.js';
import type { LineInput } from '../../market/session.js';
import type { Network } from '../session/assemble.js';

export const LISTS = ['zones', 'lines', 'lineSets', 'flowBased'] as const;
export type List = (typeof LISTS)[number];

/** For each real zone among these, the TSOs of its scheduling areas. */
function ofZones({ zones }: Network, ids: string[]): string[][] {
  return zones
    .filter(({ id, virtual }) => !virtual && ids.includes(id))
    .map(({ schedulingAreas = [] }) => schedulingAreas.flatMap(({ tso }) => tso ?? []));
}

/** A virtual zone is a converter station, run by the TSOs of the zones that it borders in its region. */
function withHosts({ zones, flowBased = [] }: Network, end: string): string[] {
  const region = zones.some(({ id, virtual }) => id === end && virtual) && flowBased.find((r) => r.zones.includes(end));
  if (!region) return [end];
  const hosts = (region.borders ?? [])
    .map(borderEnds<string>)
    .filter((ends) => ends.includes(end))
    .flat();
  return hosts.length > 0 ? hosts : region.zones;
}

/** The TSOs that the session names for an element. Empty, for any TSO, unless it names them for each of its parts. */
export function tsosOf(network: Network, list: List, index: number, separate: boolean): string[] {
  const { zones, lines = [], lineSets = [], flowBased = [] } = network;
  const ofLine = ({ tsos = [], from, to }: LineInput): string[][] =>
    separate && tsos.length === 0 ? ofZones(network, [...withHosts(network, from), ...withHosts(network, to)]) : [tsos];
  const parts: Record<List, () => string[][]> = {
    zones: () => ofZones(network, [zones[index].id]),
    lines: () => ofLine(lines[index]),
    lineSets: () => lines.filter(({ id }) => Object.hasOwn(lineSets[index].lines, id)).flatMap(ofLine),
    flowBased: () => ofZones(network, flowBased[index].zones),
  };
  const named = parts[list]();
  return named.every((tsos) => tsos.length > 0) ? [...new Set(named.flat())] : [];
}
