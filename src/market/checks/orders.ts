// The orders of one book, against their zone and the day.
import { MTUS } from '../calendar.js';
import { MAX_SCHEDULED_STOP_MINUTES } from '../limits.js';
import type { Mtu, Side } from '../market.js';
import { quote } from '../pointer.js';
import type {
  BlockInput,
  ComplexOrderInput,
  CurveInput,
  FlexibleOrderInput,
  OrderBookInput,
  ZoneInput,
} from '../session.js';
import { type Draft, located, whole } from './draft.js';
import type { Findings } from './findings.js';
import type { Scope } from './scope.js';

type Pairs = Draft<number[][]>;

/** Steps of 0.1 and 0.7 MW add up to a hair under 0.8. */
const SUM_SLACK = 1 + 1e-12;

export class OrderChecks {
  private readonly findings: Findings;
  private readonly minPrice: number;
  private readonly maxPrice: number;

  constructor(
    private readonly scope: Scope,
    private readonly zone: Draft<ZoneInput>,
  ) {
    const { minPrice = -Infinity, maxPrice = Infinity } = zone;
    this.findings = scope.findings;
    // Limits that cross are the zone's problem, not that of each of its orders.
    [this.minPrice, this.maxPrice] = minPrice < maxPrice ? [minPrice, maxPrice] : [-Infinity, Infinity];
  }

  checkAll(book: Draft<OrderBookInput>, pointer: string): void {
    for (const [curve, at] of located(book.curves, `${pointer}/curves`)) this.checkCurve(curve, at);
    for (const [block, at] of located(book.blocks, `${pointer}/blocks`)) this.checkBlock(block, at);
    for (const [order, at] of located(book.flexibleOrders, `${pointer}/flexibleOrders`)) this.checkFlexible(order, at);
    for (const [order, at] of located(book.complexOrders, `${pointer}/complexOrders`)) this.checkComplex(order, at);
  }

  private checkCurve(curve: Draft<CurveInput>, at: string): void {
    const { steps, points } = curve;
    this.scope.checkPeriod(curve.period, this.checkMtu(curve.mtuMinutes, at), `${at}/period`);
    if (steps) this.checkSteps(steps, `${at}/steps`);
    if (points) this.checkPoints(points, curve.side, `${at}/points`);
    if (this.findings.wasBlanked(`${at}/steps`) || this.findings.wasBlanked(`${at}/points`)) return;
    if (!steps === !points) {
      const found = steps ? 'both steps and points' : 'neither steps nor points';
      this.findings.add(at, `the curve has ${found}; expected exactly one of them`);
    }
  }

  private checkBlock({ price, firstPeriod, quantities, mtuMinutes }: Draft<BlockInput>, at: string): void {
    const mtu = this.checkMtu(mtuMinutes, at);
    if (this.beyondLimits(price)) this.refusePrice(price, `${at}/price`);
    if (this.scope.checkPeriod(firstPeriod, mtu, `${at}/firstPeriod`) && firstPeriod && quantities) {
      this.scope.checkPeriod(firstPeriod + quantities.length - 1, mtu, `${at}/quantities`);
    }
    if (quantities?.every((mw) => mw === 0)) {
      this.findings.add(`${at}/quantities`, 'every quantity is 0; expected at least one above 0');
    }
  }

  private checkFlexible({ price, periods, mtuMinutes }: Draft<FlexibleOrderInput>, at: string): void {
    const mtu = this.checkMtu(mtuMinutes, at);
    if (this.beyondLimits(price)) this.refusePrice(price, `${at}/price`);
    for (const [period, periodAt] of located(periods, `${at}/periods`)) this.scope.checkPeriod(period, mtu, periodAt);
  }

  private checkComplex({ periods, scheduledStopPeriods = 0 }: Draft<ComplexOrderInput>, orderAt: string): void {
    const mtu = this.zone.mtuMinutes;
    const seen = new Map<string, string>();
    for (const [{ period, steps, minQuantity = 0 }, at] of located(periods, `${orderAt}/periods`)) {
      this.scope.checkPeriod(period, mtu, `${at}/period`);
      this.findings.unique(seen, period?.toString(), `${at}/period`, 'period', 'its order');
      if (steps) this.checkSteps(steps, `${at}/steps`);
      const totalMw = whole(steps?.map((step) => step?.[1]))?.reduce((sum, mw) => sum + Math.abs(mw), 0);
      if (totalMw !== undefined && minQuantity > totalMw * SUM_SLACK) {
        const allowed = `0 to the steps' total of ${Number(totalMw.toPrecision(12))} MW`;
        this.findings.add(`${at}/minQuantity`, `minQuantity ${minQuantity} is too high; expected ${allowed}`);
      }
    }
    if (mtu && scheduledStopPeriods * mtu > MAX_SCHEDULED_STOP_MINUTES) {
      const allowed = `at most ${MAX_SCHEDULED_STOP_MINUTES / mtu} periods of ${mtu} minutes are allowed`;
      const detail = `a scheduled stop of ${scheduledStopPeriods} periods is over ${MAX_SCHEDULED_STOP_MINUTES / 60} hours`;
      this.findings.add(`${orderAt}/scheduledStopPeriods`, `${detail}; ${allowed}`);
    }
  }

  /** Returns the MTU that the order's periods count in, if it can be known. */
  private checkMtu(mtu: Mtu | undefined, orderAt: string): Mtu | undefined {
    const { id, mtuMinutes: zoneMtu } = this.zone;
    if (mtu && zoneMtu && mtu < zoneMtu) {
      const allowed = `zone ${quote(id)} allows ${MTUS.filter((other) => other >= zoneMtu).join(' or ')}`;
      this.findings.add(`${orderAt}/mtuMinutes`, `an MTU of ${mtu} minutes is finer than the zone's; ${allowed}`);
    }
    return this.findings.wasBlanked(`${orderAt}/mtuMinutes`) ? undefined : (mtu ?? zoneMtu);
  }

  // The two loops below see every segment of a session, so they build a pointer only for a problem.
  private checkSteps(steps: Pairs, at: string): void {
    for (let index = 0; index < steps.length; index++) {
      const price = steps[index]?.[0];
      const mw = steps[index]?.[1];
      if (this.beyondLimits(price)) this.refusePrice(price, `${at}/${index}/0`);
      if (mw !== undefined && mw < 0) {
        this.findings.add(`${at}/${index}/1`, `quantity ${mw} is negative; expected 0 MW or more`);
      }
    }
  }

  private checkPoints(points: Pairs, side: Side | undefined, at: string): void {
    let lastPrice: number | undefined;
    let lastMw: number | undefined;
    for (let index = 0; index < points.length; index++) {
      const price = points[index]?.[0];
      const mw = points[index]?.[1];
      if (this.beyondLimits(price)) this.refusePrice(price, `${at}/${index}/0`);
      if (
        side &&
        price !== undefined &&
        lastPrice !== undefined &&
        (side === 'sell' ? price < lastPrice : price > lastPrice)
      ) {
        const [found, allowed] = side === 'sell' ? ['falls', 'rise'] : ['rises', 'fall'];
        const rule = `a ${side} curve's prices must ${allowed} or stay level`;
        this.findings.add(`${at}/${index}/0`, `the price ${found} from ${lastPrice} to ${price}; ${rule}`);
      }
      if (mw !== undefined && index === 0 && mw !== 0) {
        this.findings.add(`${at}/0/1`, `the first quantity is ${mw}; cumulative quantities must start from 0`);
      } else if (mw !== undefined && lastMw !== undefined && mw < lastMw) {
        const rule = 'cumulative quantities must rise or stay level';
        this.findings.add(`${at}/${index}/1`, `the quantity falls from ${lastMw} to ${mw}; ${rule}`);
      }
      lastPrice = price;
      lastMw = mw;
    }
  }

  private beyondLimits(price: number | undefined): price is number {
    return price !== undefined && (price < this.minPrice || price > this.maxPrice);
  }

  private refusePrice(price: number, pointer: string): void {
    const allowed = `zone ${quote(this.zone.id)} allows ${this.minPrice} to ${this.maxPrice} EUR/MWh`;
    this.findings.add(pointer, `price ${price} is out of range; ${allowed}`);
  }
}
