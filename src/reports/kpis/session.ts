// The indicators of one finished session.
import type { Audit } from '../../market/audit.js';
import type { Market } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { constraintUse } from './constraints.js';
import { convergence } from './convergence.js';
import { sum, tally, tidy } from './numbers.js';
import type { Outcome } from './outcome.js';
import { paradoxicallyRejected } from './paradoxes.js';
import { productUse } from './products.js';
import { KPIS_FORMAT_VERSION, type Kpis } from './schema.js';
import { curtailment, priceLevels } from './zones.js';

/** Those that follow from the orders and prices alone. */
export type OutcomeKpis = Pick<
  Kpis,
  'products' | 'constraints' | 'paradoxicallyRejected' | 'curtailment' | 'prices' | 'convergence'
>;

export function sessionKpis(outcome: Outcome, result: Result, audit: Audit): Kpis {
  const { timing, extensions } = audit;
  const requested = extensions.filter(({ reason }) => reason === 'requested').length;
  return {
    formatVersion: KPIS_FORMAT_VERSION,
    deliveryDay: outcome.market.deliveryDay,
    status: result.status,
    size: sizeOf(outcome.market),
    time: {
      firstResultSeconds: tidy(timing.firstResultSeconds),
      finalResultSeconds: tidy(timing.totalSeconds),
      limitSeconds: audit.options.timeLimitSeconds,
      phaseSeconds: timing.phaseSeconds,
    },
    extensions: {
      requested,
      automatic: extensions.length - requested,
      seconds: tidy(sum(extensions, ({ seconds }) => seconds)),
    },
    search: { stopReason: audit.stop.reason, steps: audit.stop.step },
    welfare: welfareOf(result, audit),
    ...outcomeKpis(outcome),
    rules: { counts: audit.counts, events: tally(audit.events.map(({ kind }) => [kind, 1])) },
  };
}

export function outcomeKpis(outcome: Outcome): OutcomeKpis {
  return {
    products: productUse(outcome),
    constraints: constraintUse(outcome),
    paradoxicallyRejected: paradoxicallyRejected(outcome),
    curtailment: curtailment(outcome),
    prices: priceLevels(outcome),
    convergence: convergence(outcome),
  };
}

function sizeOf({ zones, lines, regions, books, balancingAreas }: Market): Kpis['size'] {
  return {
    zones: zones.length,
    virtualZones: zones.filter(({ virtual }) => virtual).length,
    decoupledZones: zones.filter(({ decoupled }) => decoupled).length,
    hubs: books.length,
    lines: lines.length,
    decoupledLines: lines.filter(({ decoupled }) => decoupled).length,
    flowBasedRegions: regions.length,
    intuitiveRegions: regions.filter(({ mode }) => mode !== 'plain').length,
    balancingAreas: balancingAreas.length,
    curveSegments: sum(books, ({ curves }) => sum(curves, ({ quantityMw }) => quantityMw.length)),
  };
}

function welfareOf({ welfare }: Result, { timing }: Audit): Kpis['welfare'] {
  const gapEur = tidy(Math.max(0, welfare.upperBound - welfare.total));
  return {
    // The audit trail rounds to cents, which could lift the first above the final.
    firstEur: Math.min(timing.progress.at(0)?.welfare ?? welfare.total, welfare.total),
    finalEur: welfare.total,
    upperBoundEur: welfare.upperBound,
    gapEur,
    relativeGap: welfare.upperBound === 0 ? null : gapEur / Math.abs(welfare.upperBound),
    consumerEur: welfare.consumer,
    producerEur: welfare.producer,
    congestionIncomeEur: welfare.congestionIncome,
  };
}
