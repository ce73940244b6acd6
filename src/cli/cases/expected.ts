// What a case expects of a result, and how a result differs from it.
import type { Static } from 'typebox';
import { InputError } from '../../market/errors.js';
import type { Result, ZoneResult } from '../../market/result.js';
import { schemaProblems } from '../../market/schema.js';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';

const PRICE_TOLERANCE = 0.005;
const POWER_TOLERANCE_MW = 0.1;
const WELFARE_TOLERANCE_EUR = 1;
const RATIO_TOLERANCE = 1e-4;
/** A difference of exactly the tolerance passes, whichever way its binary form falls. */
const FLOAT_SLACK = 1e-9;

const Value = Type.Union([Type.Number(), Type.Null()]);
const ByPeriod = Type.Optional(Type.Record(Type.String(), Type.Array(Value)));
const Single = Type.Optional(Type.Record(Type.String(), Value));

const Expected = closed({
  prices: ByPeriod,
  nationalPrices: ByPeriod,
  netPositions: ByPeriod,
  matchedBuy: ByPeriod,
  matchedSell: ByPeriod,
  hubs: ByPeriod,
  flows: ByPeriod,
  alpha: ByPeriod,
  shadowPrices: Single,
  ratios: Single,
  statuses: Type.Optional(Type.Record(Type.String(), Type.Union([Type.String(), Type.Null()]))),
  reasons: Type.Optional(Type.Record(Type.String(), Type.Union([Type.String(), Type.Null()]))),
  warnings: Type.Optional(Type.Array(Type.String())),
  welfare: Type.Optional(Value),
  welfareAtLeast: Type.Optional(Value),
});

export type Expected = Static<typeof Expected>;

type Scalar = number | string;
type Keyed = [key: string, value: Scalar | number[]][];

export function readExpected(value: unknown): Expected {
  const problems = schemaProblems(Expected, value);
  if (problems.length > 0) throw new InputError(problems);
  return value as Expected;
}

/** One sentence for each difference. An expected list covers the first periods, and null is not checked. */
export function differences(expected: Expected, result: Result): string[] {
  const { welfare = null, welfareAtLeast = null, warnings = [], ...keyed } = expected;
  const { total, upperBound } = result.welfare;
  const found = [
    ...differ('welfare', welfare, total, WELFARE_TOLERANCE_EUR),
    ...fallShort('welfare', welfareAtLeast, total),
    // The expected welfare is that of a valid result, so a bound below it is false.
    ...fallShort('upperBound', Math.max(welfare ?? -Infinity, welfareAtLeast ?? -Infinity), upperBound),
    ...warnings
      .filter((code) => !result.warnings?.some((warning) => warning.code === code))
      .map((code) => `warnings: expected ${code}, got none of that code`),
  ];
  for (const field of Object.keys(keyed) as (keyof typeof keyed)[]) {
    const [actuals, tolerance] = published(field, result);
    for (const [key, wanted] of Object.entries<Scalar | null | (number | null)[]>(keyed[field] ?? {})) {
      const matches = actuals.filter(([other]) => other === key);
      if (matches.length === 1) found.push(...differ(`${field} ${key}`, wanted, matches[0][1], tolerance));
      else found.push(`${field} ${key}: the result has ${matches.length} entries of that name, not 1`);
    }
  }
  return found;
}

function fallShort(what: string, leastEur: number | null, actualEur: number): string[] {
  const short = leastEur !== null && leastEur - actualEur > WELFARE_TOLERANCE_EUR + FLOAT_SLACK;
  return short ? [`${what}: expected at least ${leastEur}, got ${actualEur}`] : [];
}

function differ(what: string, wanted: unknown, actual: unknown, tolerance: number): string[] {
  if (Array.isArray(wanted) && Array.isArray(actual)) {
    return wanted.flatMap((entry, index) => differ(`${what}, period ${index + 1}`, entry, actual[index], tolerance));
  }
  const numbers = typeof wanted === 'number' && typeof actual === 'number';
  const matches = numbers ? Math.abs(wanted - actual) <= tolerance + FLOAT_SLACK : wanted === null || wanted === actual;
  return matches ? [] : [`${what}: expected ${wanted}, got ${actual ?? 'nothing'}`];
}

function published(
  field: Exclude<keyof Expected, 'welfare' | 'welfareAtLeast' | 'warnings'>,
  result: Result,
): [Keyed, tolerance: number] {
  const { zones, hubs, lines, flowBased, orderBooks } = result;
  const ofZones = (series: (zone: ZoneResult) => number[]): Keyed => zones.map((zone) => [zone.id, series(zone)]);
  switch (field) {
    case 'prices':
      return [ofZones((zone) => zone.price), PRICE_TOLERANCE];
    case 'nationalPrices':
      return [(result.nationalPrices ?? []).map(({ id, price }) => [id, price]), PRICE_TOLERANCE];
    case 'netPositions':
      return [ofZones((zone) => zone.netPosition), POWER_TOLERANCE_MW];
    case 'matchedBuy':
    case 'matchedSell':
      return [ofZones((zone) => zone[field]), POWER_TOLERANCE_MW];
    case 'hubs':
      return [hubs.map(({ zone, nemo, netPosition }) => [`${zone}/${nemo}`, netPosition]), POWER_TOLERANCE_MW];
    case 'flows':
      return [lines.map(({ id, flow }) => [id, flow]), POWER_TOLERANCE_MW];
    case 'alpha':
      return [flowBased.flatMap(({ id, alpha }): Keyed => (alpha ? [[id, alpha]] : [])), RATIO_TOLERANCE];
    case 'shadowPrices': {
      const shadowPrices = flowBased.flatMap(
        (region): Keyed => region.constraints.map((row) => [`${region.id}/${row.id}/${row.period}`, row.shadowPrice]),
      );
      return [shadowPrices, PRICE_TOLERANCE];
    }
    case 'ratios':
      return [orderBooks.flatMap(({ blocks }): Keyed => blocks.map(({ id, ratio }) => [id, ratio])), RATIO_TOLERANCE];
    case 'reasons':
      return [orderBooks.flatMap(({ blocks }): Keyed => blocks.map(({ id, reason }) => [id, reason ?? 'none'])), 0];
    case 'statuses': {
      const orders = orderBooks.flatMap((book) => [...book.blocks, ...book.flexibleOrders, ...book.complexOrders]);
      return [orders.map(({ id, status }) => [id, status]), 0];
    }
  }
}
