// How far the bound fell when each decision or window was branched on before, for each unit of its size.

/** By the key of a branch. */
export type PseudoCosts = Map<number, { sum: number; count: number }>;

export interface Observation {
  key: number;
  size: number;
  fallEur: number;
}

export function observe(pseudoCosts: PseudoCosts, { key, size, fallEur }: Observation): void {
  const { sum, count } = pseudoCosts.get(key) ?? { sum: 0, count: 0 };
  pseudoCosts.set(key, { sum: sum + Math.max(fallEur, 0) / size, count: count + 1 });
}

export function expectedFallEur(pseudoCosts: PseudoCosts, key: number, size: number): number | undefined {
  const own = pseudoCosts.get(key);
  return own && (own.sum / own.count) * size;
}
