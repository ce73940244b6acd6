// The indicators of several days as one. Means are weighted again, never averaged.
import type { Static } from 'typebox';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { largest, quotient, smallest, sum, tally, tidy } from './numbers.js';
import { Kpis, Maybe, type Rejections } from './schema.js';

const Spread = closed({ mean: Maybe, max: Maybe });
const { extensions, products, constraints, paradoxicallyRejected, curtailment, prices, convergence, rules } =
  Kpis.properties;

export const Totals = closed({
  days: Type.Integer(),
  optimalDays: Type.Integer(),
  time: closed({
    firstResultSeconds: Spread,
    finalResultSeconds: Spread,
    phaseSeconds: Kpis.properties.time.properties.phaseSeconds,
  }),
  extensions,
  stopReasons: Type.Record(Type.String(), Type.Integer()),
  welfare: closed({
    firstEur: Type.Number(),
    finalEur: Type.Number(),
    consumerEur: Type.Number(),
    producerEur: Type.Number(),
    congestionIncomeEur: Type.Number(),
    gapEur: Spread,
  }),
  products,
  constraints,
  paradoxicallyRejected,
  curtailment,
  prices,
  convergence,
  rules,
});

export type Totals = Static<typeof Totals>;

/** Null for no days. */
export function totalKpis(days: Kpis[]): Totals | null {
  if (days.length === 0) return null;
  const each = <K extends keyof Kpis>(key: K): Kpis[K][] => days.map((day) => day[key]);
  const times = each('time');
  return {
    days: days.length,
    optimalDays: each('status').filter((status) => status === 'optimal').length,
    time: {
      firstResultSeconds: spread(times.map(({ firstResultSeconds }) => firstResultSeconds)),
      finalResultSeconds: spread(times.map(({ finalResultSeconds }) => finalResultSeconds)),
      phaseSeconds: merged(times.map(({ phaseSeconds }) => phaseSeconds)),
    },
    extensions: added(each('extensions'), ['requested', 'automatic', 'seconds']),
    stopReasons: tally(each('search').map(({ stopReason }) => [stopReason, 1])),
    welfare: {
      ...added(each('welfare'), ['firstEur', 'finalEur', 'consumerEur', 'producerEur', 'congestionIncomeEur']),
      gapEur: spread(each('welfare').map(({ gapEur }) => gapEur)),
    },
    products: byKind(each('products'), (uses) => added(uses, ['submitted', 'accepted', 'offeredMwh', 'matchedMwh'])),
    constraints: byKind(each('constraints'), (uses) =>
      added(uses, ['defined', 'binding', 'definedHours', 'bindingHours']),
    ),
    paradoxicallyRejected: byKind(each('paradoxicallyRejected'), totalRejections),
    curtailment: {
      ...added(each('curtailment'), ['buyMwh', 'sellMwh', 'zoneHours']),
      zones: [...new Set(each('curtailment').flatMap(({ zones }) => zones))].sort(),
    },
    prices: totalPrices(each('prices')),
    convergence: totalConvergence(each('convergence')),
    rules: byKind(each('rules'), merged),
  };
}

function totalRejections(days: Rejections[]): Rejections {
  return {
    ...added(days, ['count', 'volumeMwh']),
    meanPriceGap: weighted(days.map(({ meanPriceGap, volumeMwh }) => [meanPriceGap, volumeMwh])),
    maxPriceGap: largest(days.map(({ maxPriceGap }) => maxPriceGap)),
  };
}

function totalPrices(days: Kpis['prices'][]): Kpis['prices'] {
  return {
    min: smallest(days.map(({ min }) => min)),
    max: largest(days.map(({ max }) => max)),
    mean: weighted(days.map(({ mean, tradedMwh }) => [mean, tradedMwh])),
    ...added(days, ['tradedMwh', 'negativeZoneHours', 'atLimitZoneHours']),
  };
}

function totalConvergence(days: Kpis['convergence'][]): Kpis['convergence'] {
  const hours = added(days, ['borderHours', 'equalHours', 'within1EurHours', 'within10EurHours']);
  return {
    ...hours,
    equalShare: quotient(hours.equalHours, hours.borderHours),
    meanSpread: weighted(days.map(({ meanSpread, borderHours }) => [meanSpread, borderHours])),
    maxSpread: largest(days.map(({ maxSpread }) => maxSpread)),
  };
}

function added<K extends string>(days: Record<NoInfer<K>, number>[], keys: K[]): Record<K, number> {
  return Object.fromEntries(keys.map((key) => [key, tidy(sum(days, (day) => day[key]))])) as Record<K, number>;
}

function byKind<K extends string, V>(days: Record<K, V>[], total: (values: V[]) => V): Record<K, V> {
  const kinds = [...new Set(days.flatMap((day) => Object.keys(day)))] as K[];
  return Object.fromEntries(kinds.map((kind) => [kind, total(days.flatMap((day) => day[kind] ?? []))])) as Record<K, V>;
}

function merged(days: Record<string, number>[]): Record<string, number> {
  return tally(days.flatMap((day) => Object.entries(day)));
}

function spread(values: number[]): Static<typeof Spread> {
  return { mean: weighted(values.map((value) => [value, 1])), max: largest(values) };
}

function weighted(pairs: [value: number | null, weight: number][]): number | null {
  return quotient(
    sum(pairs, ([value, weight]) => (value ?? 0) * weight),
    sum(pairs, ([, weight]) => weight),
  );
}
