import Type from '../../market/type.js';
import { stampFields, stamps } from '../clock.js';
import { type Link, mergeBorders } from '../links.js';
import { tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { defineTable, Eur, Mw, Name, OptionalName, orNull, type Scope } from './table.js';

export const linkFields = { from: Name, to: Name, line: OptionalName, region: OptionalName, tsos: Type.Array(Name) };

export function linkCells(
  outcome: Outcome,
  { from, to, line, region, tsos }: Link,
): { from: string; to: string; line: string | null; region: string | null; tsos: string[] } {
  return {
    from: outcome.zoneId(from),
    to: outcome.zoneId(to),
    line: line?.id ?? null,
    region: region?.id ?? null,
    tsos,
  };
}

function selectedLinks({ selection, level }: Scope): Link[] {
  return level === 'borders' ? mergeBorders(selection.links()) : selection.links();
}

export const allocatedCapacities = defineTable(
  {
    summary: 'The flow into and out of each line and flow-based border, or of each border as a whole',
    filters: ['zone', 'border', 'region'],
    levels: ['lines', 'borders'],
  },
  {
    ...linkFields,
    kind: orNull(Type.Enum(['ac', 'dc', 'flow-based'])),
    ...stampFields,
    flow: Mw,
    received: Mw,
    loss: Mw,
    forwardCapacity: orNull(Mw),
    backwardCapacity: orNull(Mw),
  },
  (scope) =>
    selectedLinks(scope).flatMap((link) => {
      const { line, region, flowMw, receivedMw } = link;
      const cells = linkCells(scope.outcome, link);
      return stamps(scope.outcome.market, link.mtu).map((stamp, period) => ({
        ...cells,
        kind: line?.kind ?? (region ? ('flow-based' as const) : null),
        ...stamp,
        flow: flowMw[period],
        received: receivedMw[period],
        loss: tidy(Math.abs(flowMw[period] - receivedMw[period])),
        forwardCapacity: line ? line.envelope.maxMw[period] : null,
        backwardCapacity: line ? 0 - line.envelope.minMw[period] : null,
      }));
    }),
);

export const congestionIncome = defineTable(
  {
    summary: 'Congestion income, net of tariffs, by border with its TSOs, by line, or by flow-based region',
    filters: ['zone', 'border', 'region'],
    levels: ['borders', 'lines', 'regions'],
  },
  { ...linkFields, from: OptionalName, to: OptionalName, ...stampFields, congestionIncome: Eur },
  (scope) => {
    const { outcome, selection, level } = scope;
    const earners =
      level === 'regions'
        ? regionEarners(outcome, selection.links())
        : selectedLinks(scope).map((link) => ({ cells: linkCells(outcome, link), mtu: link.mtu, eur: link.incomeEur }));
    return earners.flatMap(({ cells, mtu, eur }) =>
      stamps(outcome.market, mtu).map((stamp, period) => ({ ...cells, ...stamp, congestionIncome: eur[period] })),
    );
  },
);

interface RegionEarner {
  cells: { from: null; to: null; line: null; region: string; tsos: string[] };
  mtu: Link['mtu'];
  eur: number[];
}

/** The whole income of each region that has a selected border. */
function regionEarners({ market, result }: Outcome, links: Link[]): RegionEarner[] {
  return (result.congestionIncomeByRegion ?? []).flatMap(({ id, mtuMinutes, congestionIncome: eur }) => {
    const region = links.find((link) => link.region?.id === id)?.region;
    if (!region) return [];
    const tsos = region.zones.flatMap((zone) => market.zones[zone].schedulingAreas.flatMap(({ tso }) => tso ?? []));
    const cells = { from: null, to: null, line: null, region: id, tsos: [...new Set(tsos)].sort() };
    return [{ cells, mtu: mtuMinutes, eur }];
  });
}
