// Curves of steps or of points, each for one period.
import type { Static } from 'typebox';
import { type Draft, located } from '../checks/draft.js';
import type { OrderChecks } from '../checks/orders.js';
import { closed, Id, named, Pairs, Period, timedOrder } from '../fields.js';
import { plainOrAbsent } from '../normalise/canonical.js';
import { type Segments, segmentsOfPoints, segmentsOfSteps } from '../normalise/segments.js';
import type { Mtu, Order, Side } from '../terms.js';
import Type from '../type.js';
import type { Product, Setting } from './product.js';

export const CurveInput = closed({
  ...timedOrder,
  period: Period,
  meritOrder: Type.Optional(Type.Number()),
  nationalPrice: Type.Optional(Id),
  steps: Type.Optional(Pairs),
  points: Type.Optional(Pairs),
});
export type CurveInput = Static<typeof CurveInput>;

export interface Curve extends Order, Segments {
  period: number;
  meritOrder: number | undefined;
  /** The id of the national price that it pays in place of its zone's. It then has one step at most. */
  nationalPrice: string | undefined;
}

const CurveResult = closed({ ...named, matched: Type.Number(), unmatched: Type.Number() });

export const curves = {
  kind: 'curve',
  noun: 'curve',
  input: CurveInput,
  result: CurveResult,
  volumes: ['matched', 'unmatched'],
  restrictions: ['price-taking', 'net-position', 'coarse-curves', 'national-demand'],
  most: { perBook: 50_000, perSession: 500_000 },
  check(orders: Draft<CurveInput[]>, pointer: string, checks: OrderChecks): void {
    for (const [order, at] of located(orders, pointer)) checkCurve(order, at, checks);
  },
  read(orders: CurveInput[], { mtu }: Setting): Curve[] {
    return orders.map((curve) => toCurve(curve, mtu));
  },
  periods: ({ period, quantityMw }: Curve): number[] => (quantityMw.length > 0 ? [period] : []),
  rejected({ id, quantityMw }: Curve): Static<typeof CurveResult> {
    return { id, matched: 0, unmatched: Number(quantityMw.reduce((sum, mw) => sum + mw, 0).toFixed(6)) };
  },
} as const satisfies Product;

function checkCurve(curve: Draft<CurveInput>, at: string, checks: OrderChecks): void {
  const { steps, points } = curve;
  checks.scope.checkPeriod(curve.period, checks.checkMtu(curve.mtuMinutes, at), `${at}/period`);
  if (steps) checks.checkSteps(steps, `${at}/steps`);
  if (points) checkPoints(points, curve.side, `${at}/points`, checks);
  if (checks.findings.wasBlanked(`${at}/steps`) || checks.findings.wasBlanked(`${at}/points`)) return;
  if (!steps === !points) {
    const found = steps ? 'both steps and points' : 'neither steps nor points';
    checks.findings.add(at, `the curve has ${found}; expected exactly one of them`);
  }
}

/** It sees most segments of a session, so it builds a pointer only for a problem. */
function checkPoints(points: Draft<number[][]>, side: Side | undefined, at: string, checks: OrderChecks): void {
  let lastPrice: number | undefined;
  let lastMw: number | undefined;
  for (let index = 0; index < points.length; index++) {
    const price = points[index]?.[0];
    const mw = points[index]?.[1];
    if (checks.beyondLimits(price)) checks.refusePrice(price, `${at}/${index}/0`);
    if (
      side &&
      price !== undefined &&
      lastPrice !== undefined &&
      (side === 'sell' ? price < lastPrice : price > lastPrice)
    ) {
      const [found, allowed] = side === 'sell' ? ['falls', 'rise'] : ['rises', 'fall'];
      const rule = `a ${side} curve's prices must ${allowed} or stay level`;
      checks.findings.add(`${at}/${index}/0`, `the price ${found} from ${lastPrice} to ${price}; ${rule}`);
    }
    if (mw !== undefined && index === 0 && mw !== 0) {
      checks.findings.add(`${at}/0/1`, `the first quantity is ${mw}; cumulative quantities must start from 0`);
    } else if (mw !== undefined && lastMw !== undefined && mw < lastMw) {
      const rule = 'cumulative quantities must rise or stay level';
      checks.findings.add(`${at}/${index}/1`, `the quantity falls from ${lastMw} to ${mw}; ${rule}`);
    }
    lastPrice = price;
    lastMw = mw;
  }
}

function toCurve(curve: CurveInput, zoneMtu: Mtu): Curve {
  const { id, side, participant, mtuMinutes: mtu = zoneMtu, steps = [], points, nationalPrice } = curve;
  const { startPrice, endPrice, quantityMw } = points ? segmentsOfPoints(points) : segmentsOfSteps(steps, side);
  const meritOrder = plainOrAbsent(curve.meritOrder);
  return {
    id,
    side,
    participant,
    mtu,
    period: curve.period - 1,
    meritOrder,
    nationalPrice,
    startPrice,
    endPrice,
    quantityMw,
  };
}
