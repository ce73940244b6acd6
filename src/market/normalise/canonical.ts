// The small tools that give equal sessions the same bits, however they were written.
import type { Envelope } from '../terms.js';

export type Series = number | number[];

/** By UTF-16 code unit, so that no locale reaches a result. */
export function compareIds(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function sortedById<T extends { id: string }>(list: T[] = []): T[] {
  return list.toSorted((a, b) => compareIds(a.id, b.id));
}

export function ascendingSet(numbers: number[]): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}

/** Turns −0 into 0. */
export function plain(value: number): number {
  return value + 0;
}

export function plainOrAbsent(value: number | undefined): number | undefined {
  return value === undefined ? undefined : plain(value);
}

export function expand(series: Series, count: number): number[] {
  return Array.isArray(series) ? series.map(plain) : new Array<number>(count).fill(plain(series));
}

export type IndexOf = (id: string) => number;

export function indexer(list: { id: string }[]): IndexOf {
  const indices = new Map(list.map(({ id }, index) => [id, index]));
  return (id) => {
    const index = indices.get(id);
    if (index === undefined) throw new Error(`Validation let the unknown id ${id} through`);
    return index;
  };
}

export interface EnvelopeInput {
  min?: Series;
  max?: Series;
  rampUp?: Series;
  rampDown?: Series;
  previous?: number;
  nomination?: Series;
  minStable?: Series;
}

export function toEnvelope(input: EnvelopeInput, count: number): Envelope {
  return {
    minMw: expand(input.min ?? -Infinity, count),
    maxMw: expand(input.max ?? Infinity, count),
    rampUpMw: expand(input.rampUp ?? Infinity, count),
    rampDownMw: expand(input.rampDown ?? Infinity, count),
    previousMw: plainOrAbsent(input.previous),
    nominationMw: expand(input.nomination ?? 0, count),
    minStableMw: expand(input.minStable ?? 0, count),
  };
}

/** A zone may be called `constructor`. */
export function own<T>(record: Record<string, T>, key: string): T | undefined {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}
