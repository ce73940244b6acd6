// The portal's data for one result.
import type { Market, Mtu } from '../../market/market.js';
import { flowBasedBorder, lineBorders } from '../kpis/borders.js';
import { outcomeOf } from '../kpis/outcome.js';
import { activeConstraints, zoneOverviews } from '../kpis/overview.js';
import { type Link, listLinks } from '../links.js';
import type { Outcome } from '../outcome.js';
import { formatsOf, REPORTS, type ReportName, reportRows } from '../report.js';
import { linkNames } from '../selection.js';
import type { Download, Offer, Portal, PortalBorder } from './schema.js';

/** What a reader may have beyond the portal itself. */
export interface Rights extends Omit<Offer, 'downloads'> {
  reports: ReportName[];
}

export function portalOf(outcome: Outcome, { reports, ...rights }: Rights): Portal {
  const { market, result } = outcome;
  const aligned = outcomeOf(market, result);
  const links = listLinks(outcome);
  const hosts = market.zones.map((_, zone) => hostOf(market, links, zone));
  const indices = reportRows(outcome, 'base-peak', {});

  const lines = lineBorders(aligned).map((border, index): PortalBorder => {
    const { maxMw, minMw } = market.lines[index].envelope;
    return { ...border, capacity: { forward: maxMw, backward: minMw.map((mw) => 0 - mw) } };
  });
  const exchanges = links
    .filter(({ region, from, to }) => region && (hosts[from] ?? from) !== (hosts[to] ?? to))
    .map((link): PortalBorder => {
      const border = flowBasedBorder(result.zones[link.from], result.zones[link.to], link.mtu, link.flowMw);
      const id = linkNames(outcome, link).find((name) => market.lines.every((line) => line.id !== name));
      return { ...border, id: id ?? border.id, capacity: null };
    });
  return {
    deliveryDay: market.deliveryDay,
    timeZone: market.timeZone,
    dayStart: new Date(market.dayStartMs).toISOString(),
    dayMinutes: market.dayMinutes,
    zones: zoneOverviews(aligned).map((zone, index) => ({
      ...zone,
      eic: market.zones[index].eic ?? null,
      country: market.zones[index].country ?? null,
      host: hosts[index] === undefined ? null : outcome.zoneId(hosts[index]),
      matchedBuy: result.zones[index].matchedBuy,
      base: Number(indices[index].base),
      peak: Number(indices[index].peak),
    })),
    borders: [...lines, ...exchanges],
    constraints: activeConstraints(aligned),
    priceIndices: priceIndices(outcome),
    warnings: (result.warnings ?? []).map(({ code, id, periods, detail }) => ({ code, id, periods, detail })),
    offer: { downloads: downloadsOf(market, reports), ...rights },
  };
}

/** A converter station has one real neighbour in its region. Outside a region, one real neighbour of any kind will do. */
function hostOf({ zones, regions }: Market, links: Link[], zone: number): number | undefined {
  if (!zones[zone].virtual) return undefined;
  const realAcross = (ends: { from: number; to: number }[]): number[] => {
    const across = ends.flatMap(({ from, to }) => (from === zone ? to : to === zone ? from : []));
    return [...new Set(across)].filter((other) => !zones[other].virtual);
  };
  const region = regions.find((candidate) => candidate.zones.includes(zone));
  const neighbours = realAcross(region ? region.borders : links);
  return neighbours.length === 1 ? neighbours[0] : undefined;
}

function priceIndices({ market, result }: Outcome): Portal['priceIndices'] {
  const prices = { national: result.nationalPrices ?? [], reference: result.referencePrices };
  return (['national', 'reference'] as const).flatMap((kind) =>
    prices[kind].map(({ id, price }) => ({ id, kind, mtuMinutes: (market.dayMinutes / price.length) as Mtu, price })),
  );
}

/** Leaves out the tables of what the session does not have, and ENTSO-E documents where a zone has no EIC. */
function downloadsOf(market: Market, reports: ReportName[]): Download[] {
  const links = market.lines.length + market.regions.length;
  const subjects: Partial<Record<ReportName, number>> = {
    'reference-prices': market.referenceRegions.length,
    'national-prices': market.nationalPrices?.length ?? 0,
    'flow-based': market.regions.length,
    'long-term': market.regions.filter(({ longTerm }) => longTerm?.length).length,
    'allocation-constraints': market.lineSets.length + market.zones.filter(({ netPosition }) => netPosition).length,
    'allocated-capacities': links,
    'congestion-income': links,
    'adverse-flows': links,
    'scheduled-exchanges': links,
  };
  const hasEics = market.zones.every(({ eic, virtual }) => virtual || eic !== undefined);
  return reports
    .filter((report) => subjects[report] !== 0)
    .map((report) => ({
      report,
      summary: REPORTS[report].summary,
      formats: formatsOf(report, {}).filter((format) => hasEics || format !== 'xml'),
    }));
}
