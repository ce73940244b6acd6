// What the reports, explanations and indicators need to know of a product.

import type { Book, Order } from '../../market/market.js';
import type { OrderList } from '../../market/products/products.js';
import type { BookResult, OrderStatus, ZoneResult } from '../../market/result.js';
import type { JointSetter, Occasion, Place, Verdict } from '../explain/workings.js';
import type { Fill, Stepped } from '../fills.js';
import { sum } from '../kpis/numbers.js';
import { meanPrice, paired } from '../kpis/outcome.js';

export interface ReportedProduct {
  list: OrderList;
  /** One for each order and side that it trades on. */
  fills(book: Book, cleared: BookResult): Fill[];
  /** `index` counts in the book's list. */
  explain(place: Place, index: number): Verdict;
  /** The orders whose steps answer to the zone's price in the period that holds this minute of the day. */
  stepsAt?(book: Book, cleared: BookResult, minute: number): Stepped[];
  /** Whether those steps bound the price interval from which the tie rule starts. */
  boundsInterval?: boolean;
  /** How one of a book's orders sets the zone's price together with those of other periods. */
  setsPrice?(occasion: Occasion): JointSetter | undefined;
  /** The names that its orders count under in the indicators' `products`. */
  uses: string[];
  /** Those of them that release 0.1 did not have, which are left out on a day without such orders. */
  laterUses?: string[];
  usage(book: Book, cleared: BookResult): Usage[];
  /** Its entries in the indicators' `paradoxicallyRejected`. The first is the whole, and any other a part of it. */
  paradoxes?: Record<string, (book: Book, cleared: BookResult, zone: ZoneResult) => Forgone[]>;
}

/** One order in the indicators. */
export interface Usage {
  uses: string[];
  accepted: boolean;
  offeredMwh: number;
  matchedMwh: number;
}

/** What an order would have traded and earned at the published prices. */
export interface Forgone {
  volumeMwh: number;
  surplusEur: number;
}

export function paradoxical<O extends Order>(orders: O[], results: { id: string; status: OrderStatus }[]): O[] {
  return paired(orders, results).flatMap(([order, { status }]) => (status === 'paradoxically-rejected' ? [order] : []));
}

export function together(parts: Forgone[]): Forgone {
  return { volumeMwh: sum(parts, (part) => part.volumeMwh), surplusEur: sum(parts, (part) => part.surplusEur) };
}

/** EUR/MWh that the order gains by trading in the period rather than at `limit`. */
export function margin(order: Order, limit: number, zone: ZoneResult, period: number): number {
  return (order.side === 'sell' ? 1 : -1) * (meanPrice(zone, order.mtu, period) - limit);
}
