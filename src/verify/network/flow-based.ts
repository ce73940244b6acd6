import type { Constraint, Mtu, Region } from '../../market/market.js';
import type { RegionResult } from '../../market/result.js';
import { groupBy } from '../core/group-by.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { combine, constant, type Linear, plus } from '../core/linear.js';
import type { Shape } from '../core/lists.js';
import { meanOver, overlapping, sum, zeros } from '../core/periods.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import { checkBorders, type RegionPeriod } from './borders.js';
import { checkAllocations } from './long-term.js';
import type { NetworkPrices } from './network-prices.js';
import type { NetworkMoney, VerifiedRule } from './rule.js';

type ConstraintResult = RegionResult['constraints'][number];

export const flowBased: VerifiedRule = {
  checkShape: (shape, result) =>
    shape.byId('/flowBased', result.flowBased, shape.market.regions, (region, r, at) =>
      checkRegionShape(shape, at, region, shape.market.regions[r]),
    ),
  check(inspection, prices) {
    for (const r of inspection.market.regions.keys()) checkRegion(inspection, prices, r);
  },
  exports: (inspection, zones) =>
    inspection.market.regions.flatMap((region, r) =>
      positionsOf(inspection, r).flatMap((positionMw, k) => {
        if (!zones.includes(region.zones[k])) return [];
        const mtu = Math.max(region.mtu, inspection.market.zones[region.zones[k]].mtu) as Mtu;
        return [{ mtu, mw: zeros(inspection.market, mtu).map((_, t) => meanOver(positionMw, region.mtu, mtu, t)) }];
      }),
    ),
  addIncome,
  ties: ({ zones, regions }) =>
    regions.map((region) => ({
      zones: region.zones.filter((z) => !zones[z].decoupled),
      forces: !region.longTerm && region.constraints.some(({ preloadMw, ramMw }) => preloadMw > ramMw),
    })),
};

function checkRegionShape(shape: Shape, at: string, published: RegionResult, region: Region): void {
  const zoneId = (zone: number): string => shape.market.zones[zone].id;
  const members = region.zones.map(zoneId);
  const listed = Object.keys(published.netPosition);
  if (listed.length !== members.length || !members.every((id) => Object.hasOwn(published.netPosition, id))) {
    shape.flag(`${at}/netPosition`, `should have exactly the zones ${members.join(', ')}`);
  }
  shape.series(`${at}/netPosition`, published.netPosition, region.mtu);
  const constraintKeys = region.constraints.map(({ id, period }) => [id, String(period + 1)]);
  shape.list(`${at}/constraints`, published.constraints, ({ id, period }) => [id, String(period)], constraintKeys);
  const pairKey = ({ from, to }: { from: string; to: string }): string[] => [from, to];
  const allocationKeys = (region.longTerm ?? []).map(({ from, to }) => [zoneId(from), zoneId(to)]);
  shape.list(`${at}/longTerm`, published.longTerm ?? [], pairKey, allocationKeys, (allocation, _, here) =>
    shape.series(here, allocation, region.mtu),
  );
  if (!published.alpha !== !region.longTerm)
    shape.flag(`${at}/alpha`, 'should be given exactly where there are long-term allocations');
  shape.series(at, { alpha: published.alpha }, region.mtu);
  if (!published.exchanges) return;
  const borderKeys = region.borders.map(({ from, to }) => [zoneId(from), zoneId(to)]);
  shape.list(`${at}/exchanges`, published.exchanges, pairKey, borderKeys, (exchange, _, here) =>
    shape.series(here, exchange, region.mtu),
  );
}

/** Flow-based positions, one series for each entry of the region's `zones`. */
function positionsOf({ market, result }: Inspection, r: number): number[][] {
  return market.regions[r].zones.map((zone) => result.flowBased[r].netPosition[market.zones[zone].id]);
}

function checkRegion(inspection: Inspection, prices: NetworkPrices, r: number): void {
  const { market, result } = inspection;
  const region = market.regions[r];
  const published = result.flowBased[r];
  const positions = positionsOf(inspection, r);
  const worth = region.zones.map((zone, k) => checkMember(inspection, prices, region, zone, positions[k]));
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
      prices: worth.map((series) => series[period]),
      exchangesMw: published.exchanges?.map(({ flow }) => flow[period]),
    };
    if (region.mode === 'plain') checkPlainPrices(inspection, state);
    if (region.longTerm) checkAllocations(inspection, state, region.longTerm, published);
    checkBorders(inspection, state);
  }
}

/**
 * Returns what energy in the zone is worth to the region in each period. A coarser zone has one position, so only the
 * mean over its sub-periods is its price.
 */
function checkMember(
  inspection: Inspection,
  prices: NetworkPrices,
  region: Region,
  zone: number,
  positionMw: number[],
): Linear[] {
  const { mtu } = inspection.market.zones[zone];
  if (mtu <= region.mtu) return positionMw.map((_, period) => prices.at(zone, region.mtu, period));
  const where = `${inspection.zoneName(zone)} in region ${region.id}`;
  const firstMw = positionMw.map((_, period) => positionMw[period - (period % (mtu / region.mtu))]);
  inspection.compare('flow-based-balance', where, 'its position', positionMw, firstMw, VOLUME_MW);
  return zeros(inspection.market, mtu).flatMap((_, own) => {
    const deviations = overlapping(mtu, own, region.mtu)
      .slice(1)
      .map(() => inspection.conditions.unknown({ negative: true, positive: true }));
    const rest = combine(...deviations.map((deviation): [number, Linear] => [-1, deviation]));
    return [rest, ...deviations].map((deviation) => plus(prices.at(zone, mtu, own), deviation));
  });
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
  if (shadowPrice < -PRICE) flag('shadow-price', `${shown(shadowPrice)} EUR/MWh is negative`);
  if (region.longTerm) return;
  if (marginMw < -VOLUME_MW) flag('flow-based-limit', `${shown(flowMw)} MW is above the RAM of ${shown(ramMw)}`);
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

function addIncome(inspection: Inspection, money: NetworkMoney): void {
  inspection.market.regions.forEach(({ zones, mtu }, r) => {
    positionsOf(inspection, r).forEach((series, k) => {
      series.forEach((mw, t) => {
        const price = inspection.price(zones[k], mtu, t);
        money.incomeEur -= (price * mw * mtu) / 60;
        money.exposure += ((Math.abs(price) + Math.abs(mw)) * mtu) / 60;
      });
    });
  });
}
