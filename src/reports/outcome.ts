// A market beside its verified result, which is all that a report or an explanation reads.
import { coupledPart } from '../market/decoupling.js';
import type { Book, Market, Mtu, Order } from '../market/market.js';
import type { BookResult, Result } from '../market/result.js';
import { mean, overlapping } from './numbers.js';

/** The lists of the two line up index by index. */
export class Outcome {
  constructor(
    readonly market: Market,
    readonly result: Result,
  ) {}

  zoneId(zone: number): string {
    return this.market.zones[zone].id;
  }

  /** −1 for an unknown id. */
  zoneIndex(id: string): number {
    return this.market.zones.findIndex((zone) => zone.id === id);
  }

  /** Its lists line up with the book's, so those of a decoupled book are empty. */
  bookResult(book: Book): BookResult {
    return coupledPart(book, this.result.orderBooks[this.market.books.indexOf(book)]);
  }

  /** The zone's prices within one period of any MTU. */
  prices(zone: number, mtu: Mtu, period: number): number[] {
    return overlapping(mtu, period, this.market.zones[zone].mtu).map((own) => this.result.zones[zone].price[own]);
  }

  /** What an order is settled at: its national price if it names one, and otherwise its zone's. */
  pricePaid(zone: number, order: Order & { nationalPrice?: string | undefined }, period: number): number {
    const national = this.result.nationalPrices?.find(({ id }) => id === order.nationalPrice);
    return national?.price[period] ?? this.meanPrice(zone, order.mtu, period);
  }

  meanPrice(zone: number, mtu: Mtu, period: number): number {
    return mean(this.prices(zone, mtu, period));
  }
}
