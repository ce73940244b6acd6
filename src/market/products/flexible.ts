// Flexible orders, each filled in one of its periods or in none.
import type { Static } from 'typebox';
import { type Draft, located } from '../checks/draft.js';
import type { OrderChecks } from '../checks/orders.js';
import { closed, named, OrderStatus, orderRef, Period, Price, timedOrder } from '../fields.js';
import { MAX_QUANTITY_MW } from '../limits.js';
import { ascendingSet, plain } from '../normalise/canonical.js';
import type { Mtu, Order } from '../terms.js';
import Type from '../type.js';
import type { Product, Setting } from './product.js';

export const FlexibleOrderInput = closed({
  ...timedOrder,
  price: Price,
  quantity: Type.Number({ exclusiveMinimum: 0, maximum: MAX_QUANTITY_MW }),
  periods: Type.Optional(Type.Array(Period, { minItems: 1 })),
});
export type FlexibleOrderInput = Static<typeof FlexibleOrderInput>;

export interface FlexibleOrder extends Order {
  price: number;
  quantityMw: number;
  /** Ascending. */
  periods: number[];
}

const FlexibleOrderResult = closed({
  ...named,
  period: Type.Union([Type.Integer(), Type.Null()]),
  status: OrderStatus,
});

export const flexibleOrders = {
  kind: 'flexible',
  noun: 'flexible order',
  input: FlexibleOrderInput,
  result: FlexibleOrderResult,
  decision: closed({ ...orderRef, period: Period }),
  most: { perBook: 5_000, perSession: 20_000 },
  check(orders: Draft<FlexibleOrderInput[]>, pointer: string, checks: OrderChecks): void {
    for (const [order, at] of located(orders, pointer)) checkFlexible(order, at, checks);
  },
  read(orders: FlexibleOrderInput[], { mtu, dayMinutes }: Setting): FlexibleOrder[] {
    return orders.map((order) => toFlexibleOrder(order, mtu, dayMinutes));
  },
  periods: ({ periods }: FlexibleOrder): number[] => periods,
  rejected: ({ id }: FlexibleOrder): Static<typeof FlexibleOrderResult> => ({ id, period: null, status: 'rejected' }),
} as const satisfies Product;

function checkFlexible(
  { price, periods, mtuMinutes }: Draft<FlexibleOrderInput>,
  at: string,
  checks: OrderChecks,
): void {
  const mtu = checks.checkMtu(mtuMinutes, at);
  checks.checkPrice(price, `${at}/price`);
  for (const [period, periodAt] of located(periods, `${at}/periods`)) checks.scope.checkPeriod(period, mtu, periodAt);
}

function toFlexibleOrder(order: FlexibleOrderInput, zoneMtu: Mtu, dayMinutes: number): FlexibleOrder {
  const { id, side, participant, mtuMinutes: mtu = zoneMtu } = order;
  const periods = order.periods
    ? ascendingSet(order.periods.map((period) => period - 1))
    : Array.from({ length: dayMinutes / mtu }, (_, period) => period);
  return { id, side, participant, mtu, price: plain(order.price), quantityMw: order.quantity, periods };
}
