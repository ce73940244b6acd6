// Complex orders, classic and scalable.

import type { Static } from 'typebox';
import { type Draft, located, whole } from '../checks/draft.js';
import type { OrderChecks } from '../checks/orders.js';
import { Amount, closed, Numbers, named, OrderStatus, order, orderRef, Pairs, Period, Price, upTo } from '../fields.js';
import { MAX_MONEY_EUR, MAX_SCHEDULED_STOP_MINUTES } from '../limits.js';
import { plain, plainOrAbsent } from '../normalise/canonical.js';
import { segmentsOfSteps } from '../normalise/segments.js';
import type { Mtu, Order } from '../terms.js';
import { checkModified, modified, toInstant } from '../timestamp.js';
import Type from '../type.js';
import type { Product, Setting } from './product.js';

export const ComplexOrderInput = closed({
  ...order,
  periods: Type.Array(closed({ period: Period, steps: Pairs, minQuantity: Type.Optional(Amount) }), { minItems: 1 }),
  fixedTerm: Type.Optional(upTo(MAX_MONEY_EUR)),
  variableTerm: Type.Optional(Price),
  gradientUp: Type.Optional(Amount),
  gradientDown: Type.Optional(Amount),
  scheduledStopPeriods: Type.Optional(Type.Integer({ minimum: 0 })),
  ...modified,
});
export type ComplexOrderInput = Static<typeof ComplexOrderInput>;

export interface ComplexOrder extends Order {
  /** Ascending; a period left out offers nothing. Steps stand in order of acceptance, merged, and none is empty. */
  periods: { period: number; minQuantityMw: number; steps: { price: number; quantityMw: number }[] }[];
  fixedTermEur: number;
  /** Present on a classic order, absent on a scalable one. */
  variableTerm: number | undefined;
  /** Infinite where there is none. */
  gradientUpMw: number;
  gradientDownMw: number;
  scheduledStopPeriods: number;
}

const ComplexOrderResult = closed({ ...named, status: OrderStatus, matched: Numbers });

export const complexOrders = {
  kind: 'complex',
  noun: 'complex order',
  input: ComplexOrderInput,
  result: ComplexOrderResult,
  decision: closed({
    ...orderRef,
    provisionalMatched: Type.Array(Type.Number(), { description: 'Before the tie rules' }),
  }),
  volumes: ['matched'],
  most: { perBook: 2_000, perSession: 5_000 },
  check(orders: Draft<ComplexOrderInput[]>, pointer: string, checks: OrderChecks): void {
    for (const [order, at] of located(orders, pointer)) {
      checkComplex(order, at, checks);
      checkModified(order, at, checks.findings);
    }
  },
  read(orders: ComplexOrderInput[], { mtu }: Setting): ComplexOrder[] {
    return orders.map((order) => toComplexOrder(order, mtu));
  },
  periods: ({ periods }: ComplexOrder): number[] => periods.map(({ period }) => period),
  rejected({ id }: ComplexOrder, { dayMinutes, mtu }: Setting): Static<typeof ComplexOrderResult> {
    return { id, status: 'rejected', matched: new Array(dayMinutes / mtu).fill(0) };
  },
} as const satisfies Product;

/** Steps of 0.1 and 0.7 MW add up to a hair under 0.8. */
const SUM_SLACK = 1 + 1e-12;

function checkComplex(
  { periods, scheduledStopPeriods = 0 }: Draft<ComplexOrderInput>,
  orderAt: string,
  checks: OrderChecks,
): void {
  const mtu = checks.zone.mtuMinutes;
  const seen = new Map<string, string>();
  for (const [{ period, steps, minQuantity = 0 }, at] of located(periods, `${orderAt}/periods`)) {
    checks.scope.checkPeriod(period, mtu, `${at}/period`);
    checks.findings.unique(seen, period?.toString(), `${at}/period`, 'period', 'its order');
    if (steps) checks.checkSteps(steps, `${at}/steps`);
    const totalMw = whole(steps?.map((step) => step?.[1]))?.reduce((sum, mw) => sum + Math.abs(mw), 0);
    if (totalMw !== undefined && minQuantity > totalMw * SUM_SLACK) {
      const allowed = `0 to the steps' total of ${Number(totalMw.toPrecision(12))} MW`;
      checks.findings.add(`${at}/minQuantity`, `minQuantity ${minQuantity} is too high; expected ${allowed}`);
    }
  }
  if (mtu && scheduledStopPeriods * mtu > MAX_SCHEDULED_STOP_MINUTES) {
    const allowed = `at most ${MAX_SCHEDULED_STOP_MINUTES / mtu} periods of ${mtu} minutes are allowed`;
    const detail = `a scheduled stop of ${scheduledStopPeriods} periods is over ${MAX_SCHEDULED_STOP_MINUTES / 60} hours`;
    checks.findings.add(`${orderAt}/scheduledStopPeriods`, `${detail}; ${allowed}`);
  }
}

function toComplexOrder(order: ComplexOrderInput, mtu: Mtu): ComplexOrder {
  const { id, side, participant } = order;
  const periods = order.periods.map(({ period, steps, minQuantity = 0 }) => {
    const { startPrice, quantityMw } = segmentsOfSteps(steps, side);
    const totalMw = quantityMw.reduce((sum, mw) => sum + mw, 0);
    return {
      period: period - 1,
      // Validation lets the minimum exceed the total by a rounding error.
      minQuantityMw: plain(Math.min(minQuantity, totalMw)),
      steps: startPrice.map((price, step) => ({ price, quantityMw: quantityMw[step] })),
    };
  });
  return {
    id,
    side,
    participant,
    mtu,
    periods: periods.filter(({ steps }) => steps.length > 0).sort((a, b) => a.period - b.period),
    fixedTermEur: plain(order.fixedTerm ?? 0),
    variableTerm: plainOrAbsent(order.variableTerm),
    gradientUpMw: plain(order.gradientUp ?? Infinity),
    gradientDownMw: plain(order.gradientDown ?? Infinity),
    scheduledStopPeriods: plain(order.scheduledStopPeriods ?? 0),
    modifiedAt: toInstant(order.modifiedAt),
  };
}
