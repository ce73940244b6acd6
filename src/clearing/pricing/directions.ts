// The directions of intuitive borders, and the price spread along each.
import type { Region } from '../../market/market.js';
import type { Entry } from '../../solver/program.js';
import { rowsUnder } from '../model/balance.js';
import { type AuctionModel, type RegionPeriod, scaled } from '../model/model.js';
import { PRICE_NOISE } from './dual-face.js';

export interface Direction {
  at: RegionPeriod;
  column: number;
  /** The importer's mean price less the exporter's, over balance rows. */
  spread: Entry[];
}

export function intuitiveDirections(model: AuctionModel): Direction[] {
  const directions: Direction[] = [];
  model.market.regions.forEach(({ mtu, borders }: Region, index: number): void => {
    model.regions[index].forEach((at: RegionPeriod, period: number): void => {
      const priceOf = (zone: number, sign: number): Entry[] =>
        rowsUnder(model, zone, mtu, period).map((row: number, _, rows): Entry => [row, sign / rows.length]);
      at.exchanges.forEach(({ forward, backward }, border: number): void => {
        if (backward === undefined) return;
        const spread = [...priceOf(borders[border].to, 1), ...priceOf(borders[border].from, -1)];
        directions.push({ at, column: forward, spread }, { at, column: backward, spread: scaled(spread, -1) });
      });
    });
  });
  return directions;
}

/** Those that lead from dear to cheap. */
export function adverseExchanges(model: AuctionModel, duals: Float64Array): Direction[] {
  return intuitiveDirections(model).filter(
    ({ spread }: Direction): boolean =>
      spread.reduce((sum: number, [row, share]: Entry): number => sum + share * duals[row], 0) < -PRICE_NOISE,
  );
}
