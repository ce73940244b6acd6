// What the clearing needs to know of a network rule. Its price side is read off the rows that it adds.
import type { Market } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import type { AuctionModel, Draft } from '../model/model.js';
import type { Prices } from '../pricing/prices.js';
import type { Flows } from '../ties/flows.js';

export interface ClearedRule {
  /** Adds the columns that carry energy between zones. Rows that it adds here go through `draft.later`. */
  addColumns?(draft: Draft): void;
  /** Adds rows, once every column that carries energy is in place. */
  addRows?(draft: Draft): void;
  /** For each of its limits, the most MW that it can force on the network. */
  forcedMw?(market: Market): number[];
  /** Writes its figures into the result. */
  publish?(model: AuctionModel, flows: Flows, prices: Prices, result: Result): void;
  /** Sets its columns from the results of release 0.1, whose audit trail has no decisions. */
  readPublished?(model: AuctionModel, result: Result, values: Float64Array): void;
}
