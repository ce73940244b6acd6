// Prices (A44), net positions (A25) and scheduled exchanges (A09), laid out as the Transparency Platform does.
import { InputError } from '../../market/errors.js';
import type { Market, Zone } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import { listLinks, mergeBorders } from '../links.js';
import { unknownName } from '../selection.js';
import type { Scope } from '../tables/table.js';
import type { Publication, TimeSeries } from './document.js';
import { publishedZone } from './eic.js';

const BUSINESS = { spotPrice: 'A62', netPosition: 'B09', externalTrade: 'A06' };
/** The other side of a net position. */
const REGION = 'REGION_CODE-----';
const FITS_SCHEMA = /^[\x21-\x7e]{1,18}$/;

/** The Transparency Platform's names for the zones that energy flows into and out of. */
export const DOMAINS = ['in_Domain', 'out_Domain'] as const;
export type Domains = Partial<Record<(typeof DOMAINS)[number], string[]>>;

export function pricePublication(scope: Scope): Publication {
  const series = publishedZones(scope).map(({ index, mtu, eic }): TimeSeries => {
    const values = scope.outcome.result.zones[index].priceRounded;
    return { businessType: BUSINESS.spotPrice, outEic: eic, inEic: eic, mtu, firstPeriod: 0, values };
  });
  return { type: 'A44', series };
}

/** Quantities have no sign: each run of exports or of imports is a series of its own. */
export function positionPublication(scope: Scope): Publication {
  const series: TimeSeries[] = [];
  for (const { index, mtu, eic } of publishedZones(scope)) {
    let exporting: boolean | undefined;
    scope.outcome.result.zones[index].netPositionRounded.forEach((mw, period) => {
      if (exporting === undefined || (mw !== 0 && exporting !== mw > 0)) {
        exporting = mw >= 0;
        const [outEic, inEic] = exporting ? [eic, REGION] : [REGION, eic];
        series.push({ businessType: BUSINESS.netPosition, outEic, inEic, mtu, firstPeriod: period, values: [] });
      }
      series[series.length - 1].values.push(Math.abs(mw));
    });
  }
  return { type: 'A25', series };
}

/** One series for each direction of a border, netted over its links and measured at the sending end. */
export function exchangePublication({ outcome, selection }: Scope, domains: Domains): Publication {
  const { market } = outcome;
  checkDomains(market, domains);
  const isAsked = (out: number, into: number): boolean =>
    (domains.out_Domain?.includes(market.zones[out].eic ?? '') ?? true) &&
    (domains.in_Domain?.includes(market.zones[into].eic ?? '') ?? true);
  const links = listLinks(outcome).flatMap((link) => {
    const [from, to] = [publishedZone(market, link.from), publishedZone(market, link.to)];
    const isSelected = (a: number, b: number): boolean =>
      selection.hasBorder(outcome.zoneId(a), outcome.zoneId(b), link.line?.id);
    const wanted = (isSelected(from, to) || isSelected(link.from, link.to)) && selection.hasRegion(link.region?.id);
    return wanted && from !== to && (isAsked(from, to) || isAsked(to, from)) ? [{ ...link, from, to }] : [];
  });
  requireEics(
    market,
    links.flatMap(({ from, to }) => [from, to]),
  );
  const series = mergeBorders(links).flatMap(({ from, to, mtu, flowMw }) =>
    [1, -1].flatMap((sign): TimeSeries[] => {
      const [out, into] = sign > 0 ? [from, to] : [to, from];
      if (!isAsked(out, into)) return [];
      const [outEic, inEic] = [out, into].map((zone) => market.zones[zone].eic as string);
      const values = flowMw.map((mw) => Math.max(0, sign * mw));
      return [{ businessType: BUSINESS.externalTrade, outEic, inEic, mtu, firstPeriod: 0, values }];
    }),
  );
  return { type: 'A09', series };
}

function checkDomains({ zones }: Market, domains: Domains): void {
  const eics = zones.flatMap(({ eic }) => eic ?? []);
  const problems = DOMAINS.flatMap((field) =>
    (domains[field] ?? []).filter((eic) => !eics.includes(eic)).map((eic) => unknownName(field, eic, eics)),
  );
  if (problems.length > 0) throw new InputError(problems);
}

/** A virtual zone is no bidding zone, so it is published only if it was given an EIC. */
function publishedZones({ outcome: { market }, selection }: Scope): (Zone & { index: number; eic: string })[] {
  const indices = [...market.zones.keys()].filter((index) => {
    const { id, virtual, eic } = market.zones[index];
    return selection.hasZone(id) && !(virtual && eic === undefined);
  });
  requireEics(market, indices);
  return indices.map((index) => ({ ...market.zones[index], index, eic: market.zones[index].eic as string }));
}

function requireEics({ zones }: Market, indices: number[]): void {
  const lacking = [...new Set(indices)].map((index) => zones[index]).filter(({ eic }) => !FITS_SCHEMA.test(eic ?? ''));
  if (lacking.length === 0) return;
  const advice = 'ask for JSON or CSV, or filter it out';
  throw new InputError(
    lacking.map(({ id, eic }) => {
      const fault = eic === undefined ? 'has no eic' : `has the eic ${quote(eic)}, not 1 to 18 plain characters`;
      return { pointer: '/zone', detail: `zone ${quote(id)} ${fault}, which an ENTSO-E document needs; ${advice}` };
    }),
  );
}
