// Small helpers for maps and plain objects.

export function entryOf<K, V>(map: Map<K, V>, key: K, create: () => NoInfer<V>): V {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}

/** Without the fields that are undefined. */
export function defined<T extends object>(fields: T): T {
  const kept: Partial<T> = {};
  for (const key in fields) if (fields[key] !== undefined) kept[key] = fields[key];
  return kept as T;
}

/** One number where a series is the same all day. */
export function compact(series: number[]): number | number[] {
  return series.every((value) => value === series[0]) ? series[0] : series;
}
