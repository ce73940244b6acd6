// What one hub trades and gains, added up as its orders are published.
import { hoursOf, periodCount } from '../../market/calendar.js';
import type { Book, Curve, Offer, Order, Side } from '../../market/market.js';
import type { OrderStatus } from '../../market/result.js';
import { meanOver, rowsUnder } from '../model/balance.js';
import { type AuctionModel, signOf, type Unit } from '../model/model.js';
import { energyMwh, marginEur } from '../pricing/surplus.js';

export interface Solution {
  values: Float64Array;
  matchedMw: Map<Curve, number>;
  published: Float64Array;
}

export function inTheMoney(surplusEur: number, mwh: number): OrderStatus {
  return surplusEur > 0.01 + 0.001 * mwh ? 'paradoxically-rejected' : 'rejected';
}

export class HubLedger {
  readonly tradedMw: Record<Side, number[]>;
  readonly surplusEur: Record<Side, number> = { buy: 0, sell: 0 };

  constructor(
    readonly model: AuctionModel,
    readonly solution: Solution,
    readonly book: Book,
    private readonly units: Map<Order, Unit[]>,
  ) {
    const periods = periodCount(model.market, model.market.zones[book.zone].mtu);
    this.tradedMw = { buy: new Array(periods).fill(0), sell: new Array(periods).fill(0) };
  }

  unitsOf(order: Order): Unit[] {
    return this.units.get(order) ?? [];
  }

  priceOf({ mtu }: Offer, period: number): number {
    return meanOver(rowsUnder(this.model, this.book.zone, mtu, period), this.solution.published);
  }

  /** Books `mw` that the order offered for `askedEurPerHour`. */
  trade(order: Order, period: number, mw: number, askedEurPerHour: number): void {
    const count = order.mtu / this.model.market.zones[this.book.zone].mtu;
    for (let k = 0; k < count; k++) this.tradedMw[order.side][period * count + k] += mw;
    const gainEurPerHour = signOf(order.side) * (mw * this.priceOf(order, period) - askedEurPerHour);
    this.surplusEur[order.side] += gainEurPerHour * hoursOf(order.mtu);
  }

  statusIfRejected(unit: Unit): OrderStatus {
    return inTheMoney(
      marginEur(this.model, unit, unit.column, this.solution.published),
      energyMwh(this.model, unit.column),
    );
  }
}
