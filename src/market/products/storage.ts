// Storage orders, which buy in some periods and sell in others.
import type { Static } from 'typebox';
import { type Draft, located } from '../checks/draft.js';
import type { OrderChecks } from '../checks/orders.js';
import { closed, Id, Numbers, named, orderRef, Quantity, series, upTo } from '../fields.js';
import { MAX_PRICE } from '../limits.js';
import { expand, plain } from '../normalise/canonical.js';
import type { Offer } from '../terms.js';
import Type from '../type.js';
import type { Product, Setting } from './product.js';

const StorageOrderInput = closed({
  id: Id,
  participant: Type.Optional(Id),
  maxCharge: series(Quantity),
  maxDischarge: series(Quantity),
  capacity: Quantity,
  initialLevel: Type.Optional(Quantity),
  efficiency: Type.Optional(Type.Number({ exclusiveMinimum: 0, maximum: 1 })),
  spread: Type.Optional(upTo(MAX_PRICE)),
});
type StorageOrderInput = Static<typeof StorageOrderInput>;

const StorageOrderResult = closed(
  { ...named, charge: Numbers, discharge: Numbers, level: Numbers },
  'MW bought and sold in each period, and the MWh held at its end',
);
export type StorageOrderResult = Static<typeof StorageOrderResult>;

export interface StorageOrder extends Offer {
  maxChargeMw: number[];
  maxDischargeMw: number[];
  capacityMwh: number;
  initialLevelMwh: number;
  /** The share of what it buys that it can sell again. */
  efficiency: number;
  /** EUR for each MWh discharged. */
  spread: number;
}

export const storageOrders = {
  kind: 'storage',
  noun: 'storage order',
  input: StorageOrderInput,
  result: StorageOrderResult,
  decision: closed({ ...orderRef, provisionalCharge: Numbers, provisionalDischarge: Numbers }, 'Before the tie rules'),
  volumes: ['charge', 'discharge', 'level'],
  optional: true,
  restrictions: ['schedule'],
  most: { perBook: 1_000, perSession: 2_000 },
  check(orders: Draft<StorageOrderInput[]>, pointer: string, { scope, zone, findings }: OrderChecks): void {
    for (const [order, at] of located(orders, pointer)) {
      scope.checkSeriesFields(order, ['maxCharge', 'maxDischarge'], zone.mtuMinutes, at);
      const { initialLevel = 0, capacity = Infinity } = order;
      if (initialLevel <= capacity) continue;
      findings.add(
        `${at}/initialLevel`,
        `initialLevel ${initialLevel} is too high; expected 0 to the capacity of ${capacity} MWh`,
      );
    }
  },
  read: (orders: StorageOrderInput[], { dayMinutes, mtu }: Setting): StorageOrder[] =>
    orders.map((order) => ({
      id: order.id,
      participant: order.participant,
      mtu,
      maxChargeMw: expand(order.maxCharge, dayMinutes / mtu),
      maxDischargeMw: expand(order.maxDischarge, dayMinutes / mtu),
      capacityMwh: plain(order.capacity),
      initialLevelMwh: plain(order.initialLevel ?? 0),
      efficiency: order.efficiency ?? 1,
      spread: plain(order.spread ?? 0),
    })),
  periods: ({ maxChargeMw, maxDischargeMw }: StorageOrder): number[] =>
    [...maxChargeMw.keys()].filter((period) => maxChargeMw[period] + maxDischargeMw[period] > 0),
  rejected({ id, maxChargeMw, initialLevelMwh }: StorageOrder): StorageOrderResult {
    const [charge, discharge, level] = [0, 0, initialLevelMwh].map((value) => maxChargeMw.map(() => value));
    return { id, charge, discharge, level };
  },
} as const satisfies Product;
