// How close the prices of neighbouring zones came.
import { hoursOf, periodCount } from '../../market/calendar.js';
import type { Market, Mtu } from '../../market/market.js';
import { largest, quotient, sum, TOLERANCE_PRICE } from './numbers.js';
import { meanPrice, type Outcome } from './outcome.js';
import type { Kpis } from './schema.js';

export function convergence({ market, zones }: Outcome): Kpis['convergence'] {
  const spreads = neighbours(market).flatMap(([a, b]) => {
    const mtu = Math.max(market.zones[a].mtu, market.zones[b].mtu) as Mtu;
    return Array.from({ length: periodCount(market, mtu) }, (_, t) => ({
      hours: hoursOf(mtu),
      spread: Math.abs(meanPrice(zones[a], mtu, t) - meanPrice(zones[b], mtu, t)),
    }));
  });
  const hoursWithin = (limit: number): number =>
    sum(spreads, ({ hours, spread }) => (spread <= limit + TOLERANCE_PRICE ? hours : 0));
  const borderHours = hoursWithin(Number.POSITIVE_INFINITY);
  const equalHours = hoursWithin(0);
  return {
    borderHours,
    equalHours,
    within1EurHours: hoursWithin(1),
    within10EurHours: hoursWithin(10),
    equalShare: quotient(equalHours, borderHours),
    meanSpread: quotient(
      sum(spreads, ({ hours, spread }) => hours * spread),
      borderHours,
    ),
    maxSpread: largest(spreads.map(({ spread }) => spread)),
  };
}

/** Pairs of real zones that a line or a flow-based border joins, directly or through virtual zones; each pair once. */
function neighbours({ zones, lines, regions }: Market): [number, number][] {
  const adjacent = zones.map((): number[] => []);
  for (const { from, to } of [...lines, ...regions.flatMap(({ borders }) => borders)]) {
    adjacent[from].push(to);
    adjacent[to].push(from);
  }
  return zones.flatMap((zone, start) => {
    if (zone.virtual) return [];
    const reached = new Set(adjacent[start]);
    for (const next of reached) {
      if (zones[next].virtual) for (const beyond of adjacent[next]) reached.add(beyond);
    }
    return [...reached]
      .filter((end) => end > start && !zones[end].virtual)
      .map((end): [number, number] => [start, end]);
  });
}
