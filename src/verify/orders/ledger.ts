import type { Order, Side } from '../../market/market.js';
import { type Inspection, signOf } from '../core/inspection.js';
import { addOver, zeros } from '../core/periods.js';

/** What an order has sold or bought in one of its periods. */
export interface Trade {
  period: number;
  mw: number;
  /** The area under the order's own prices up to `mw`. */
  bidEurPerHour: number;
}

interface Account {
  matchedMw: Record<Side, number[]>;
  surplusEur: Record<Side, number>;
  /** See `moneyToleranceEur`. */
  exposure: number;
}

/** Volumes and money, added up from the orders' own results. */
export class Ledger {
  readonly zones: Account[];
  readonly hubPositionsMw: number[][];
  /** What accepted demand is worth, less what accepted supply costs, less fixed terms. */
  ordersWelfareEur = 0;

  constructor(private readonly inspection: Inspection) {
    const { market } = inspection;
    this.zones = market.zones.map(({ mtu }) => ({
      matchedMw: { buy: zeros(market, mtu), sell: zeros(market, mtu) },
      surplusEur: { buy: 0, sell: 0 },
      exposure: 0,
    }));
    this.hubPositionsMw = market.books.map(({ zone }) => zeros(market, market.zones[zone].mtu));
  }

  record(book: number, order: Order, { period, mw, bidEurPerHour }: Trade): void {
    const { market } = this.inspection;
    const { zone } = market.books[book];
    const { mtu } = market.zones[zone];
    const account = this.zones[zone];
    const sign = signOf(order);
    const hours = order.mtu / 60;
    const price = this.inspection.price(zone, order.mtu, period);
    addOver(account.matchedMw[order.side], mtu, order.mtu, period, mw);
    addOver(this.hubPositionsMw[book], mtu, order.mtu, period, sign * mw);
    account.surplusEur[order.side] += sign * hours * (price * mw - bidEurPerHour);
    account.exposure += hours * (Math.abs(mw) + Math.abs(price) + Math.abs(mw === 0 ? 0 : bidEurPerHour / mw));
    this.ordersWelfareEur -= sign * hours * bidEurPerHour;
  }

  chargeFixedTerm(book: number, order: Order, eur: number): void {
    this.zones[this.inspection.market.books[book].zone].surplusEur[order.side] -= eur;
    this.ordersWelfareEur -= eur;
  }
}
