// Every order of a book in one form: what it offered and what was matched, period by period.
import type { ComplexOrder, Curve, Order } from '../market/market.js';
import type { ProductKind } from '../market/products/products.js';
import type { OrderStatus } from '../market/result.js';
import { sum } from './numbers.js';
import type { Outcome } from './outcome.js';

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
  product: ProductKind;
  status: OrderStatus;
  limitPrice?: number;
  deliveries: Delivery[];
  /** What welfare bears besides the matched steps. */
  fixedEur?: number;
}

/** Part of a curve or of a complex order's period, whose price runs from start to end. */
export interface Slice {
  startPrice: number;
  endPrice: number;
  mw: number;
}

/** One period of an order whose slices stand in order of acceptance. */
export interface Stepped {
  order: Order;
  /** From 0, in the order's MTU. */
  period: number;
  slices: Slice[];
  matchedMw: number;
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

export function slicedDelivery(period: number, slices: Slice[], matchedMw: number): Delivery {
  const bids = acceptedSlices(slices, matchedMw).map((slice) => ((slice.startPrice + slice.endPrice) / 2) * slice.mw);
  return { period, offeredMw: sum(slices.map(({ mw }) => mw)), matchedMw, bidEurPerHour: sum(bids) };
}

export function flatDelivery(period: number, offeredMw: number, ratio: number, price: number): Delivery {
  return { period, offeredMw, matchedMw: offeredMw * ratio, bidEurPerHour: offeredMw * ratio * price };
}

export interface Settlement {
  offeredMwh: number;
  matchedMwh: number;
  /** The matched energy at the zone's unrounded prices. */
  valueEur: number;
  surplusEur: number;
}

export function settle(outcome: Outcome, zone: number, { order, deliveries, fixedEur = 0 }: Fill): Settlement {
  const over = (read: (delivery: Delivery) => number): number => (sum(deliveries.map(read)) * order.mtu) / 60;
  const valueEur = over(({ period, matchedMw }) => matchedMw * outcome.pricePaid(zone, order, period));
  const gainEur = valueEur - over(({ bidEurPerHour }) => bidEurPerHour);
  return {
    offeredMwh: over(({ offeredMw }) => offeredMw),
    matchedMwh: over(({ matchedMw }) => matchedMw),
    valueEur,
    surplusEur: (order.side === 'sell' ? gainEur : -gainEur) - fixedEur,
  };
}
