import type { Market } from '../../market/market.js';
import { DisjointSets } from '../../solver/disjoint-sets.js';
import { VERIFIED_RULES } from './rules.js';

/** For each zone, whether its connected network forbids a day without any exchange. */
export function forcedToExchange(market: Market): boolean[] {
  const { zones } = market;
  const network = new DisjointSets(zones.length);
  const ties = VERIFIED_RULES.flatMap((rule) => rule.ties?.(market) ?? []);
  for (const tie of ties) for (const zone of tie.zones) network.join(zone, tie.zones[0]);
  const forced = ties.flatMap((tie) => (tie.forces ? tie.zones : []));
  const roots = new Set(forced.map((zone) => network.find(zone)));
  return zones.map((_, z) => roots.has(network.find(z)));
}
