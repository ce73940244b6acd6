// How far the bound fell when each decision or window was branched on before, for each unit of distance.

/** A fall in the bound grows with this power of the distance: between a kink's 1 and a smooth curve's 2. */
const POWER = +(process.env.POW ?? 1);

export class PseudoCosts {
  private readonly seen = new Map<number, { sum: number; count: number }>();

  record(key: number, distance: number, fallEur: number): void {
    const own = this.seen.get(key) ?? { sum: 0, count: 0 };
    this.seen.set(key, { sum: own.sum + Math.max(fallEur, 0) / distance ** POWER, count: own.count + 1 });
  }

  observations(key: number): number {
    return this.seen.get(key)?.count ?? 0;
  }

  expectedFallEur(key: number, distance: number): number | undefined {
    const own = this.seen.get(key);
    return own && (own.sum / own.count) * distance ** POWER;
  }
}
