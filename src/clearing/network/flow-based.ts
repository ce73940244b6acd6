// A flow-based region: a position for each zone, with
//
//   Σ position = 0        Σ PTDF × position ≤ RAM − preload
//
// Outside plain mode the positions are also split into border exchanges, and each constraint gets a second form:
//
//   Σ exchange × max(0, PTDF from − PTDF to) ≤ RAM − preload
//
// Its duals make every exchange run from cheap to dear. It always holds in bilateral mode; in intuitive mode
// `settle/intuitive.ts` switches it on where needed. Constraint rows are in MWh, so their duals are in EUR/MWh.

import { hoursOf, periodCount } from '../../market/calendar.js';
import type { Constraint, Region } from '../../market/market.js';
import type { RegionResult, Result } from '../../market/result.js';
import type { Entry } from '../../solver/program.js';
import { inject, rowsUnder } from '../model/balance.js';
import { addExchanges } from '../model/exchanges.js';
import {
  type AuctionModel,
  type Draft,
  flowOf,
  type Label,
  type LineColumns,
  type RegionPeriod,
  scaled,
  setFlow,
} from '../model/model.js';
import { explainSpreads } from '../pricing/directions.js';
import type { Prices } from '../pricing/prices.js';
import { round, roundAll } from '../publish/round.js';
import type { Flows } from '../ties/flows.js';
import { ALPHA_SCALE, addAllocations, allocatedMw, publishAllocations, sentEntries } from './long-term.js';
import type { ClearedRule } from './rule.js';

export const flowBased: ClearedRule = {
  addColumns(draft) {
    for (const region of draft.market.regions) addRegion(draft, region);
  },
  forcedMw: ({ regions }) =>
    regions.map((region) => {
      const overloadMw = region.constraints.reduce(
        (most, { ramMw, preloadMw }) => Math.max(most, preloadMw - ramMw),
        0,
      );
      return 100 * overloadMw + allocatedMw(region);
    }),
  publish(model, flows, prices, result) {
    result.flowBased = publishRegions(model, flows, prices);
  },
  readPublished,
};

function addRegion(draft: Draft, region: Region): void {
  const { program, market } = draft;
  const periods: RegionPeriod[] = [];
  for (let period = 0; period < periodCount(market, region.mtu); period++) {
    const positions = region.zones.map((zone, k) => {
      const continues = (period * region.mtu) % market.zones[zone].mtu > 0;
      return continues ? periods[period - 1].positions[k] : addPosition(draft, region, zone, period);
    });
    periods.push({ positions, priceRows: [], exchanges: [], constraints: [] });
  }
  draft.regions.push(periods);
  draft.later.push((): void => {
    const firstGroup = program.rowCount + 1;
    const domains = periods.map((at, period) => {
      if (region.longTerm) at.longTerm = addAllocations(program, region, region.longTerm, period);
      const domain = addDomain(draft, region, at);
      const entries = domain.map((column: number): Entry[] => [[column, 1]]);
      if (region.mode === 'plain') program.addRow(scaled(entries.flat(), hoursOf(region.mtu)), 0, 0);
      else at.exchanges = addExchanges(program, region, entries, draft.reachMw);
      return domain;
    });
    region.constraints.forEach(({ period }: Constraint, index: number): void => {
      addConstraint(draft, region, index, periods[period], domains[period], firstGroup + period);
    });
  });
}

function addPosition(draft: Draft, { mtu }: Region, zone: number, period: number): number {
  const { id, decoupled } = draft.market.zones[zone];
  const reachMw = decoupled ? 0 : draft.reachMw;
  const column = draft.program.addColumn({ lower: 0 - reachMw, upper: reachMw });
  inject(draft.networkEntries, rowsUnder(draft, zone, mtu, period), column, -1);
  if (decoupled) draft.labels.set(column, { kind: 'zone', id, period: period + 1, describe: () => 'decoupled' });
  return column;
}

/**
 * By zone, the part of its position that the constraints limit. It has a column of its own where allocations carry the
 * rest, and where intuitiveness needs a price for each sub-period of a coarser zone, which the row between them gives.
 */
function addDomain({ program, market, reachMw }: Draft, region: Region, at: RegionPeriod): number[] {
  const priced = region.mode !== 'plain' && region.zones.some((zone) => market.zones[zone].mtu > region.mtu);
  return region.zones.map((zone, k) => {
    const sent = sentEntries(region, at, zone);
    if (market.zones[zone].decoupled || (sent.length === 0 && !priced)) return at.positions[k];
    const column = program.addColumn({ lower: -reachMw, upper: reachMw });
    const entries = scaled([[at.positions[k], -1], [column, 1], ...sent], -hoursOf(region.mtu));
    at.priceRows[k] = program.rowOfSlack[program.addRow(entries, 0, 0)];
    return column;
  });
}

function addConstraint(
  draft: Draft,
  region: Region,
  index: number,
  at: RegionPeriod,
  domain: number[],
  group: number,
): void {
  const { id, period, ramMw, preloadMw, ptdf } = region.constraints[index];
  const hours = hoursOf(region.mtu);
  const marginMwh = (ramMw - preloadMw) * hours;
  const add = (entries: Entry[], upper: number, form: string): number => {
    const slack = draft.program.addRow(entries, -Infinity, upper, group);
    const describe = (): string =>
      `RAM ${ramMw} MW${preloadMw === 0 ? '' : `, ${Number(preloadMw.toFixed(6))} MW of it taken`}${form}${at.longTerm ? ', with long-term allocations' : ''}`;
    const label: Label = { kind: 'flow-based', id: `${region.id}/${id}`, period: period + 1, describe };
    draft.labels.set(slack, label);
    return slack;
  };
  const bilateral = region.mode === 'bilaterally-intuitive';
  const loads = at.exchanges.flatMap(({ forward, backward }: LineColumns, border: number): Entry[] => {
    const { from, to } = region.borders[border];
    const load = (ptdf[region.zones.indexOf(from)] - ptdf[region.zones.indexOf(to)]) * hours;
    return backward === undefined ? [[forward, load]] : [[load > 0 ? forward : backward, Math.abs(load)]];
  });
  const entries = domain.map((column: number, k: number): Entry => [column, ptdf[k] * hours]);
  if (at.longTerm) entries.push([at.longTerm.alpha, -marginMwh / ALPHA_SCALE]);
  // In bilateral mode the second form implies the first, whose dual could only blur the prices.
  const slack = add(entries, bilateral ? Infinity : at.longTerm ? 0 : marginMwh, '');
  const noReliefSlack =
    region.mode === 'plain' ? undefined : add(loads, bilateral ? marginMwh : Infinity, ', with no relief counted');
  at.constraints.push({ index, slack, noReliefSlack });
}

function publishRegions(model: AuctionModel, { values, exchanges }: Flows, { duals }: Prices): RegionResult[] {
  const idOf = (zone: number): string => model.market.zones[zone].id;
  const dualOf = (slack: number | undefined): number =>
    slack === undefined ? 0 : duals[model.program.rowOfSlack[slack]];
  const { extra } = explainSpreads(model, { values, duals });
  return model.market.regions.map((region: Region, index: number): RegionResult => {
    const periods = model.regions[index];
    const constraints: RegionResult['constraints'] = new Array(region.constraints.length);
    for (const { index: at, slack, noReliefSlack } of periods.flatMap((own: RegionPeriod) => own.constraints)) {
      const { id, period, ramMw, preloadMw, ptdf } = region.constraints[at];
      const flowMw = region.longTerm
        ? ptdf.reduce((mw, factor, k) => mw + factor * values[periods[period].positions[k]], preloadMw)
        : values[slack] / hoursOf(region.mtu) + preloadMw;
      const shadowPrice = round(Math.max(0, -dualOf(slack) - dualOf(noReliefSlack)) + (extra.get(slack) ?? 0));
      constraints[at] = {
        id,
        period: period + 1,
        flow: round(flowMw),
        remainingMargin: round(ramMw - flowMw),
        shadowPrice,
      };
    }
    const positionsOf = (k: number): number[] => roundAll(periods.map(({ positions }): number => values[positions[k]]));
    return {
      id: region.id,
      netPosition: Object.fromEntries(region.zones.map((zone: number, k: number) => [idOf(zone), positionsOf(k)])),
      constraints,
      exchanges: region.borders.map(({ from, to }, border: number) => ({
        from: idOf(from),
        to: idOf(to),
        flow: roundAll(exchanges[index].map((own: LineColumns[]): number => flowOf(own[border], values))),
      })),
      ...publishAllocations(model, index, values),
    };
  });
}

function readPublished({ market, regions }: AuctionModel, result: Result, values: Float64Array): void {
  market.regions.forEach(({ zones }, region) => {
    const { netPosition, exchanges } = result.flowBased[region];
    regions[region].forEach((at, period) => {
      for (const [k, zone] of zones.entries()) values[at.positions[k]] = netPosition[market.zones[zone].id][period];
      for (const [border, columns] of at.exchanges.entries())
        setFlow(columns, values, exchanges?.[border].flow[period] ?? 0);
    });
  });
}
