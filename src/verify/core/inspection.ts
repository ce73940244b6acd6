import type { Book, Market, Mtu, Offer, Order } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { PRICE, RESOLUTION, VOLUME_MW } from '../tolerances.js';
import { shown, type Violation } from '../violation.js';
import { Conditions } from './conditions.js';
import { constant, type Linear, mean, plus } from './linear.js';
import { meanOver, overlapping } from './periods.js';

/** A well-formed result beside its market, and what has been found so far. Their lists line up index by index. */
export class Inspection {
  readonly violations: Violation[] = [];
  readonly conditions = new Conditions();
  /** Set in a trial whose unknowns may take only values that are valid beyond doubt. */
  readonly strict: boolean = false;
  private readonly hiddenPrices: Linear[][];

  constructor(
    readonly market: Market,
    readonly result: Result,
  ) {
    this.hiddenPrices = result.zones.map(({ price }, zone) =>
      price.map((published, t) => plus(constant(published), this.conditions.unknown(this.limitsReached(zone, t)))),
    );
  }

  /** A limit binds where no more than this is left. */
  get bindingMw(): number {
    return this.strict ? RESOLUTION / 10 : VOLUME_MW;
  }

  flag(rule: string, where: string, detail: string): void {
    this.violations.push({ rule, where, detail });
  }

  /** Compares a published series with the one worked out here. */
  compare(
    rule: string,
    where: string,
    field: string,
    published: number[],
    expected: number[],
    tolerance: number,
  ): void {
    published.forEach((value, t) => {
      if (Math.abs(value - expected[t]) <= tolerance) return;
      this.flag(rule, inPeriod(where, t), `${field} is ${shown(value)}, but should be ${shown(expected[t])}`);
    });
  }

  /** The published price that an order or line of this MTU sees. */
  price(zone: number, mtu: Mtu, period: number): number {
    return meanOver(this.result.zones[zone].price, this.market.zones[zone].mtu, mtu, period);
  }

  /** The equilibrium price: the published one, or anything beyond it where that is at a limit. */
  hiddenPrice(zone: number, mtu: Mtu, period: number): Linear {
    return mean(overlapping(mtu, period, this.market.zones[zone].mtu).map((t) => this.hiddenPrices[zone][t]));
  }

  /** Whether any of the zone's prices within the period is at a limit. */
  touchesLimit(zone: number, mtu: Mtu, period: number): boolean {
    return this.hiddenPrice(zone, mtu, period).terms.length > 0;
  }

  zoneName(zone: number): string {
    return `zone ${this.market.zones[zone].id}`;
  }

  bookName(book: Book): string {
    return `${this.market.zones[book.zone].id}/${book.nemo}`;
  }

  orderName(product: string, book: Book, order: Offer): string {
    return `${product} ${order.id} of ${this.bookName(book)}`;
  }

  private limitsReached(zone: number, period: number): { negative: boolean; positive: boolean } {
    const { minPrice, maxPrice } = this.market.zones[zone];
    const price = this.result.zones[zone].price[period];
    return { negative: price <= minPrice + PRICE, positive: price >= maxPrice - PRICE };
  }
}

export function inPeriod(where: string, period: number): string {
  return `${where}, period ${period + 1}`;
}

/** +1 for a seller, who gains from a higher price, and −1 for a buyer. */
export function signOf(order: Order): 1 | -1 {
  return order.side === 'sell' ? 1 : -1;
}

export function withoutShadowPrices(result: Result): Result {
  const zones = result.zones.map((zone) => ({ ...zone, netPositionShadowPrice: undefined }));
  return { ...result, zones, lineSets: undefined };
}
