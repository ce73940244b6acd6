// Prices and curtailment over the zones that take orders.
import { hoursOf } from '../../market/calendar.js';
import type { Zone } from '../../market/market.js';
import type { ZoneResult } from '../../market/result.js';
import { largest, quotient, smallest, sum, TOLERANCE_MW, TOLERANCE_PRICE, tidy } from './numbers.js';
import type { Outcome } from './outcome.js';
import type { Kpis } from './schema.js';

type BiddingZone = Pick<Zone, 'mtu' | 'minPrice' | 'maxPrice'> & ZoneResult;

export function priceLevels(outcome: Outcome): Kpis['prices'] {
  const zones = biddingZones(outcome);
  const prices = zones.flatMap(({ price }) => price);
  const tradedMwh = overDay(zones, (zone, t) => zone.matchedBuy[t]);
  return {
    min: smallest(prices),
    max: largest(prices),
    mean: quotient(
      overDay(zones, (zone, t) => zone.matchedBuy[t] * zone.price[t]),
      tradedMwh,
    ),
    tradedMwh,
    negativeZoneHours: overDay(zones, ({ price }, t) => Number(price[t] < -TOLERANCE_PRICE)),
    atLimitZoneHours: overDay(zones, ({ price, minPrice, maxPrice }, t) =>
      Number(price[t] <= minPrice + TOLERANCE_PRICE || price[t] >= maxPrice - TOLERANCE_PRICE),
    ),
  };
}

export function curtailment(outcome: Outcome): Kpis['curtailment'] {
  const zones = biddingZones(outcome).filter((zone) => zone.price.some((_, t) => isCurtailed(zone, t)));
  return {
    buyMwh: overDay(zones, (zone, t) => zone.curtailedBuy[t]),
    sellMwh: overDay(zones, (zone, t) => zone.curtailedSell[t]),
    zoneHours: overDay(zones, (zone, t) => Number(isCurtailed(zone, t))),
    zones: zones.map(({ id }) => id),
  };
}

export function isCurtailed({ curtailedBuy, curtailedSell }: ZoneResult, period: number): boolean {
  return curtailedBuy[period] > TOLERANCE_MW || curtailedSell[period] > TOLERANCE_MW;
}

function biddingZones({ market, zones }: Outcome): BiddingZone[] {
  return market.zones.flatMap((zone, index) => (zone.virtual ? [] : [{ ...zone, ...zones[index] }]));
}

/** Σ value × hours, over every zone and period. */
function overDay(zones: BiddingZone[], of: (zone: BiddingZone, period: number) => number): number {
  return tidy(sum(zones, (zone) => sum(zone.price, (_, t) => of(zone, t)) * hoursOf(zone.mtu)));
}
