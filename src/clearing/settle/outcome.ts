// What `settle` works with, and what it finds.

import type { Solvable } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import type { Bound, Box, Point } from '../../solver/program.js';
import type { Tally } from '../journal.js';
import type { AuctionModel, Selection } from '../model/model.js';
import type { Prices } from '../pricing/prices.js';
import type { Tolls } from './tolls.js';

export interface Workspace {
  solver: Solver;
  model: AuctionModel;
  /** The welfare program, warm from whatever was solved last. */
  convex: Solvable;
  /** What one selection has taught about the next. `settle` keeps it. */
  memory?: Memory;
}

export interface Memory {
  /** Set once a selection without prices has had extra work, which only the first gets. */
  rescued?: boolean;
  tolls?: Tolls;
  /** By column: what had to be withheld in a selection which then had no solution. */
  missed?: Map<number, Bound>;
  /** The units that have lost money, in the order in which they first did. */
  losers?: Set<number>;
  /** Of the last optimum without tolls. They bound the welfare of any selection. */
  duals?: Float64Array;
  /** The most welfare of any valid candidate so far. Branching does not look below it. */
  bestEur: number;
}

export interface Candidate {
  selection: Selection;
  /** The selection's bounds, and those that the rules added. `values` are an optimum within it. */
  box: Box;
  values: Float64Array;
  prices: Prices;
  welfareEur: number;
  counts: Tally;
}

export type Verdict = 'valid' | 'infeasible' | 'losing' | 'idle-line' | 'unsettled';

export interface Outcome {
  /** The optimum of the selection before any rule restricted it, if that was worked out. */
  relaxed?: Point;
  /** Present when prices were found, valid or not. */
  candidate?: Candidate;
  verdict: Verdict;
  /** Whether the verdict rests on more than the selection's optimum and the prices that support it. */
  restricted: boolean;
  /** Whether `estimate` comes near the candidate's prices. */
  estimable: boolean;
  /** Whether a better valid solution with this selection is ruled out. */
  proven: boolean;
  /** No valid solution with the selection as given has more welfare. −Infinity when it has none. */
  ceilingEur: number;
  /** If present, no selection that agrees with this one on these decisions has a valid solution. */
  culprits?: number[];
  /** Network decisions that the selection left open and that had to be guessed. */
  guessed: number[];
}

export function memoryOf(workspace: Workspace): Memory {
  workspace.memory ??= { bestEur: -Infinity };
  return workspace.memory;
}

export function noteLosers(workspace: Workspace, units: readonly number[]): void {
  const memory = memoryOf(workspace);
  memory.losers ??= new Set();
  for (const unit of units) memory.losers.add(unit);
}

/** Tolls that took less work than this are found afresh, so that an outcome owes nothing to the selections before. */
const WORTH_KEEPING = 150_000;

export function remember(memory: Memory, tolls: Tolls, work: number): void {
  if (tolls.active && work > WORTH_KEEPING) memory.tolls = tolls;
}

export function welfareOf({ offsetEur, program }: AuctionModel, values: Float64Array): number {
  return offsetEur - program.objective(values);
}

/** What rounding errors may put between two figures for one welfare. */
export function noiseEur(welfareEur: number): number {
  return Number.isFinite(welfareEur) ? 2e-5 + 2e-13 * Math.abs(welfareEur) : 0;
}
