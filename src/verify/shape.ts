// Everything that the other checks take for granted: the schema, and one entry for each thing and period, in order.
import type { Book, Market, Mtu, Region } from '../market/market.js';
import { type BookResult, type RegionResult, Result } from '../market/result.js';
import { schemaProblems } from '../market/schema.js';
import type { Violation } from './violation.js';

export function shapeViolations(market: Market, result: unknown): Violation[] {
  const problems = schemaProblems(Result, result);
  if (problems.length > 0)
    return problems.map(({ pointer, detail }) => ({ rule: 'shape', where: pointer || '/', detail }));
  const shape = new Shape(market);
  shape.checkResult(result as Result);
  return shape.violations;
}

const idOf = ({ id }: { id: string }): string[] => [id];

class Shape {
  readonly violations: Violation[] = [];

  constructor(private readonly market: Market) {}

  checkResult(result: Result): void {
    const { zones, lines, regions, books, referenceRegions } = this.market;
    this.list('/zones', result.zones, idOf, zones.map(idOf), (zone, z, at) => {
      if (zone.mtuMinutes !== zones[z].mtu) this.flag(`${at}/mtuMinutes`, `should be ${zones[z].mtu}`);
      this.series(at, zone, zones[z].mtu);
    });
    const bookKeys = books.map(({ zone, nemo }) => [zones[zone].id, nemo]);
    const bookKey = ({ zone, nemo }: { zone: string; nemo: string }): string[] => [zone, nemo];
    this.list('/hubs', result.hubs, bookKey, bookKeys, (hub, b, at) => this.series(at, hub, zones[books[b].zone].mtu));
    this.list('/lines', result.lines, idOf, lines.map(idOf), (line, l, at) => this.series(at, line, lines[l].mtu));
    this.list('/flowBased', result.flowBased, idOf, regions.map(idOf), (region, r, at) =>
      this.checkRegion(at, region, regions[r]),
    );
    this.list('/referencePrices', result.referencePrices, idOf, referenceRegions.map(idOf), (reference, r, at) =>
      this.series(at, reference, Math.max(...referenceRegions[r].zones.map((z) => zones[z].mtu)) as Mtu),
    );
    this.list('/orderBooks', result.orderBooks, bookKey, bookKeys, (book, b, at) => this.checkBook(at, book, books[b]));
  }

  private checkRegion(at: string, published: RegionResult, region: Region): void {
    const zoneId = (zone: number): string => this.market.zones[zone].id;
    const members = region.zones.map(zoneId);
    const listed = Object.keys(published.netPosition);
    if (listed.length !== members.length || !members.every((id) => Object.hasOwn(published.netPosition, id))) {
      this.flag(`${at}/netPosition`, `should have exactly the zones ${members.join(', ')}`);
    }
    this.series(`${at}/netPosition`, published.netPosition, region.mtu);
    const constraintKeys = region.constraints.map(({ id, period }) => [id, String(period + 1)]);
    this.list(`${at}/constraints`, published.constraints, ({ id, period }) => [id, String(period)], constraintKeys);
    if (!published.exchanges) return;
    const borderKeys = region.borders.map(({ from, to }) => [zoneId(from), zoneId(to)]);
    this.list(
      `${at}/exchanges`,
      published.exchanges,
      ({ from, to }) => [from, to],
      borderKeys,
      (exchange, _, here) => this.series(here, exchange, region.mtu),
    );
  }

  private checkBook(at: string, published: BookResult, book: Book): void {
    this.list(`${at}/curves`, published.curves, idOf, book.curves.map(idOf));
    this.list(`${at}/blocks`, published.blocks, idOf, book.blocks.map(idOf));
    this.list(
      `${at}/flexibleOrders`,
      published.flexibleOrders,
      idOf,
      book.flexibleOrders.map(idOf),
      ({ period }, k, here) => {
        const allowed = book.flexibleOrders[k].periods;
        if (period === null || allowed.includes(period - 1)) return;
        this.violations.push({
          rule: 'flexible-period',
          where: `${here}/period`,
          detail: `the order is not offered in period ${period}`,
        });
      },
    );
    this.list(`${at}/complexOrders`, published.complexOrders, idOf, book.complexOrders.map(idOf), (order, k, here) =>
      this.series(here, order, book.complexOrders[k].mtu),
    );
  }

  /** Names the first entry out of place; only a list that is in order has its entries visited. */
  private list<Entry>(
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
  private series(at: string, owner: object, mtu: Mtu): void {
    const count = this.market.dayMinutes / mtu;
    for (const [field, value] of Object.entries(owner)) {
      if (!Array.isArray(value) || value.length === count) continue;
      const token = field.replaceAll('~', '~0').replaceAll('/', '~1');
      this.flag(`${at}/${token}`, `has ${value.length} entries, but the day has ${count} periods`);
    }
  }

  private flag(where: string, detail: string): void {
    this.violations.push({ rule: 'completeness', where, detail });
  }
}
