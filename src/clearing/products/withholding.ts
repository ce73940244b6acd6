// An order with nothing to switch cannot lose money at the equilibrium prices. Where a price is published at its limit
// instead it can, and its product then holds volume back.
import type { Box } from '../../solver/program.js';

export interface PublishedPrices {
  /** By balance row, within the limits. */
  published: Float64Array;
  /** The balance rows whose equilibrium price lies beyond a limit. */
  held: number[];
}

/** Holds back volume that would lose money, in one selection. */
export interface Withholding {
  /** What the audit trail counts it as. */
  name: string;
  /** Whether that takes an order off its equilibrium, so that no search among equilibria bounds the result. */
  departs: boolean;
  /** How many times it applies, and the columns that it bounds. */
  readonly size: number;
  readonly columns: number[];
  apply(box: Box): void;
  /** Returns whether any bound changed. */
  revise(values: Float64Array, prices: PublishedPrices): boolean;
}
