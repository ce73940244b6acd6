// What can pin a price within its own zone: a limit, or an order at the money. A rival's order is never named or quoted.

import type { Book, Line } from '../../market/market.js';
import { orderPresence } from '../../market/presence.js';
import { acceptedSlices, type Stepped } from '../fills.js';
import { overlapping } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import type { ReportedProduct } from '../products/product.js';
import { REPORTED_PRODUCTS } from '../products/products.js';
import { type Account, type PriceExplanation, type Sees, type Step, step } from './explanation.js';
import { average, close, digits, formula, minus, over, plus, TOLERANCE, times } from './formula.js';
import { cents, clock, listed, perMwh, zoneList } from './words.js';
import { type JointSetter, nameOf, type Occasion, rivalStep } from './workings.js';

/** Its summary is a clause that can follow "because". */
export interface Setter extends Account<PriceExplanation['reason']> {
  /** The zone of the one order or limit that sets the price. */
  setIn?: number;
  /** Of several in zones that share a price, the highest is told. */
  rank?: number;
  /** Those that its steps have dealt with. */
  lines?: Line[];
}

/** A step pins a price more firmly than a slope does, but a rival's order gives away neither. */
const RANK = { rival: 0, slope: 1, step: 2, priceLimit: 3, curtailment: 4 };

export interface Spot {
  outcome: Outcome;
  zone: number;
  period: number;
  sees: Sees;
}

export function priceAt({ outcome, zone, period }: Spot): number {
  return outcome.result.zones[zone].price[period];
}

interface Matched extends Stepped {
  book: Book;
}

/** The reader's own come first, to be the ones that are quoted. */
function booksAt({ outcome, zone, sees }: Spot): Book[] {
  return outcome.market.books.filter((book) => book.zone === zone).sort((a, b) => Number(sees(b)) - Number(sees(a)));
}

/** The orders of any MTU that cover the period, and whose steps answer to the zone's price. */
function steppedAt(spot: Spot, products: ReportedProduct[] = REPORTED_PRODUCTS): Matched[] {
  const { outcome, zone, period } = spot;
  const minute = period * outcome.market.zones[zone].mtu;
  return products.flatMap(({ stepsAt }) =>
    booksAt(spot).flatMap((book) =>
      (stepsAt?.(book, outcome.bookResult(book), minute) ?? []).map((own) => ({ ...own, book })),
    ),
  );
}

/** Those of them that bound the price interval of the tie rule. */
export function curvesAt(spot: Spot): Matched[] {
  return steppedAt(
    spot,
    REPORTED_PRODUCTS.filter(({ boundsInterval }) => boundsInterval),
  );
}

/** How the order sets the price, if the matched volume ends inside a slice that is at the money. */
function partlyAccepted(
  spot: Spot,
  { book, slices, matchedMw }: Matched,
  price: number,
): { step: Step; rank: number } | undefined {
  const accepted = acceptedSlices(slices, matchedMw);
  if (accepted.length === 0) return undefined;
  const { startPrice, endPrice, mw } = slices[accepted.length - 1];
  const takenMw = accepted[accepted.length - 1].mw;
  const between = (price - startPrice) * (endPrice - price) > 0 || close(price, startPrice) || close(price, endPrice);
  if (takenMw < 1e-5 || takenMw > mw - 1e-5 || !between) return undefined;
  if (!spot.sees(book)) return { step: rivalStep(price), rank: RANK.rival };
  const share = `${digits(takenMw, 3)} of the ${digits(mw, 3)} MW of its`;
  if (startPrice === endPrice) {
    return { step: step(`${share} step at ${perMwh(startPrice)} is accepted.`, formula(startPrice)), rank: RANK.step };
  }
  const point = plus([startPrice, over(times(minus(endPrice, startPrice), takenMw), mw)]);
  const text = `${share} segment from ${cents(startPrice)} to ${perMwh(endPrice)} is accepted.`;
  return { step: step(text, close(point.value, price) ? point : formula(price)), rank: RANK.slope };
}

export function limitSetter({ outcome, zone, period }: Spot): Setter | undefined {
  const { id, minPrice, maxPrice } = outcome.market.zones[zone];
  const { price, curtailedBuy, curtailedSell } = outcome.result.zones[zone];
  const atMaximum = close(price[period], maxPrice);
  if (!atMaximum && !close(price[period], minPrice)) return undefined;
  const [name, curtailedMw, what] = atMaximum
    ? ['maximum', curtailedBuy[period], 'demand']
    : ['minimum', curtailedSell[period], 'supply'];
  const steps = [step(`No price of ${id} may go beyond its ${name}.`, formula(atMaximum ? maxPrice : minPrice))];
  return curtailedMw > TOLERANCE
    ? {
        reason: 'curtailment',
        summary: `${digits(curtailedMw, 3)} MW of price-taking ${what} in ${id} is curtailed, which holds it at its ${name}`,
        steps,
        setIn: zone,
        rank: RANK.curtailment,
      }
    : {
        reason: 'price-limit',
        summary: `the equilibrium price of ${id} lies at or beyond its ${name}`,
        steps,
        setIn: zone,
        rank: RANK.priceLimit,
      };
}

export function marginalSetter(spot: Spot): Setter | undefined {
  const { outcome, zone } = spot;
  const { mtu } = outcome.market.zones[zone];
  const [first, ...rest] = steppedAt(spot)
    .filter(({ order }) => order.mtu === mtu)
    .flatMap((matched) => {
      const found = partlyAccepted(spot, matched, priceAt(spot));
      return found ? [{ ...matched, ...found }] : [];
    })
    .sort((a, b) => b.rank - a.rank);
  if (!first) return undefined;
  const alike = rest.filter(({ book }) => spot.sees(book)).map(({ book, order }) => nameOf(spot, book, order));
  return {
    reason: 'marginal-order',
    summary: `${nameOf(spot, first.book, first.order)} is partly accepted`,
    steps: [
      first.step,
      ...(alike.length > 0 ? [step(`Also partly accepted at this price: ${listed(alike, 5)}.`)] : []),
    ],
    setIn: zone,
    rank: first.rank,
  };
}

/** An order that sets the price together with those of other periods, for this reason. */
export function jointSetter(
  spot: Spot,
  reason: JointSetter['reason'],
  isPinned: Occasion['isPinned'],
): Setter | undefined {
  for (const book of booksAt(spot)) {
    for (const { setsPrice } of REPORTED_PRODUCTS) {
      const found = setsPrice?.({ ...spot, book, isPinned });
      if (found?.reason === reason) return { ...found, setIn: spot.zone };
    }
  }
  return undefined;
}

export function borrowedSetter({ outcome, zone, period }: Spot): Setter | undefined {
  const { priceLenders, mtu } = outcome.market.zones[zone];
  if (!priceLenders || orderPresence(outcome.market)[zone][period]) return undefined;
  const mean = average(priceLenders.map((other) => outcome.meanPrice(other, mtu, period)));
  const names = zoneList(outcome, priceLenders);
  return {
    reason: 'decoupled',
    summary: `it is decoupled and has no orders, so it takes the ${priceLenders.length > 1 ? 'mean ' : ''}price of ${names}, within its own limits`,
    steps: [step(`That price is ${perMwh(mean.value)}.`, mean)],
  };
}

/** An order of a coarser MTU pins only the mean of its periods' prices. */
export function coarserSetter(spot: Spot): Setter | undefined {
  const { outcome, zone, period } = spot;
  const { id, mtu } = outcome.market.zones[zone];
  for (const matched of steppedAt(spot).filter(({ order }) => order.mtu > mtu)) {
    const { book, order } = matched;
    const prices = outcome.prices(zone, order.mtu, matched.period);
    const mean = average(prices);
    const found = partlyAccepted(spot, matched, mean.value);
    if (!found) continue;
    const periods = overlapping(order.mtu, matched.period, mtu);
    const span = clock(outcome, order.mtu, matched.period);
    const rest = minus(times(prices.length, mean.value), plus(prices.filter((_, k) => periods[k] !== period)));
    const others =
      'The other periods are set by their own orders, or shared out by the tie rule; this one has the rest.';
    return {
      reason: 'coarser-order',
      summary: `${nameOf(spot, book, order)} is partly accepted at the mean price of ${span}`,
      // The mean is the order's limit price.
      steps: spot.sees(book)
        ? [found.step, step(`That is the mean price of ${id} in ${span}.`, mean), step(others, rest)]
        : [step(others, formula(priceAt(spot)))],
      setIn: zone,
      rank: found.rank,
    };
  }
  return undefined;
}
