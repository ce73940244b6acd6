// Who exchanges: zones, their scheduling areas, and the hubs in each area.
import { finest } from '../../market/calendar.js';
import type { Party } from '../../market/exchanges.js';
import type { Market, Mtu, Zone } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { atMtu, sum, type Timed } from './series.js';

export type Cleared = Pick<Result, 'zones' | 'hubs' | 'lines' | 'flowBased'>;

export interface ZoneParty {
  party: Party;
  /** At the MTU of its exchanges: its region's, where that is finer than its own. */
  zone: Zone;
  ownMtu: Mtu;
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
  return market.zones.map((own, index) => {
    const region = market.regions.find(({ zones }) => zones.includes(index));
    const zone = { ...own, mtu: finest([own.mtu, region?.mtu ?? own.mtu]) };
    const refined = (values: number[]): number[] => atMtu({ mtu: own.mtu, values }, zone.mtu);
    const price = { mtu: zone.mtu, values: refined(cleared.zones[index].price) };
    const home: ZoneParty = { party: { zone: zone.id }, zone, ownMtu: own.mtu, price, areas: [] };
    const positions = new Map(
      cleared.hubs.filter((hub) => hub.zone === zone.id).map((h) => [h.nemo, refined(h.netPosition)]),
    );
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
