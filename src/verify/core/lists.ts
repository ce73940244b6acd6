// Checks that a result's lists have one entry for each thing and period, in order.
import type { Market, Mtu } from '../../market/market.js';
import type { Violation } from '../violation.js';

const idOf = ({ id }: { id: string }): string[] => [id];

export class Shape {
  readonly violations: Violation[] = [];

  constructor(readonly market: Market) {}

  /** A list with one entry for each of `things`. */
  byId<Entry extends { id: string }>(
    at: string,
    entries: Entry[],
    things: { id: string }[],
    visit?: (entry: Entry, index: number, at: string) => void,
  ): void {
    this.list(at, entries, idOf, things.map(idOf), visit);
  }

  /** Names the first entry out of place; only a list that is in order has its entries visited. */
  list<Entry>(
    at: string,
    entries: Entry[],
    keyOf: (entry: Entry) => string[],
    keys: string[][],
    visit?: (entry: Entry, index: number, at: string) => void,
  ): void {
    for (let k = 0; k < Math.max(entries.length, keys.length); k++) {
      const found = k < entries.length ? keyOf(entries[k]) : undefined;
      if (found && k < keys.length && found.every((part, i) => part === keys[k][i])) continue;
      const expected = k < keys.length ? keys[k].join('/') : 'the end of the list';
      this.flag(`${at}/${k}`, `expected ${expected}, found ${found?.join('/') ?? 'the end of the list'}`);
      return;
    }
    if (visit) for (const [k, entry] of entries.entries()) visit(entry, k, `${at}/${k}`);
  }

  /** Each array in the object has one entry a period. */
  series(at: string, owner: object, mtu: Mtu): void {
    const count = this.market.dayMinutes / mtu;
    for (const [field, value] of Object.entries(owner)) {
      if (!Array.isArray(value) || value.length === count) continue;
      const token = field.replaceAll('~', '~0').replaceAll('/', '~1');
      this.flag(`${at}/${token}`, `has ${value.length} entries, but the day has ${count} periods`);
    }
  }

  flag(where: string, detail: string): void {
    this.violations.push({ rule: 'completeness', where, detail });
  }
}
