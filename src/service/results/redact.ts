// The result and the audit trail without other parties' orders. Each lists what it lets through, so that a field
// added later stays private until someone decides otherwise. Both block their thread.

import type { Audit, OrderRef } from '../../market/audit.js';
import type { Decisions } from '../../market/decisions.js';
import { ORDER_LISTS, type OrderList } from '../../market/products/products.js';
import type { Result } from '../../market/result.js';
import { actsFor, type Caller } from '../access/access.js';
import { type Blob, pack, unpackJson } from '../storage/blob.js';
import { task } from '../threads/task.js';

export function redactResult(stored: Blob, caller: Caller): Blob {
  const result = unpackJson<Result>(stored);
  const { status, welfare, zones, lines, flowBased, referencePrices, scheduledExchanges: exchanges } = result;
  const own = ({ nemo }: { nemo: string }): boolean => actsFor(caller, nemo);
  const view: Result = {
    ...{ status, welfare, zones, hubs: result.hubs.filter(own), lines, flowBased, referencePrices },
    lineSets: result.lineSets,
    orderBooks: result.orderBooks.filter(own),
    nationalPrices: result.nationalPrices,
    warnings: result.warnings,
    schedulingAreas: result.schedulingAreas,
    scheduledExchanges: exchanges && { zones: exchanges.zones, areas: exchanges.areas, hubs: [], exposures: [] },
    congestionIncomeByRegion: result.congestionIncomeByRegion,
  };
  return pack(JSON.stringify(view));
}

/** A price beyond a limit is never published, and may be the limit price of an order next door. */
function withoutEquilibrium(detail: string): string {
  return detail.replace(/(the equilibrium price) of \S+( is published at the limit of \S+)$/, '$1$2');
}

export function redactAudit(stored: Blob, caller: Caller): Blob {
  const audit = unpackJson<Audit>(stored);
  const { formatVersion, inputSha256, resultSha256, versions, options, counts, extensions, stop, timing } = audit;
  const events = audit.events.map(({ step, kind, detail, orders = [], welfare, upperBound }) => {
    const own = orders.filter(({ nemo }) => actsFor(caller, nemo));
    return {
      step,
      kind,
      detail: kind === 'price-limit' ? withoutEquilibrium(detail) : detail,
      orders: own.length > 0 ? own : undefined,
      welfare,
      upperBound,
    };
  });
  const view: Audit = {
    formatVersion,
    inputSha256,
    resultSha256,
    versions,
    options,
    events,
    counts,
    extensions,
    stop: { reason: stop.reason, step: stop.step },
    decisions: audit.decisions && redactDecisions(audit.decisions, caller),
    timing,
  };
  return pack(JSON.stringify(view));
}

/** The restrictions are left out: one on a zone's curves can give away the volume of a single order. */
function redactDecisions(decisions: Decisions, caller: Caller): Decisions {
  const { stableFlows, lossyLines, intuitiveBorders, localMatchingYielded, welfare, upperBound } = decisions;
  const own = ({ nemo }: { nemo: string }): boolean => actsFor(caller, nemo);
  const orders: { [List in OrderList]?: OrderRef[] } = decisions;
  const lists = ORDER_LISTS.flatMap((list) => (orders[list] ? [[list, orders[list].filter(own)]] : []));
  return {
    ...(Object.fromEntries(lists) as Pick<Decisions, OrderList & keyof Decisions>),
    ...{ stableFlows, lossyLines, intuitiveBorders, localMatchingYielded, restrictions: [], welfare, upperBound },
    rampSlackMw: decisions.rampSlackMw,
  };
}

export const REDACT = { result: task(import.meta.url, redactResult), audit: task(import.meta.url, redactAudit) };
