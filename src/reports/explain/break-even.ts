// An accepted order that just breaks even holds its periods' prices where they are.
import type { Book } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { type Fill, type Settlement, settle } from '../fills.js';
import { overlapping } from '../numbers.js';
import { step } from './explanation.js';
import { clockRuns, perMwh } from './words.js';
import { type JointSetter, nameOf, type Occasion } from './workings.js';

/**
 * `spareEur` is what an order earns beyond the condition for its acceptance, by default its surplus.
 * A rival's is passed over: the periods in which it broke even would give away its span, and their prices its limit.
 */
export function breakingEven(
  occasion: Occasion,
  fills: (book: Book, cleared: BookResult) => Fill[],
  spareEur: (settlement: Settlement, index: number) => number = ({ surplusEur }) => surplusEur,
): JointSetter | undefined {
  const { outcome, book, period, sees } = occasion;
  for (const [index, fill] of (sees(book) ? fills(book, outcome.bookResult(book)) : []).entries()) {
    const { order, status, deliveries } = fill;
    const [own] = overlapping(outcome.market.zones[book.zone].mtu, period, order.mtu);
    const running = deliveries.filter(({ matchedMw }) => matchedMw > 0).map((delivery) => delivery.period);
    if (status !== 'accepted' || !running.includes(own)) continue;
    const settlement = settle(outcome, book.zone, fill);
    const { valueEur, matchedMwh } = settlement;
    if (Math.abs(spareEur(settlement, index)) > 0.01 + 1e-5 * matchedMwh) continue;
    return {
      reason: 'order-condition',
      summary: `${nameOf(occasion, book, order)} is accepted and just breaks even, at a mean price of ${perMwh(valueEur / matchedMwh)} in ${clockRuns(outcome, order.mtu, running)}`,
      steps: [step('An accepted order may not lose money, and one accepted in part must be at the money.')],
    };
  }
  return undefined;
}
