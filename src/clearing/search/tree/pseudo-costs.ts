// How far the bound fell when each decision or window was branched on before, for each unit of distance.

/** A fall in the bound grows with this power of the distance: between a kink's 1 and a smooth curve's 2. */
const POWER = +(process.env.POW ?? 1);

/** By the key of a branch. */
export type PseudoCosts = Map<number, { sum: number; count: number }>;

export interface Observation {
  key: number;
  distance: number;
  fallEur: number;
}

export function observe(pseudoCosts: PseudoCosts, { key, distance, fallEur }: Observation): void {
  const { sum, count } = pseudoCosts.get(key) ?? { sum: 0, count: 0 };
  pseudoCosts.set(key, { sum: sum + Math.max(fallEur, 0) / distance ** POWER, count: count + 1 });
}

export function expectedFallEur(pseudoCosts: PseudoCosts, key: number, distance: number): number | undefined {
  const own = pseudoCosts.get(key);
  return own && (own.sum / own.count) * distance ** POWER;
}
