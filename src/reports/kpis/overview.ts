// The overview of one finished session.
import type { Audit } from '../../market/audit.js';
import type { Result } from '../../market/result.js';
import { flowBasedBorders, lineBorders } from './borders.js';
import { TOLERANCE_PRICE } from './numbers.js';
import type { Outcome } from './outcome.js';
import {
  type ConstraintOverview,
  OVERVIEW_FORMAT_VERSION,
  type Overview,
  type ZoneOverview,
} from './overview-schema.js';
import { isCurtailed } from './zones.js';

export function sessionOverview(outcome: Outcome, { welfare }: Result, { timing }: Audit): Overview {
  const { deliveryDay, timeZone, dayStartMs, dayMinutes } = outcome.market;
  const published = { seconds: timing.totalSeconds, welfare: welfare.total, upperBound: welfare.upperBound };
  return {
    formatVersion: OVERVIEW_FORMAT_VERSION,
    deliveryDay,
    timeZone,
    dayStart: new Date(dayStartMs).toISOString(),
    dayMinutes,
    zones: zoneOverviews(outcome),
    borders: [...lineBorders(outcome), ...flowBasedBorders(outcome)],
    constraints: activeConstraints(outcome),
    progress: [...timing.progress, published],
  };
}

export function zoneOverviews({ market, zones }: Outcome): ZoneOverview[] {
  return market.zones.map(({ id, mtu, virtual, decoupled }, index) => ({
    id,
    mtuMinutes: mtu,
    virtual,
    decoupled,
    region: market.regions.find((region) => region.zones.includes(index))?.id ?? null,
    price: zones[index].priceRounded,
    netPosition: zones[index].netPositionRounded,
    curtailedPeriods: zones[index].price.flatMap((_, t) => (isCurtailed(zones[index], t) ? [t + 1] : [])),
  }));
}

export function activeConstraints({ market, regions }: Outcome): ConstraintOverview[] {
  return regions.flatMap((region, index) => {
    const byId = new Map<string, ConstraintOverview>();
    for (const { id, period, flow, shadowPrice } of region.constraints) {
      if (shadowPrice <= TOLERANCE_PRICE) continue;
      const active = byId.get(id) ?? { region: region.id, id, mtuMinutes: market.regions[index].mtu, periods: [] };
      active.periods.push({ period, flow, shadowPrice });
      byId.set(id, active);
    }
    return [...byId.values()];
  });
}
