// Scheduled exchanges come after the auction and change no price or position. Each level splits the one above it.
import type { AreaResult } from '../../market/exchanges.js';
import type { Market } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { roundToTick } from '../../market/rounding.js';
import type { Solver } from '../../solver/highs.js';
import { areaTransfers } from './areas.js';
import { hubTransfers } from './hubs.js';
import { type AreaParty, type Cleared, listParties } from './parties.js';
import { atMtu, published } from './series.js';
import { toExchange } from './transfer.js';
import { regionIncomes, zoneTransfers } from './zones.js';

export type Schedule = Required<Pick<Result, 'schedulingAreas' | 'scheduledExchanges' | 'congestionIncomeByRegion'>>;

/** `cleared` lists its zones, lines and regions in the market's order. */
export function scheduleExchanges(market: Market, cleared: Cleared, solver: Solver): Schedule {
  const zones = listParties(market, cleared);
  const areas = zones.flatMap((zone) => zone.areas);
  const betweenZones = zoneTransfers(market, cleared, zones);
  const betweenAreas = areaTransfers(market, zones, betweenZones, solver);
  const betweenHubs = hubTransfers(areas, betweenAreas, solver);
  return {
    schedulingAreas: areas.map(toAreaResult).sort((a, b) => Number(a.id > b.id) - Number(a.id < b.id)),
    scheduledExchanges: {
      zones: betweenZones.map(toExchange),
      areas: betweenAreas.map(toExchange),
      hubs: betweenHubs.transfers.map(toExchange),
      exposures: betweenHubs.exposures,
    },
    congestionIncomeByRegion: regionIncomes(market, cleared, zones),
  };
}

function toAreaResult({ id, tso, home: { zone, ownMtu }, netPositionMw }: AreaParty): AreaResult {
  const netPosition = atMtu({ mtu: zone.mtu, values: netPositionMw }, ownMtu).map(published);
  return {
    id,
    zone: zone.id,
    ...(tso === undefined ? {} : { tso }),
    mtuMinutes: ownMtu,
    netPosition,
    netPositionRounded: netPosition.map((mw) => roundToTick(mw, zone.volumeTick, zone.rounding)),
  };
}
