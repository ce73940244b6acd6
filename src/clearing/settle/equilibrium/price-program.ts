// The prices of a selection as a linear program, with the disjunctions that tie them to the volumes.
// Its columns are the duals of the welfare program's rows and the published prices.
import { type Bound, type Box, type Entry, LAZY, Program } from '../../../solver/program.js';

export type Range = [least: number, most: number];

/** A part of the search space: bounds in the welfare program, and in the price program. */
export interface Node {
  volumes: Box;
  prices: Box;
}

/** Bounds that narrow a node. */
export interface Branch {
  volumes?: Bound[];
  prices?: Bound[];
}

/** A sum of prices that has to lie in a range which depends on the volumes. */
export interface Condition {
  /** The column that holds the sum, for branches to bound. */
  level: number;
  /** The column whose bounds are the range. The price program pays for each unit by which the sum misses it. */
  target: number;
  cost: number;
  range(values: Float64Array, node: Node): Range;
  /** Branches that hold every equilibrium of the node between them. None when the miss does not matter. */
  split(values: Float64Array, prices: Float64Array, node: Node): Branch[];
}

/**
 * What the price program pays for missing each kind of condition by 1 EUR/MWh. The cheapest kind that is missed is
 * branched on: those that move volumes come before those that only sort prices.
 */
export const MISS_COST = { spread: 0.5, marginalCost: 1, priceLimit: 20, openStep: 50 };

export const ANY: Range = [-Infinity, Infinity];

export function atLeast(column: number, lower: number): Bound {
  return { column, lower, upper: Infinity };
}

export function atMost(column: number, upper: number): Bound {
  return { column, lower: -Infinity, upper };
}

export class PriceProgram {
  readonly program = new Program();
  readonly conditions: Condition[] = [];

  /** A column that holds a sum, and restricts nothing until it is bounded. */
  addLevel(entries: Entry[]): number {
    return this.program.addRow(entries, -Infinity, Infinity, LAZY);
  }

  addCondition(entries: Entry[], cost: number, rule: (level: number) => Pick<Condition, 'range' | 'split'>): number {
    const level = this.addLevel(entries);
    const [short, over] = [0, 1].map(() => this.program.addColumn({ lower: 0, upper: Infinity, cost }));
    const target = this.program.addRow([...entries, [short, 1], [over, -1]], -Infinity, Infinity);
    this.conditions.push({ level, target, cost, ...rule(level) });
    return level;
  }
}
