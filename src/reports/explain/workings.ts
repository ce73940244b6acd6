// The arithmetic that the explanations of all products share.

import type { Book, Order } from '../../market/market.js';
import type { TryOut } from '../../market/trial.js';
import type { Slice } from '../fills.js';
import type { Outcome } from '../outcome.js';
import type { Account, OrderExplanation, Sees, Step } from './explanation.js';
import { step } from './explanation.js';
import { average, type Formula, formula, minus, plus, times } from './formula.js';

/** Its summary is a clause that can follow the order's name. */
export type Verdict = Account<OrderExplanation['reason']> &
  Pick<OrderExplanation, 'breakEvenPrice' | 'groupWinners' | 'ifAccepted'>;

/** One period of a book's zone. `isPinned` tells whether a limit or a step sets the price of another outright. */
export interface Occasion extends Omit<Place, 'tryOut'> {
  period: number;
  isPinned: (period: number) => boolean;
}

/** How an order sets a price together with those of other periods. Its summary is a clause that can follow "because". */
export type JointSetter = Account<'marginal-order' | 'order-condition'>;

export interface Place {
  outcome: Outcome;
  book: Book;
  sees: Sees;
  tryOut: TryOut | undefined;
}

/** The price that an order sees in one of its periods: a mean, when its MTU is coarser than the zone's. */
export function priceSeen({ outcome, book }: Place, order: Order, period: number): Formula {
  return average(outcome.prices(book.zone, order.mtu, period));
}

/** A seller gains what the market pays beyond its bid, and a buyer what it bid beyond the market. */
export function gain({ side }: Order, market: Formula | number, bid: Formula | number): Formula {
  return side === 'sell' ? minus(market, bid) : minus(bid, market);
}

/** EUR an hour; a sloped slice counts at its mean price. */
export function bidFor(slices: Slice[]): Formula {
  return plus(
    slices.map(({ startPrice, endPrice, mw }) =>
      times(mw, startPrice === endPrice ? startPrice : average([startPrice, endPrice])),
    ),
  );
}

/** The MW of the slices that are in the money by more than `margin`, which is below 0 to count those at the money. */
export function moneyMw({ side }: Order, slices: Slice[], price: number, margin: number): number {
  const sign = side === 'sell' ? 1 : -1;
  return slices.reduce((total, { startPrice, endPrice, mw }) => {
    const [lead, width] = [sign * (price - startPrice), sign * (endPrice - startPrice)];
    return total + mw * (width === 0 ? Number(lead > margin) : Math.min(1, Math.max(0, lead / width)));
  }, 0);
}

/** +1 for a gain, −1 for a loss, and 0 within the surplus tolerance. */
export function standing(surplusEur: number, energyMwh: number): number {
  return Math.abs(surplusEur) <= 0.01 + 0.001 * energyMwh ? 0 : Math.sign(surplusEur);
}

export function nameOf({ outcome, sees }: Pick<Place, 'outcome' | 'sees'>, book: Book, order: Order): string {
  const zone = outcome.zoneId(book.zone);
  return sees(book) ? `${order.side} order ${order.id} of ${zone}/${book.nemo}` : `an order in ${zone}`;
}

export function rivalStep(price: number): Step {
  return step('An order can be partly accepted only at its own price.', formula(price));
}
