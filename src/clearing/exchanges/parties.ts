// Who exchanges: zones, their scheduling areas, and the hubs in each area.
import type { Party } from '../../market/exchanges.js';
import type { Market, Zone } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { sum, type Timed } from './series.js';

export type Cleared = Pick<Result, 'zones' | 'hubs' | 'lines' | 'flowBased'>;

export interface ZoneParty {
  party: Party;
  zone: Zone;
  price: Timed;
  areas: AreaParty[];
}

export interface AreaParty {
  party: Party;
  id: string;
  tso: string | undefined;
  home: ZoneParty;
  netPositionMw: number[];
  /** Never empty: an area without books has one transit hub, of no NEMO. */
  hubs: HubParty[];
}

export interface HubParty {
  party: Party;
  netPositionMw: number[];
}

/** One entry for each of the market's zones. */
export function listParties(market: Market, cleared: Cleared): ZoneParty[] {
  return market.zones.map((zone, index) => {
    const price = { mtu: zone.mtu, values: cleared.zones[index].price };
    const home: ZoneParty = { party: { zone: zone.id }, zone, price, areas: [] };
    const positions = new Map(cleared.hubs.filter((hub) => hub.zone === zone.id).map((h) => [h.nemo, h.netPosition]));
    const areas = zone.schedulingAreas.length > 0 ? zone.schedulingAreas : [{ id: zone.id, tso: undefined }];
    const idle = price.values.map(() => 0);
    home.areas = areas.map(({ id, tso }) => {
      const party = { zone: zone.id, area: id };
      const hubs: HubParty[] = market.books
        .filter((book) => book.zone === index && (book.schedulingArea ?? areas[0].id) === id)
        .map(({ nemo }) => ({ party: { ...party, nemo }, netPositionMw: positions.get(nemo) ?? idle }));
      const netPositionMw = idle.map((_, period) => sum(hubs.map((hub) => hub.netPositionMw[period])));
      return { party, id, tso, home, netPositionMw, hubs: hubs.length > 0 ? hubs : [{ party, netPositionMw }] };
    });
    return home;
  });
}
