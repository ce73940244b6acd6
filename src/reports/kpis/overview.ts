// The page's data for one finished session.
import type { Audit } from '../../market/audit.js';
import type { Line } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { sum, TOLERANCE_MW, TOLERANCE_PRICE, tidy } from './numbers.js';
import { meanPrice, type Outcome } from './outcome.js';
import {
  type ConstraintOverview,
  type LineOverview,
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
    lines: lineOverviews(outcome),
    constraints: activeConstraints(outcome),
    progress: [...timing.progress, published],
  };
}

function zoneOverviews({ market, zones }: Outcome): ZoneOverview[] {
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

function lineOverviews(outcome: Outcome): LineOverview[] {
  const { market, lines } = outcome;
  return market.lines.map((line, index) => ({
    id: line.id,
    from: market.zones[line.from].id,
    to: market.zones[line.to].id,
    mtuMinutes: line.mtu,
    kind: line.kind,
    decoupled: line.decoupled,
    flow: lines[index].flow,
    congestionPrice: lines[index].flow.map((flowMw, t) => {
      const price = line.decoupled ? 0 : congestionPrice(line, flowMw, t, outcome);
      return Math.abs(price) > TOLERANCE_PRICE ? tidy(price) : 0;
    }),
    congestionIncomeEur: tidy(sum(lines[index].congestionIncome, (eur) => eur)),
  }));
}

/** What moving the flow by one MW toward `to` would earn. An idle line counts only a direction that would pay. */
function congestionPrice({ from, to, mtu, loss, tariff }: Line, flowMw: number, t: number, { zones }: Outcome): number {
  const fromPrice = meanPrice(zones[from], mtu, t);
  const toPrice = meanPrice(zones[to], mtu, t);
  const forward = (1 - loss) * toPrice - fromPrice - tariff[t];
  const backward = (1 - loss) * fromPrice - toPrice - tariff[t];
  if (flowMw > TOLERANCE_MW) return forward;
  if (flowMw < -TOLERANCE_MW) return -backward;
  return forward >= backward ? Math.max(0, forward) : -Math.max(0, backward);
}

function activeConstraints({ market, regions }: Outcome): ConstraintOverview[] {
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
