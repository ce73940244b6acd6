// A storage order is reported as a purchase at no price of its own, and a sale that asks its spread.
import { hoursOf } from '../../market/calendar.js';
import type { Book, Order } from '../../market/market.js';
import type { StorageOrder, StorageOrderResult } from '../../market/products/storage.js';
import type { BookResult } from '../../market/result.js';
import { type Step, step } from '../explain/explanation.js';
import { close, digits, type Formula, minus, over, plus, TOLERANCE, times } from '../explain/formula.js';
import { type Place, standing, type Verdict } from '../explain/workings.js';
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
  setsPrice(outcome, book, period) {
    for (const scheduled of scheduledIn(book, outcome.bookResult(book))) {
      const found = priceSetBy(outcome.result.zones[book.zone].price, scheduled, period);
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

function explainStorage({ outcome, book }: Place, [order, { charge, discharge }]: Scheduled): Verdict {
  const { price } = outcome.result.zones[book.zone];
  const hours = hoursOf(order.mtu);
  const [boughtMwh, soldMwh] = [charge, discharge].map((mw) => sum(mw) * hours);
  if (boughtMwh === 0) {
    const { minPrice, maxPrice } = outcome.market.zones[book.zone];
    const steps = [
      step("The day's lowest price, in EUR/MWh.", plus([Math.min(...price)])),
      step(
        'Charging at it pays only with a sale above this.',
        plus([over(Math.min(...price), order.efficiency), order.spread]),
      ),
      step("The day's highest price.", plus([Math.max(...price)])),
    ];
    const idle = 'is idle, because no schedule within its limits earns anything';
    return price.some((own) => close(own, minPrice) || close(own, maxPrice))
      ? { reason: 'price-limit', summary: `${idle}, or its best would lose money at a price held at a limit`, steps }
      : { reason: 'out-of-the-money', summary: idle, steps };
  }
  const [paid, earned] = [charge, discharge].map((mws) =>
    times(plus(mws.flatMap((mw, t) => (mw > 0 ? [times(mw, price[t])] : []))), hours),
  );
  const profit = minus(minus(tidy(earned.value), tidy(paid.value)), times(tidy(soldMwh), order.spread));
  return {
    reason: standing(profit.value, boughtMwh + soldMwh) > 0 ? 'in-the-money' : 'at-the-money',
    summary: `buys ${digits(boughtMwh)} MWh and sells ${digits(soldMwh)} MWh, because that is its best schedule at the prices`,
    steps: [
      step('What it pays for charging, in EUR: MW × price × hours.', paid),
      step('What it gets for discharging.', earned),
      step('Its profit, after the spread on each MWh discharged.', profit),
    ],
  };
}

/** Two periods in which it has room both ways, and between which it is neither full nor empty, value a stored MWh alike. */
function priceSetBy(
  price: number[],
  [order, { charge, discharge, level }]: Scheduled,
  period: number,
): { order: Order; steps: Step[] } | undefined {
  const isInside = (value: number, most: number): boolean => value > TOLERANCE && value < most - TOLERANCE;
  const charges = (t: number): boolean => isInside(charge[t], order.maxChargeMw[t]);
  const isMarginal = (t: number): boolean => charges(t) || isInside(discharge[t], order.maxDischargeMw[t]);
  const isLinked = (t: number): boolean =>
    level.slice(Math.min(t, period), Math.max(t, period)).every((mwh) => isInside(mwh, order.capacityMwh));
  const other = isMarginal(period) ? price.findIndex((_, t) => t !== period && isMarginal(t) && isLinked(t)) : -1;
  if (other < 0) return undefined;
  const stored: Formula = charges(other) ? over(price[other], order.efficiency) : minus(price[other], order.spread);
  const own = charges(period) ? times(stored, order.efficiency) : plus([stored, order.spread]);
  if (!close(own.value, price[period])) return undefined;
  const verb = (t: number): string => (charges(t) ? 'charges' : 'discharges');
  return {
    order: { ...order, side: charges(period) ? 'buy' : 'sell' },
    steps: [
      step(
        `This storage order ${verb(other)} in part in period ${other + 1}, so a stored MWh is worth this to it.`,
        stored,
      ),
      step(`It ${verb(period)} in part in this period too, which it does only at this price.`, own),
    ],
  };
}
