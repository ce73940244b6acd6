// A market with its result laid beside it, index for index.
import { coupledPart } from '../../market/decoupling.js';
import type { Book, Market, Mtu, Offer } from '../../market/market.js';
import type { BookResult, LineResult, RegionResult, Result, ZoneResult } from '../../market/result.js';
import { mean, overlapping } from '../numbers.js';

export interface Outcome {
  market: Market;
  zones: ZoneResult[];
  lines: LineResult[];
  regions: RegionResult[];
  books: { book: Book; cleared: BookResult }[];
}

export function outcomeOf(market: Market, result: Result): Outcome {
  const hub = (zone: string, nemo: string): string => JSON.stringify([zone, nemo]);
  const clearedBook = lookup(result.orderBooks, ({ zone, nemo }) => hub(zone, nemo));
  return {
    market,
    zones: aligned(market.zones, result.zones),
    lines: aligned(market.lines, result.lines),
    regions: aligned(market.regions, result.flowBased),
    books: market.books.map((book) => ({
      book,
      cleared: coupledPart(book, clearedBook(hub(market.zones[book.zone].id, book.nemo))),
    })),
  };
}

/** Each order with what became of it. */
export function paired<O extends Offer, R extends { id: string }>(orders: O[], results: R[]): [O, R][] {
  return aligned(orders, results).map((result, index) => [orders[index], result]);
}

/** A zone's price as something of the given MTU sees it. */
export function meanPrice({ price, mtuMinutes }: ZoneResult, mtu: Mtu, period: number): number {
  return mean(overlapping(mtu, period, mtuMinutes).map((own) => price[own]));
}

function aligned<R extends { id: string }>(inputs: { id: string }[], results: R[]): R[] {
  const find = lookup(results, ({ id }) => id);
  return inputs.map(({ id }) => find(id));
}

function lookup<R>(results: R[], keyOf: (result: R) => string): (key: string) => R {
  const byKey = new Map(results.map((result) => [keyOf(result), result]));
  return (key) => {
    const found = byKey.get(key);
    if (found === undefined) throw new Error('The result does not belong to this market');
    return found;
  };
}
