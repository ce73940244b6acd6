// What the verifier needs to know of a network rule.

import type { Market, Mtu } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import type { Solver } from '../../solver/highs.js';
import type { Inspection } from '../core/inspection.js';
import type { Shape } from '../core/lists.js';
import type { Violation } from '../violation.js';
import type { NetworkPrices } from './network-prices.js';

export interface VerifiedRule {
  /** All that the rest takes for granted of its part of a result. */
  checkShape?(shape: Shape, result: Result): void;
  /** Checks its limits and what it demands of prices. It may add to `prices` what it charges for the rules after it. */
  check(inspection: Inspection, prices: NetworkPrices, exportsMw: (zones: number[]) => number[]): void;
  /** What needs a program of its own. It is asked only of a result that breaks nothing else. */
  prove?(inspection: Inspection, solver: Solver): Violation[];
  /** What it carries out of these zones together, less what it brings in. */
  exports?(inspection: Inspection, zones: number[]): { mtu: Mtu; mw: number[] }[];
  /** Checks its congestion income, and adds that to `money`. */
  addIncome?(inspection: Inspection, money: NetworkMoney): void;
  /** The zones that it ties together, and whether it forbids them a day without any exchange. */
  ties?(market: Market): { zones: number[]; forces: boolean }[];
}

export interface NetworkMoney {
  incomeEur: number;
  tariffsEur: number;
  exposure: number;
}
