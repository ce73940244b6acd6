import type { Constraint, Region } from '../../market/market.js';
import type { RegionResult } from '../../market/result.js';
import { groupBy } from '../core/group-by.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { combine, constant } from '../core/linear.js';
import type { Shape } from '../core/lists.js';
import { sum, zeros } from '../core/periods.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import { checkBorders, type RegionPeriod } from './borders.js';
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
      positionsOf(inspection, r).flatMap((mw, k) => (zones.includes(region.zones[k]) ? [{ mtu: region.mtu, mw }] : [])),
    ),
  addIncome,
  ties: ({ zones, regions }) =>
    regions.map((region) => ({
      zones: region.zones.filter((z) => !zones[z].decoupled),
      forces: region.constraints.some(({ preloadMw, ramMw }) => preloadMw > ramMw),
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
  if (!published.exchanges) return;
  const borderKeys = region.borders.map(({ from, to }) => [zoneId(from), zoneId(to)]);
  shape.list(
    `${at}/exchanges`,
    published.exchanges,
    ({ from, to }) => [from, to],
    borderKeys,
    (exchange, _, here) => shape.series(here, exchange, region.mtu),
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
