// A self-scheduled order cannot lose at the equilibrium prices, since it may do nothing. Where a price is published at
// its limit instead it can, and is then off for the day.
import type { Offer } from '../../market/market.js';
import type { Box } from '../../solver/program.js';
import type { AuctionModel, SelfScheduled } from '../model/model.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import type { Prices } from '../pricing/prices.js';
import { energyMwh, tradeMarginEur } from '../pricing/surplus.js';

export class Stoppages {
  private readonly stopped = new Set<SelfScheduled>();

  constructor(private readonly model: AuctionModel) {}

  get size(): number {
    return this.stopped.size;
  }

  get orders(): Offer[] {
    return [...this.stopped].map(({ order }) => order);
  }

  apply(box: Box): void {
    for (const { trades } of this.stopped) for (const { column } of trades) box.upper[column] = 0;
  }

  /** Returns whether any order was stopped. */
  revise(values: Float64Array, { held, published }: Prices): boolean {
    const { model, size } = this;
    for (const order of held.length > 0 ? model.selfScheduled : []) {
      let gainEur = 0.001;
      for (const { column } of order.trades) {
        gainEur += values[column] * (tradeMarginEur(model, column, published) + PRICE_NOISE * energyMwh(model, column));
      }
      if (gainEur < 0) this.stopped.add(order);
    }
    return this.size > size;
  }
}
