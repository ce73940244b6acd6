// The arithmetic that the indicators share.

export const TOLERANCE_MW = 0.001;
export const TOLERANCE_PRICE = 0.001;

export function sum<T>(items: readonly T[], of: (item: T, index: number) => number): number {
  return items.reduce((total, item, index) => total + of(item, index), 0);
}

/** Drops the noise of binary fractions, and the sign of a zero. */
export function tidy(value: number): number {
  return Number(value.toFixed(6)) + 0;
}

/** Null where there is nothing to divide by, since JSON has no NaN. */
export function quotient(numerator: number, denominator: number): number | null {
  return denominator > 0 ? tidy(numerator / denominator) : null;
}

export function largest(values: readonly (number | null)[]): number | null {
  return extreme(values, Math.max);
}

export function smallest(values: readonly (number | null)[]): number | null {
  return extreme(values, Math.min);
}

function extreme(values: readonly (number | null)[], pick: (a: number, b: number) => number): number | null {
  const known = values.filter((value) => value !== null);
  return known.length === 0 ? null : tidy(known.reduce((a, b) => pick(a, b)));
}

/** How often each name occurs, or the sum of its amounts, with the names in order. */
export function tally(entries: Iterable<[name: string, amount: number]>): Record<string, number> {
  const totals = new Map<string, number>();
  for (const [name, amount] of entries) totals.set(name, (totals.get(name) ?? 0) + amount);
  return Object.fromEntries(
    [...totals].sort(([a], [b]) => (a < b ? -1 : 1)).map(([name, total]) => [name, tidy(total)]),
  );
}
