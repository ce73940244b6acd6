// A storage order is reported as a purchase at no price of its own, and a sale that asks its spread.
import { hoursOf } from '../../market/calendar.js';
import type { Book, Order } from '../../market/market.js';
import type { StorageOrder, StorageOrderResult } from '../../market/products/storage.js';
import type { BookResult } from '../../market/result.js';
import { step } from '../explain/explanation.js';
import { close, digits, minus, over, plus, TOLERANCE, times } from '../explain/formula.js';
import { cents, clock, clockRuns, eur, mwh, perMwh } from '../explain/words.js';
import {
  type JointSetter,
  nameOf,
  type Occasion,
  type Place,
  rivalStep,
  standing,
  type Verdict,
} from '../explain/workings.js';
import type { Fill } from '../fills.js';
import { paired } from '../kpis/outcome.js';
import { sum, tidy } from '../numbers.js';
import type { ReportedProduct } from './product.js';

type Scheduled = [StorageOrder, StorageOrderResult];

export const storageOrders: ReportedProduct = {
  list: 'storageOrders',
  fills: (book, cleared) =>
    scheduledIn(book, cleared).flatMap(([order, { charge, discharge }]) => [
      fillOf({ ...order, side: 'sell' }, order.maxDischargeMw, discharge, order.spread),
      fillOf({ ...order, side: 'buy' }, order.maxChargeMw, charge, 0),
    ]),
  explain: (place, index) =>
    explainStorage(place, scheduledIn(place.book, place.outcome.bookResult(place.book))[index]),
  setsPrice(occasion) {
    const { outcome, book } = occasion;
    for (const scheduled of scheduledIn(book, outcome.bookResult(book))) {
      const found = carriedPrice(occasion, scheduled);
      if (found) return found;
    }
    return undefined;
  },
  uses: ['storageOrders'],
  laterUses: ['storageOrders'],
  usage: (book, cleared) =>
    scheduledIn(book, cleared).map(([{ mtu, maxChargeMw, maxDischargeMw }, { charge, discharge }]) => ({
      uses: ['storageOrders'],
      accepted: sum(charge) > 0,
      offeredMwh: sum([...maxChargeMw, ...maxDischargeMw]) * hoursOf(mtu),
      matchedMwh: sum([...charge, ...discharge]) * hoursOf(mtu),
    })),
};

function scheduledIn(book: Book, cleared: BookResult): Scheduled[] {
  return paired(book.storageOrders, cleared.storageOrders ?? []);
}

function fillOf(order: Order, offered: number[], matched: number[], askedPrice: number): Fill {
  const deliveries = offered
    .map((offeredMw, period) => ({
      period,
      offeredMw,
      matchedMw: matched[period],
      bidEurPerHour: matched[period] * askedPrice,
    }))
    .filter(({ offeredMw }) => offeredMw > 0);
  return { order, product: 'storage', status: sum(matched) > 0 ? 'accepted' : 'rejected', deliveries };
}

function termsOf({ efficiency, spread }: StorageOrder): string {
  return `its efficiency of ${digits(100 * efficiency)}% and its spread of ${perMwh(spread)}`;
}

function explainStorage(place: Place, [order, { charge, discharge }]: Scheduled): Verdict {
  const { outcome, book } = place;
  const { price } = outcome.result.zones[book.zone];
  const hours = hoursOf(order.mtu);
  const [bought, sold] = [charge, discharge].map((mws) => {
    const periods = [...mws.keys()].filter((t) => mws[t] > 0);
    const money = times(plus(periods.map((t) => times(mws[t], price[t]))), hours);
    return { energyMwh: sum(mws) * hours, money, when: clockRuns(outcome, order.mtu, periods) };
  });
  if (bought.energyMwh === 0 || sold.energyMwh === 0) return explainIdle(place, order);
  const profit = minus(
    minus(tidy(sold.money.value), tidy(bought.money.value)),
    times(tidy(sold.energyMwh), order.spread),
  );
  const gains = standing(profit.value, bought.energyMwh + sold.energyMwh) > 0;
  const [buys, sells] = [bought, sold].map(
    ({ energyMwh, money }) => `${mwh(energyMwh)} at a mean of ${perMwh(money.value / energyMwh)}`,
  );
  return {
    reason: gains ? 'in-the-money' : 'at-the-money',
    summary: `buys ${buys} and sells ${sells}, because that ${gains ? `earns it ${eur(profit.value)}` : 'just breaks even'}, and no schedule earns more`,
    steps: [
      step(`It charges in ${bought.when}, and pays ${eur(bought.money.value)}: Σ MW × price, × hours.`, bought.money),
      step(`It discharges in ${sold.when}, and is paid ${eur(sold.money.value)}.`, sold.money),
      step(
        `After its spread of ${perMwh(order.spread)} on what it discharges, its profit is ${eur(profit.value)}.`,
        profit,
      ),
    ],
  };
}

/** The best pair of periods that its level allows: an empty store must charge first, and a full one discharge first. */
function bestCycle(price: number[], order: StorageOrder): { buy: number; sell: number; margin: number } | undefined {
  const { maxChargeMw, maxDischargeMw, capacityMwh, initialLevelMwh, efficiency, spread } = order;
  const cycles = price.flatMap((cost, buy) =>
    price.flatMap((income, sell) => {
      const fits = buy < sell ? initialLevelMwh < capacityMwh : buy > sell && initialLevelMwh > 0;
      return fits && maxChargeMw[buy] > 0 && maxDischargeMw[sell] > 0
        ? [{ buy, sell, margin: income - cost / efficiency - spread }]
        : [];
    }),
  );
  return cycles.length > 0 ? cycles.reduce((a, b) => (b.margin > a.margin ? b : a)) : undefined;
}

function explainIdle({ outcome, book }: Place, order: StorageOrder): Verdict {
  const { price } = outcome.result.zones[book.zone];
  const cycle = bestCycle(price, order);
  if (!cycle) {
    const steps = [step('It has no two periods in which it could charge and discharge within its capacity.')];
    return { reason: 'out-of-the-money', summary: 'is idle, because its own limits allow it no cycle', steps };
  }
  const { buy, sell, margin } = cycle;
  const needs = plus([over(price[buy], order.efficiency), order.spread]);
  const [charging, selling] = [buy, sell].map((t) => `${perMwh(price[t])} in ${clock(outcome, order.mtu, t)}`);
  const best = `its best cycle, charging at ${charging}, needs a price of ${cents(needs.value)} and gets ${selling}`;
  const steps = [
    step(`With ${termsOf(order)}, a MWh bought at ${charging} breaks even at ${perMwh(needs.value)}.`, needs),
  ];
  if (margin <= TOLERANCE) {
    return {
      reason: margin < -TOLERANCE ? 'out-of-the-money' : 'at-the-money',
      summary: `is idle, because ${best}`,
      steps,
    };
  }
  const { minPrice, maxPrice } = outcome.market.zones[book.zone];
  if (!price.some((own) => close(own, minPrice) || close(own, maxPrice))) {
    const why =
      'at prices this low its direction in each period is a decision, which the search took for the most welfare';
    return { reason: 'direction', summary: `is idle although ${best}, because ${why}`, steps };
  }
  const held =
    'a price is held at a limit, and at the equilibrium price beyond it no schedule that keeps its money would gain';
  return { reason: 'price-limit', summary: `is idle although ${best}, because ${held}`, steps };
}

/**
 * Two periods in which it has room both ways, and between which it is neither full nor empty, value a stored MWh alike.
 * The other must be one that `isPinned`, or each of the two would be given as the cause of the other.
 */
function carriedPrice(occasion: Occasion, [order, { charge, discharge, level }]: Scheduled): JointSetter | undefined {
  const { outcome, book, period, isPinned, sees } = occasion;
  const { id: zone, price } = outcome.result.zones[book.zone];
  const isInside = (value: number, most: number): boolean => value > TOLERANCE && value < most - TOLERANCE;
  const charges = (t: number): boolean => isInside(charge[t], order.maxChargeMw[t]);
  const isMarginal = (t: number): boolean => charges(t) || isInside(discharge[t], order.maxDischargeMw[t]);
  const isLinked = (t: number): boolean =>
    level.slice(Math.min(t, period), Math.max(t, period)).every((stored) => isInside(stored, order.capacityMwh));
  if (!isMarginal(period)) return undefined;
  const other = price.findIndex((_, t) => t !== period && isMarginal(t) && isLinked(t) && isPinned(t));
  if (other < 0) return undefined;
  const stored = charges(other) ? over(price[other], order.efficiency) : minus(price[other], order.spread);
  const own = charges(period) ? times(stored, order.efficiency) : plus([stored, order.spread]);
  if (!close(own.value, price[period])) return undefined;
  if (!sees(book)) {
    // A rival's reads as any order that is partly accepted.
    const summary = `${nameOf(occasion, book, { ...order, side: 'sell' })} is partly accepted`;
    return { reason: 'marginal-order', summary, steps: [rivalStep(price[period])] };
  }
  const verb = (t: number): string => (charges(t) ? 'charges' : 'discharges');
  const there = `${verb(other)} in part at ${perMwh(price[other])} in ${clock(outcome, order.mtu, other)}`;
  return {
    reason: 'marginal-order',
    summary: `storage order ${order.id} of ${zone}/${book.nemo} ${verb(period)} in part, and ${there}`,
    steps: [
      step(`It ${there}. With ${termsOf(order)}, a stored MWh is worth ${perMwh(stored.value)} to it.`, stored),
      step(`It ${verb(period)} in part in this period too, which it does only at ${perMwh(own.value)}.`, own),
    ],
  };
}
