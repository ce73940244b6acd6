// Each metric of the auction, and how it is read from the store's state.
import type { Kpis } from '../../reports/kpis/schema.js';
import type { StoreState } from './store-state.js';

/** A plain gauge, or one with a value for each value of its one label. Null leaves a sample out. */
export type GaugeDefinition<Source> = { name: string; help: string } & (
  | { label?: undefined; read: (source: Source) => number | null }
  | { label: string; read: (source: Source) => Record<string, number | null> }
);

const epochSeconds = (time: string | undefined): number | null => (time ? Date.parse(time) / 1000 : null);

function pluck<K extends string>(
  kinds: Record<string, Record<K, number | null>>,
  key: K,
): Record<string, number | null> {
  return Object.fromEntries(Object.entries(kinds).map(([kind, values]) => [kind, values[key]]));
}

function longestSeconds(running: StoreState['running']): number {
  return Math.max(0, ...running.map(({ record }) => Date.now() / 1000 - (epochSeconds(record.startedAt) ?? Infinity)));
}

function largestGapEur({ running }: StoreState): number | null {
  const gaps = running.flatMap(({ progress }) => {
    const { welfare = null, upperBound = null } = progress ?? {};
    return welfare === null || upperBound === null ? [] : [upperBound - welfare];
  });
  return gaps.length > 0 ? Math.max(0, ...gaps) : null;
}

function latestFailures({ failed }: StoreState): Record<string, number> {
  const latest: Record<string, number> = {};
  for (const { failure, finishedAt } of failed) {
    if (failure) latest[failure.code] = Math.max(latest[failure.code] ?? 0, epochSeconds(finishedAt) ?? 0);
  }
  return latest;
}

export const SERVICE_GAUGES: GaugeDefinition<StoreState>[] = [
  { name: 'sessions', help: 'Stored sessions', label: 'status', read: ({ counts }) => counts },
  { name: 'workers', help: 'Worker processes lately heard from', read: ({ workers }) => workers },
  { name: 'running_seconds', help: 'Age of the longest run under way', read: ({ running }) => longestSeconds(running) },
  {
    name: 'running_without_result_seconds',
    help: 'Age of the longest run under way that has no valid result yet',
    read: ({ running }) => longestSeconds(running.filter(({ progress }) => (progress?.welfare ?? null) === null)),
  },
  { name: 'running_gap_eur', help: 'Largest gap to the bound of a run under way', read: largestGapEur },
  { name: 'last_failure_timestamp_seconds', help: 'When a session last failed', label: 'code', read: latestFailures },
  {
    name: 'result_delivery_day_timestamp_seconds',
    help: "The standing result's delivery day, as 00:00 UTC of that date",
    read: ({ standing }) => epochSeconds(standing?.record.deliveryDay),
  },
  {
    name: 'result_timestamp_seconds',
    help: 'When the standing result was published',
    read: ({ standing }) => epochSeconds(standing?.record.finishedAt),
  },
];

export const RESULT_GAUGES: GaugeDefinition<Kpis>[] = [
  {
    name: 'result_optimal',
    help: '1 if proven within the gap asked for, otherwise 0',
    read: ({ status }) => Number(status === 'optimal'),
  },
  {
    name: 'result_duration_seconds',
    help: 'Time to the first valid result and to the final one',
    label: 'result',
    read: ({ time }) => ({ first: time.firstResultSeconds, final: time.finalResultSeconds }),
  },
  { name: 'result_phase_seconds', help: 'Time in each phase', label: 'phase', read: ({ time }) => time.phaseSeconds },
  {
    name: 'result_welfare_eur',
    help: 'Welfare of the first valid result and of the final one',
    label: 'result',
    read: ({ welfare }) => ({ first: welfare.firstEur, final: welfare.finalEur }),
  },
  { name: 'result_gap_eur', help: 'Proven upper bound less welfare', read: ({ welfare }) => welfare.gapEur },
  {
    name: 'result_congestion_income_eur',
    help: 'Congestion income, net of tariffs',
    read: ({ welfare }) => welfare.congestionIncomeEur,
  },
  {
    name: 'result_extensions',
    help: 'Extensions of the time limit',
    label: 'reason',
    read: ({ extensions: { automatic, requested } }) => ({ automatic, requested }),
  },
  {
    name: 'result_orders',
    help: 'Orders submitted',
    label: 'product',
    read: ({ products }) => pluck(products, 'submitted'),
  },
  {
    name: 'result_matched_mwh',
    help: 'Energy matched',
    label: 'product',
    read: ({ products }) => pluck(products, 'matchedMwh'),
  },
  {
    name: 'result_binding_constraints',
    help: 'Network constraints that bound in some period',
    label: 'kind',
    read: ({ constraints }) => pluck(constraints, 'binding'),
  },
  {
    name: 'result_paradoxically_rejected_orders',
    help: 'Paradoxically rejected orders',
    read: ({ paradoxicallyRejected }) => paradoxicallyRejected.all.count,
  },
  {
    name: 'result_paradoxically_rejected_mwh',
    help: 'Their energy',
    read: ({ paradoxicallyRejected }) => paradoxicallyRejected.all.volumeMwh,
  },
  {
    name: 'result_curtailed_mwh',
    help: 'Price-taking energy left unserved',
    label: 'side',
    read: ({ curtailment }) => ({ buy: curtailment.buyMwh, sell: curtailment.sellMwh }),
  },
  {
    name: 'result_price_eur_per_mwh',
    help: 'Lowest, mean and highest price',
    label: 'statistic',
    read: ({ prices: { min, mean, max } }) => ({ min, mean, max }),
  },
  {
    name: 'result_price_at_limit_seconds',
    help: "Time with a zone's price at its limit, summed over zones",
    read: ({ prices }) => prices.atLimitZoneHours * 3600,
  },
  {
    name: 'result_price_convergence_ratio',
    help: 'Share of the time that neighbouring zones had one price',
    read: ({ convergence }) => convergence.equalShare,
  },
  { name: 'result_decoupled_zones', help: 'Zones left out of the coupling', read: ({ size }) => size.decoupledZones },
  {
    name: 'result_rule_uses',
    help: 'Uses of each tie rule and heuristic',
    label: 'rule',
    read: ({ rules }) => rules.counts,
  },
];
