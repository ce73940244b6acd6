// The catalogue of reports, and the one function that renders any of them.

import { InputError } from '../market/errors.js';
import { toCsv } from './csv.js';
import { type Heading, type Publication, writeDocument } from './entsoe/document.js';
import { type Domains, exchangePublication, positionPublication, pricePublication } from './entsoe/publications.js';
import type { Outcome } from './outcome.js';
import { type Filters, type Reader, Selection } from './selection.js';
import { adverseFlows } from './tables/adverse-flows.js';
import { allocationConstraints } from './tables/allocation-constraints.js';
import { basePeak } from './tables/base-peak.js';
import { allocatedCapacities, congestionIncome } from './tables/borders.js';
import { curves } from './tables/curves.js';
import { scheduledExchanges } from './tables/exchanges.js';
import { flowBased } from './tables/flow-based.js';
import { longTerm } from './tables/long-term.js';
import { blocks, orders, volumes } from './tables/orders.js';
import { netPositions } from './tables/positions.js';
import { nationalPrices, prices, referencePrices } from './tables/prices.js';
import type { Row, Scope, Table } from './tables/table.js';

export const REPORTS = {
  prices,
  'base-peak': basePeak,
  'reference-prices': referencePrices,
  'national-prices': nationalPrices,
  'net-positions': netPositions,
  'allocated-capacities': allocatedCapacities,
  'congestion-income': congestionIncome,
  'flow-based': flowBased,
  'long-term': longTerm,
  'allocation-constraints': allocationConstraints,
  'adverse-flows': adverseFlows,
  'scheduled-exchanges': scheduledExchanges,
  blocks,
  volumes,
  orders,
  curves,
} satisfies Record<string, Table>;

export type ReportName = keyof typeof REPORTS;
export type Format = 'json' | 'csv' | 'xml';

const PUBLICATIONS: Partial<Record<ReportName, (scope: Scope, domains: Domains) => Publication>> = {
  prices: pricePublication,
  'net-positions': positionPublication,
  'scheduled-exchanges': exchangePublication,
};

export interface ReportQuery extends Filters, Domains {
  level?: string;
  kind?: 'bilateral' | 'multilateral';
}

export interface ReportRequest {
  name: ReportName;
  query: ReportQuery;
  /** One of `formatsOf(name, query)`. */
  format: Format;
  reader: Reader;
  sessionId: string;
  heading: Heading;
}

/** Asking for a hub implies the level of hubs. */
export function levelOf(name: ReportName, { level, hub, nemo }: ReportQuery): string | undefined {
  const { levels } = REPORTS[name];
  return levels && (level ?? (hub || nemo ? 'hubs' : levels[0]));
}

/** ENTSO-E documents know zones, and pairs of them. Only they have a series for each direction. */
export function formatsOf(name: ReportName, query: ReportQuery): Format[] {
  const ofZones = (levelOf(name, query) ?? 'zones') === 'zones' && query.kind !== 'multilateral';
  if (query.in_Domain || query.out_Domain) {
    if (ofZones) return ['xml'];
    throw refusal(query.in_Domain ? 'in_Domain' : 'out_Domain', 'a domain selects bilateral exchanges between zones');
  }
  return PUBLICATIONS[name] && ofZones ? ['json', 'csv', 'xml'] : ['json', 'csv'];
}

function scopeOf(outcome: Outcome, name: ReportName, query: ReportQuery, reader: Reader): Scope {
  const level = levelOf(name, query);
  const multilateral = query.kind === 'multilateral';
  if (level !== undefined && level !== 'hubs' && (query.hub || query.nemo)) {
    throw refusal('level', `hub and nemo select hubs, but the level is "${level}"`);
  }
  if (multilateral && (query.border || query.region)) {
    throw refusal('kind', 'a multilateral exchange has no border or region; filter by zone, hub or nemo');
  }
  return { outcome, selection: new Selection(outcome, query, reader), level, multilateral };
}

/** For a reader who sees everything. */
export function reportRows(outcome: Outcome, name: ReportName, query: ReportQuery): Row[] {
  return REPORTS[name].rows(scopeOf(outcome, name, query, {}));
}

export function renderReport(outcome: Outcome, request: ReportRequest): string {
  const { name, query, format, reader, sessionId, heading } = request;
  const { market } = outcome;
  const scope = scopeOf(outcome, name, query, reader);
  const publication = format === 'xml' ? PUBLICATIONS[name]?.(scope, query) : undefined;
  if (publication?.series.length === 0) {
    throw refusal('zone', 'nothing is selected that an ENTSO-E document can hold, and one may not be empty');
  }
  if (publication) return writeDocument(market, heading, publication);
  const rows = REPORTS[name].rows(scope);
  if (format === 'csv') return toCsv(Object.keys(REPORTS[name].row.properties), rows);
  return JSON.stringify({ sessionId, deliveryDay: market.deliveryDay, timeZone: market.timeZone, rows });
}

function refusal(field: string, detail: string): InputError {
  return new InputError([{ pointer: `/${field}`, detail }]);
}
