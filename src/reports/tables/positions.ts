import type { Party } from '../../market/exchanges.js';
import type { Mtu } from '../../market/market.js';
import { stampFields, stamps } from '../clock.js';
import { defineTable, Mw, Name, OptionalName, type Scope } from './table.js';

export const PARTY_LEVELS = ['zones', 'areas', 'hubs'];

interface Position extends Party {
  tso?: string | undefined;
  mtu: Mtu;
  netPosition: number[];
  netPositionRounded: number[];
}

/** The selected zones, areas or hubs. */
export function listPositions({ outcome, selection, level }: Scope): Position[] {
  const { market, result } = outcome;
  const areas = (result.schedulingAreas ?? []).map((area) => ({ ...area, area: area.id, mtu: area.mtuMinutes }));
  if (level === 'areas') return areas.filter(({ zone }) => selection.hasZone(zone));
  if (level === 'hubs') {
    return result.hubs
      .filter((hub) => selection.hasHub(hub))
      .map((hub) => {
        const zone = outcome.zoneIndex(hub.zone);
        const named = market.books.find((book) => book.zone === zone && book.nemo === hub.nemo)?.schedulingArea;
        const home = areas.find((area) => area.zone === hub.zone && area.id === (named ?? area.id));
        return { ...hub, area: home?.id, tso: home?.tso, mtu: market.zones[zone].mtu };
      });
  }
  return result.zones.filter(({ id }) => selection.hasZone(id)).map((z) => ({ ...z, zone: z.id, mtu: z.mtuMinutes }));
}

export const netPositions = defineTable(
  {
    summary: 'Sales less purchases of each zone, scheduling area or hub',
    filters: ['zone', 'hub', 'nemo'],
    levels: PARTY_LEVELS,
  },
  {
    zone: Name,
    area: OptionalName,
    tso: OptionalName,
    nemo: OptionalName,
    ...stampFields,
    netPosition: Mw,
    netPositionRounded: Mw,
  },
  (scope) =>
    listPositions(scope).flatMap(({ zone, area = null, tso = null, nemo = null, mtu, ...series }) =>
      stamps(scope.outcome.market, mtu).map((stamp, period) => ({
        zone,
        area,
        tso,
        nemo,
        ...stamp,
        netPosition: series.netPosition[period],
        netPositionRounded: series.netPositionRounded[period],
      })),
    ),
);
