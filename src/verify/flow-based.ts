import type { Constraint, Region } from '../market/market.js';
import type { RegionResult } from '../market/result.js';
import { checkBorders, type RegionPeriod } from './borders.js';
import { groupBy } from './group-by.js';
import { type Inspection, inPeriod } from './inspection.js';
import { combine, constant } from './linear.js';
import type { NetworkPrices } from './network-prices.js';
import { sum, zeros } from './periods.js';
import { PRICE, VOLUME_MW } from './tolerances.js';
import { shown } from './violation.js';

type ConstraintResult = RegionResult['constraints'][number];

/** Flow-based positions, one series for each entry of the region's `zones`. */
export function positionsOf({ market, result }: Inspection, r: number): number[][] {
  return market.regions[r].zones.map((zone) => result.flowBased[r].netPosition[market.zones[zone].id]);
}

export function checkRegion(inspection: Inspection, prices: NetworkPrices, r: number): void {
  const { market, result } = inspection;
  const region = market.regions[r];
  const published = result.flowBased[r];
  const positions = positionsOf(inspection, r);
  const inEachPeriod = groupBy(region.constraints.keys(), (c) => region.constraints[c].period);
  for (const period of zeros(market, region.mtu).keys()) {
    const positionsMw = positions.map((series) => series[period]);
    const where = inPeriod(`region ${region.id}`, period);
    const imbalanceMw = sum(positionsMw);
    if (Math.abs(imbalanceMw) > VOLUME_MW)
      inspection.flag('flow-based-balance', where, `its positions sum to ${shown(imbalanceMw)} MW`);
    const constraints = (inEachPeriod.get(period) ?? []).map((c) => {
      checkConstraint(inspection, region, region.constraints[c], published.constraints[c], positionsMw);
      return { constraint: region.constraints[c], shadowPrice: published.constraints[c].shadowPrice };
    });
    const state: RegionPeriod = {
      region,
      period,
      where,
      positionsMw,
      constraints,
      prices: region.zones.map((zone) => prices.at(zone, region.mtu, period)),
      exchangesMw: published.exchanges?.map(({ flow }) => flow[period]),
    };
    if (region.mode === 'plain') checkPlainPrices(inspection, state);
    checkBorders(inspection, state);
  }
}

function checkConstraint(
  inspection: Inspection,
  region: Region,
  { id, period, ptdf, preloadMw, ramMw }: Constraint,
  { flow, remainingMargin, shadowPrice }: ConstraintResult,
  positionsMw: number[],
): void {
  const flag = (rule: string, detail: string): void =>
    inspection.flag(rule, inPeriod(`constraint ${region.id}/${id}`, period), detail);
  const flowMw = ptdf.reduce((total, factor, k) => total + factor * positionsMw[k], preloadMw);
  const marginMw = ramMw - flowMw;
  if (Math.abs(flow - flowMw) > VOLUME_MW)
    flag('flow-based-flow', `flow is ${shown(flow)}, but should be ${shown(flowMw)}`);
  if (Math.abs(remainingMargin - marginMw) > VOLUME_MW + Number.EPSILON * Math.abs(ramMw)) {
    flag('flow-based-flow', `remainingMargin is ${shown(remainingMargin)}, but should be ${shown(marginMw)}`);
  }
  if (marginMw < -VOLUME_MW) flag('flow-based-limit', `${shown(flowMw)} MW is above the RAM of ${shown(ramMw)}`);
  if (shadowPrice < -PRICE) flag('shadow-price', `${shown(shadowPrice)} EUR/MWh is negative`);
  if (shadowPrice > PRICE && marginMw > VOLUME_MW && region.mode === 'plain') {
    flag('shadow-price', `it is ${shown(shadowPrice)} EUR/MWh with ${shown(marginMw)} MW of margin left`);
  }
}

/** Price = the region's level − Σ shadow price × PTDF. */
function checkPlainPrices(inspection: Inspection, { region, period, constraints, prices }: RegionPeriod): void {
  const priced = constraints.filter(({ shadowPrice }) => shadowPrice !== 0);
  const level = inspection.conditions.unknown({ negative: true, positive: true });
  region.zones.forEach((zone, k) => {
    if (inspection.market.zones[zone].decoupled) return;
    const congestion = sum(priced.map(({ constraint, shadowPrice }) => shadowPrice * constraint.ptdf[k]));
    inspection.conditions.zero(combine([1, prices[k]], [1, constant(congestion)], [-1, level]), PRICE, (by) => ({
      rule: 'flow-based-price',
      where: inPeriod(`${inspection.zoneName(zone)} in region ${region.id}`, period),
      detail: `its price is ${by} EUR/MWh from the region's level less Σ shadow price × PTDF`,
    }));
  });
}
