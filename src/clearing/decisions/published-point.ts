// A published result as a point of the welfare program, to the result's own rounding.
import type { Audit } from '../../market/audit.js';
import type { Result } from '../../market/result.js';
import type { AuctionModel } from '../model/model.js';
import { CLEARED_RULES } from '../network/rules.js';
import { CLEARED_PRODUCTS } from '../products/products.js';

/** Sums of published figures that are this close count as equal. */
export const NEAR = 1e-4;

/** How release 0.1 notes a price that it held at a limit. */
const HELD_PRICE = /^Zone "(.*)", period (\d+): the equilibrium price of (\S+) is published/s;

export interface Published {
  model: AuctionModel;
  result: Result;
  values: Float64Array;
  /** By balance row. */
  prices: Float64Array;
  /** The same, but beyond the limit where the audit trail says so. */
  equilibrium: Float64Array;
}

export function readPublished(model: AuctionModel, result: Result, { events }: Audit): Published {
  const prices = Float64Array.from(result.zones.flatMap(({ price }) => price));
  const equilibrium = prices.slice();
  for (const { kind, detail } of events) {
    const [, name, period, price] = (kind === 'price-limit' && HELD_PRICE.exec(detail)) || [];
    const zone = model.market.zones.findIndex(({ id }) => JSON.stringify(id).slice(1, -1) === name);
    if (zone >= 0) equilibrium[model.firstBalanceRow[zone] + Number(period) - 1] = Number(price);
  }
  return { model, result, values: publishedValues(model, result), prices, equilibrium };
}

/** `result` has the market's shape. The steps that a complex order keeps while off are left at 0. */
export function publishedValues(model: AuctionModel, result: Result): Float64Array {
  const values = new Float64Array(model.program.columnCount);
  for (const part of [...CLEARED_PRODUCTS, ...CLEARED_RULES]) part.readPublished?.(model, result, values);
  model.program.fillSlacks(values);
  return values;
}
