// Every order of a book in one form: what it offered and what was matched, period by period.
import type { Book, ComplexOrder, Curve, Order } from '../market/market.js';
import type { OrderStatus } from '../market/result.js';
import { sum } from './numbers.js';
import type { Outcome } from './outcome.js';

export const PRODUCTS = ['curve', 'block', 'flexible', 'complex'] as const;
export type Product = (typeof PRODUCTS)[number];

export interface Delivery {
  /** From 0, in the order's MTU. */
  period: number;
  offeredMw: number;
  matchedMw: number;
  /** Σ limit price × MW over what is matched. */
  bidEurPerHour: number;
}

export interface Fill {
  order: Order;
  product: Product;
  status: OrderStatus;
  limitPrice: number | undefined;
  deliveries: Delivery[];
  /** What welfare bears besides the matched steps. */
  fixedEur: number;
}

/** Part of a curve or of a complex order's period, whose price runs from start to end. */
export interface Slice {
  startPrice: number;
  endPrice: number;
  mw: number;
}

export function curveSlices({ startPrice, endPrice, quantityMw }: Curve): Slice[] {
  return quantityMw.map((mw, k) => ({ startPrice: startPrice[k], endPrice: endPrice[k], mw }));
}

export function stepSlices({ steps }: ComplexOrder['periods'][number]): Slice[] {
  return steps.map(({ price, quantityMw }) => ({ startPrice: price, endPrice: price, mw: quantityMw }));
}

/** The first `matchedMw` of slices that stand in order of acceptance. */
export function acceptedSlices(slices: Slice[], matchedMw: number): Slice[] {
  const accepted: Slice[] = [];
  let leftMw = matchedMw;
  for (const { startPrice, endPrice, mw } of slices) {
    if (leftMw < 5e-7) break;
    const takenMw = Math.min(mw, leftMw);
    accepted.push({ startPrice, endPrice: startPrice + ((endPrice - startPrice) * takenMw) / mw, mw: takenMw });
    leftMw -= takenMw;
  }
  return accepted;
}

function slicedDelivery(period: number, slices: Slice[], matchedMw: number): Delivery {
  const bids = acceptedSlices(slices, matchedMw).map((slice) => ((slice.startPrice + slice.endPrice) / 2) * slice.mw);
  return { period, offeredMw: sum(slices.map(({ mw }) => mw)), matchedMw, bidEurPerHour: sum(bids) };
}

function flatDelivery(period: number, offeredMw: number, ratio: number, price: number): Delivery {
  return { period, offeredMw, matchedMw: offeredMw * ratio, bidEurPerHour: offeredMw * ratio * price };
}

export function listFills(outcome: Outcome, book: Book): Fill[] {
  const results = outcome.bookResult(book);
  const plain = { limitPrice: undefined, fixedEur: 0 };
  const curves = results.curves.map(({ matched }, index): Fill => {
    const order = book.curves[index];
    const deliveries = [slicedDelivery(order.period, curveSlices(order), matched)];
    return { ...plain, order, product: 'curve', status: matched > 0 ? 'accepted' : 'rejected', deliveries };
  });
  const blocks = results.blocks.map(({ ratio, status }, index): Fill => {
    const order = book.blocks[index];
    const deliveries = order.quantitiesMw.map((mw, k) => flatDelivery(order.firstPeriod + k, mw, ratio, order.price));
    return { ...plain, order, product: 'block', status, limitPrice: order.price, deliveries };
  });
  const flexible = results.flexibleOrders.map(({ period, status }, index): Fill => {
    const order = book.flexibleOrders[index];
    // A rejected one was on offer once, not once a period: it counts in its first.
    const [when, ratio] = period === null ? [order.periods[0], 0] : [period - 1, 1];
    const deliveries = [flatDelivery(when, order.quantityMw, ratio, order.price)];
    return { ...plain, order, product: 'flexible', status, limitPrice: order.price, deliveries };
  });
  const complex = results.complexOrders.map(({ matched, status }, index): Fill => {
    const order = book.complexOrders[index];
    const deliveries = order.periods.map((offer) =>
      slicedDelivery(offer.period, stepSlices(offer), matched[offer.period]),
    );
    const fixedEur = status === 'accepted' && order.variableTerm === undefined ? order.fixedTermEur : 0;
    return { ...plain, order, product: 'complex', status, deliveries, fixedEur };
  });
  return [...curves, ...blocks, ...flexible, ...complex];
}

export interface Settlement {
  offeredMwh: number;
  matchedMwh: number;
  /** The matched energy at the zone's unrounded prices. */
  valueEur: number;
  surplusEur: number;
}

export function settle(outcome: Outcome, zone: number, { order, deliveries, fixedEur }: Fill): Settlement {
  const over = (read: (delivery: Delivery) => number): number => (sum(deliveries.map(read)) * order.mtu) / 60;
  const valueEur = over(({ period, matchedMw }) => matchedMw * outcome.meanPrice(zone, order.mtu, period));
  const gainEur = valueEur - over(({ bidEurPerHour }) => bidEurPerHour);
  return {
    offeredMwh: over(({ offeredMw }) => offeredMw),
    matchedMwh: over(({ matchedMw }) => matchedMw),
    valueEur,
    surplusEur: (order.side === 'sell' ? gainEur : -gainEur) - fixedEur,
  };
}
