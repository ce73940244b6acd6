// Each order's outcome, and with it what each hub trades and gains.
import { hoursOf, periodCount } from '../../market/calendar.js';
import type { Block, Book, ComplexOrder, Curve, FlexibleOrder, Order, Side } from '../../market/market.js';
import type { BookResult, OrderStatus } from '../../market/result.js';
import { meanOver, rowsUnder } from '../model/balance.js';
import { type AuctionModel, signOf, type Unit } from '../model/model.js';
import { addTo } from '../model/ranking.js';
import { isAccepted } from '../model/selection.js';
import { energyMwh, marginEur } from '../pricing/surplus.js';
import { round } from './round.js';

export interface Solution {
  values: Float64Array;
  matchedMw: Map<Curve, number>;
  published: Float64Array;
}

export interface Hub {
  result: BookResult;
  tradedMw: Record<Side, number[]>;
  surplusEur: Record<Side, number>;
}

export function publishBooks(model: AuctionModel, solution: Solution): Hub[] {
  const unitsOf = new Map<Order, Unit[]>();
  for (const unit of model.units) {
    const orders: (Order | undefined)[] = [...unit.blocks, unit.flexible?.order, unit.complex?.order];
    for (const order of orders) if (order) addTo(unitsOf, order, unit);
  }
  return model.market.books.map((book: Book): Hub => new HubLedger(model, solution, book, unitsOf).close());
}

function inTheMoney(surplusEur: number, mwh: number): OrderStatus {
  return surplusEur > 0.01 + 0.001 * mwh ? 'paradoxically-rejected' : 'rejected';
}

class HubLedger {
  private readonly tradedMw: Record<Side, number[]>;
  private readonly surplusEur: Record<Side, number> = { buy: 0, sell: 0 };

  constructor(
    private readonly model: AuctionModel,
    private readonly solution: Solution,
    private readonly book: Book,
    private readonly unitsOf: Map<Order, Unit[]>,
  ) {
    const periods = periodCount(model.market, model.market.zones[book.zone].mtu);
    this.tradedMw = { buy: new Array(periods).fill(0), sell: new Array(periods).fill(0) };
  }

  close(): Hub {
    const { book } = this;
    const result: BookResult = {
      nemo: book.nemo,
      zone: this.model.market.zones[book.zone].id,
      curves: book.curves.map(this.curve, this),
      blocks: book.blocks.map(this.block, this),
      flexibleOrders: book.flexibleOrders.map(this.flexibleOrder, this),
      complexOrders: book.complexOrders.map(this.complexOrder, this),
    };
    return { result, tradedMw: this.tradedMw, surplusEur: this.surplusEur };
  }

  private priceOf({ mtu }: Order, period: number): number {
    return meanOver(rowsUnder(this.model, this.book.zone, mtu, period), this.solution.published);
  }

  /** Books `mw` that the order offered for `askedEurPerHour`. */
  private trade(order: Order, period: number, mw: number, askedEurPerHour: number): void {
    const count = order.mtu / this.model.market.zones[this.book.zone].mtu;
    for (let k = 0; k < count; k++) this.tradedMw[order.side][period * count + k] += mw;
    const gainEurPerHour = signOf(order.side) * (mw * this.priceOf(order, period) - askedEurPerHour);
    this.surplusEur[order.side] += gainEurPerHour * hoursOf(order.mtu);
  }

  private curve(curve: Curve): BookResult['curves'][number] {
    const matchedMw = this.solution.matchedMw.get(curve) ?? 0;
    let [offeredMw, askedEurPerHour] = [0, 0];
    for (let k = 0; k < curve.quantityMw.length; k++) {
      const takenMw = Math.min(Math.max(matchedMw - offeredMw, 0), curve.quantityMw[k]);
      const rise = ((curve.endPrice[k] - curve.startPrice[k]) * takenMw) / curve.quantityMw[k];
      askedEurPerHour += takenMw * (curve.startPrice[k] + rise / 2);
      offeredMw += curve.quantityMw[k];
    }
    this.trade(curve, curve.period, matchedMw, askedEurPerHour);
    return {
      id: curve.id,
      matched: round(Math.max(matchedMw, 0)),
      unmatched: round(Math.max(offeredMw - matchedMw, 0)),
    };
  }

  private statusIfRejected(unit: Unit): OrderStatus {
    return inTheMoney(
      marginEur(this.model, unit, unit.column, this.solution.published),
      energyMwh(this.model, unit.column),
    );
  }

  private block(block: Block): BookResult['blocks'][number] {
    const [unit] = this.unitsOf.get(block) ?? [];
    const ratio = this.solution.values[unit.column];
    if (!isAccepted(ratio)) return { id: block.id, ratio: 0, status: this.statusIfRejected(unit) };
    block.quantitiesMw.forEach((mw: number, k: number): void => {
      this.trade(block, block.firstPeriod + k, ratio * mw, ratio * mw * block.price);
    });
    return { id: block.id, ratio: round(Math.min(Math.max(ratio, unit.minRatio), 1), 1e9), status: 'accepted' };
  }

  private flexibleOrder(order: FlexibleOrder): BookResult['flexibleOrders'][number] {
    const units = this.unitsOf.get(order) ?? [];
    const period = units.find(({ column }: Unit): boolean => isAccepted(this.solution.values[column]))?.flexible
      ?.period;
    if (period === undefined) {
      const wanted = units.some((unit: Unit): boolean => this.statusIfRejected(unit) !== 'rejected');
      return { id: order.id, period: null, status: wanted ? 'paradoxically-rejected' : 'rejected' };
    }
    this.trade(order, period, order.quantityMw, order.quantityMw * order.price);
    return { id: order.id, period: period + 1, status: 'accepted' };
  }

  private complexOrder(order: ComplexOrder): BookResult['complexOrders'][number] {
    const [unit] = this.unitsOf.get(order) ?? [];
    const { values } = this.solution;
    const on = isAccepted(values[unit.column]);
    const matched: number[] = this.tradedMw.buy.map((): number => 0);
    for (const { period, column } of (on ? unit.complex?.steps : unit.complex?.stops) ?? [])
      matched[period] += values[column];
    for (const { period, minQuantityMw, steps } of order.periods) {
      if (on) matched[period] += minQuantityMw;
      this.trade(order, period, matched[period], askedFor(steps, matched[period]));
    }
    if (on && order.variableTerm === undefined) this.surplusEur[order.side] -= order.fixedTermEur;
    const status = on ? 'accepted' : this.complexStatusIfRejected(order);
    return { id: order.id, status, matched: matched.map((mw: number): number => round(mw)) };
  }

  /** Judged on the steps in the money and what the minimum quantities force; gradients are left aside. */
  private complexStatusIfRejected(order: ComplexOrder): OrderStatus {
    const sign = signOf(order.side);
    let [surplusEur, mwh] = [-order.fixedTermEur, 0];
    for (const { period, minQuantityMw, steps } of order.periods) {
      const price = round(this.priceOf(order, period));
      let mw = 0;
      for (const step of steps) if (sign * (price - step.price) > 0) mw += step.quantityMw;
      mw = Math.max(mw, minQuantityMw);
      const asked = order.variableTerm === undefined ? askedFor(steps, mw) : order.variableTerm * mw;
      surplusEur += sign * (price * mw - asked) * hoursOf(order.mtu);
      mwh += mw * hoursOf(order.mtu);
    }
    return inTheMoney(surplusEur, mwh);
  }
}

/** In EUR per hour, for the best `mw` of the steps. */
function askedFor(steps: ComplexOrder['periods'][number]['steps'], mw: number): number {
  let [leftMw, asked] = [mw, 0];
  for (const { price, quantityMw } of steps) {
    asked += price * Math.min(leftMw, quantityMw);
    leftMw = Math.max(leftMw - quantityMw, 0);
  }
  return asked;
}
