// The auction cleared again with a rejected order in: what an explanation asks of the clearing, and what it gets back.
import type { OrderRef } from './audit.js';
import type { Choices } from './decisions.js';

/** Every other order stays on or off as published. */
export interface Change {
  /** A flexible order with its period, from 0. */
  on: (OrderRef & { period?: number })[];
  /** These go, and their descendants with them. */
  off?: OrderRef[];
}

export interface Trial {
  /** By zone and period. Where they are free, they are those at which accepted orders lose least. */
  prices: number[][];
  accepted: Choices;
  losers: OrderRef[];
  welfareEur: number;
  /** Whether a rule that is not convex was met by a choice, so that other prices may be valid too. */
  estimate: boolean;
}

/** Undefined when the solver reaches no verdict. */
export type TryOut = (change: Change) => Trial | 'infeasible' | undefined;
