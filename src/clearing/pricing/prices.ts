// Finds the prices for a solution, or the accepted orders for which there are none. Over the dual face, in turn:
// as little as possible beyond the price limits; no order at a loss; nearest the intervals' middles; least shadow prices.

import { AT_BOUND, type Point } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { Lexicographic, type Term } from '../../solver/lexicographic.js';
import { type Box, clamp, copyBox, type Entry, setBounds } from '../../solver/program.js';
import { type Tally, tally } from '../journal.js';
import { type AuctionModel, scaled } from '../model/model.js';
import { holdStableFlows } from '../model/selection.js';
import { CLEARED_PRODUCTS } from '../products/products.js';
import type { PublishedPrices } from '../products/withholding.js';
import { intuitiveConditions } from './directions.js';
import { buildDualFace, type DualFace, earningsEntries, PRICE_NOISE } from './dual-face.js';
import { type Intervals, priceIntervals, priceLimits } from './intervals.js';
import { narrowIntervals } from './narrowing.js';
import { addNationalRows, minimiseImbalances } from './national.js';
import {
  addNoLossRows,
  addSoftRow,
  minimiseShortfalls,
  type NoLossRow,
  type SoftRow,
  startWithShortfalls,
} from './no-loss.js';
import { keepWithinLimits } from './within-limits.js';

export interface Prices extends PublishedPrices {
  /** By row of the welfare program. A balance row's is the equilibrium price, which may lie beyond a limit. */
  duals: Float64Array;
  counts: Tally;
  /** Empty when the prices are valid. */
  losses: Loss[];
  /** False when some idle lossy line should flow at these prices. */
  idleLinesContent: boolean;
  /** The columns of the shut directions in which they should. */
  wanted: number[];
}

export interface Loss {
  unit: number;
  lossEur: number;
  /** The accepted units whose own conditions limit the prices that this one depends on; it is among them. */
  entangled: number[];
}

interface Request {
  /** Prices with losses are never published, so their ties are settled only on request. */
  despiteLosses?: boolean;
  /** Units that may pay for each other. */
  pool?: number[];
}

/** Where `imposed` limits a region's exchanges, prices are sought at which they are intuitive as they stand. */
export function findPrices(
  solver: Solver,
  model: AuctionModel,
  point: Point,
  imposed: Box,
  { despiteLosses = false, pool = [] }: Request = {},
): Prices {
  const box = copyBox(imposed);
  holdStableFlows(model, box, point.values);
  const idle = holdDirections(model, box, point.values);
  const face = buildDualFace(model, point, box);
  const limits = priceLimits(model);
  const { held, ...within } = keepWithinLimits(solver, model, face, { values: point.values, box: imposed });

  const program = face.program.copy();
  const rows = addNoLossRows(model, program, point.values, held, pool);
  // The shut direction of an idle line should not pay either, but at negative prices both cannot hold.
  const wishes = idle.map(
    ({ shut }: IdleLine): SoftRow =>
      addSoftRow(program, scaled(earningsEntries(model, face, shut), -1), -model.program.cost[shut]),
  );
  const intuitive = intuitiveConditions(model, face, point.values, box);
  for (const entries of intuitive.spreads) wishes.push(addSoftRow(program, entries, 0));
  const explained = intuitive.explained.map((entries) => addSoftRow(program, entries, 0));
  const pricing = { values: point.values, box: imposed, held };
  const ofOrders = CLEARED_PRODUCTS.toReversed().map((own) => own.priceWishes?.(model, program, pricing) ?? []);
  const national = addNationalRows(model, program, pricing);
  const start = startWithShortfalls(program, within.values, [
    ...rows,
    ...wishes,
    ...explained,
    ...ofOrders.flat(),
    ...Object.values(national).flat(),
  ]);
  const stages = new Lexicographic(solver, program, start, program.extend(within.box));
  minimiseImbalances(stages, national);
  const losses = minimiseLosses(stages, rows);
  for (const soft of [wishes, explained, ...ofOrders]) minimiseShortfalls(stages, soft);

  const counts: Tally = new Map();
  if (losses.length === 0 || despiteLosses) {
    const intervals = priceIntervals(model, point.values);
    narrowIntervals(solver, model, face, { values: point.values, box }, intervals);
    breakTies(model, face, stages, intervals, counts);
  }
  const duals = Float64Array.from(face.columnOf, (column: number): number => (column < 0 ? 0 : stages.values[column]));
  const earnings = model.program.earnings(duals);
  const gain = (column: number): number => earnings[column] - model.program.cost[column];
  const beyond = [...held].filter(([row, limit]) => Math.abs(duals[row] - limit) > AT_BOUND).map(([row]) => row);
  const wanted = idle.filter(({ open, shut }) => gain(shut) > PRICE_NOISE && gain(open) + gain(shut) <= 0);
  tally(counts, 'price-at-limit', beyond.length);
  return {
    duals,
    published: limits.lower.map((least: number, row: number): number => clamp(duals[row], least, limits.upper[row])),
    held: beyond,
    counts,
    losses,
    idleLinesContent: wanted.length === 0,
    wanted: wanted.map(({ shut }) => shut),
  };
}

/**
 * By balance row, the equilibrium prices with the least weighted sum, not counting what lies below a limit. It is stricter
 * than `findPrices` about what is at a bound, so that they are among the prices that that can find.
 */
export function leastPrices(
  solver: Solver,
  model: AuctionModel,
  point: Point,
  imposed: Box,
  weights: Entry[],
): Float64Array {
  const box = copyBox(imposed);
  holdStableFlows(model, box, point.values);
  holdDirections(model, box, point.values);
  const { program, start } = buildDualFace(model, point, box, AT_BOUND / 10);
  const stages = new Lexicographic(solver, program, start);
  priceLimits(model).lower.forEach((least, row) => {
    stages.box.lower[row] = Math.max(stages.box.lower[row], Math.min(least, start[row]));
  });
  stages.minimise(weights.map(([column, linear]) => ({ column, linear })));
  return stages.values;
}

/** A lossy line that carries nothing although one direction was left open. */
interface IdleLine {
  open: number;
  shut: number;
}

/** A line that flows answers only to its own direction. */
export function holdDirections(model: AuctionModel, box: Box, values: Float64Array): IdleLine[] {
  const idle: IdleLine[] = [];
  for (const { kind, branches } of model.decisions) {
    if (kind !== 'direction') continue;
    const [backward, forward] = branches.map((bounds): number => bounds[0].column);
    if (values[forward] > AT_BOUND) setBounds(box, branches[0]);
    else if (values[backward] > AT_BOUND) setBounds(box, branches[1]);
    else if (box.upper[backward] === 0) idle.push({ open: forward, shut: backward });
    else if (box.upper[forward] === 0) idle.push({ open: backward, shut: forward });
  }
  return idle;
}

function minimiseLosses(stages: Lexicographic, rows: NoLossRow[]): Loss[] {
  const losing = ({ shortfall }: NoLossRow): boolean => stages.values[shortfall] > PRICE_NOISE;
  if (rows.every(({ shortfall }: NoLossRow): boolean => stages.values[shortfall] === 0)) {
    for (const { shortfall } of rows) stages.fix(shortfall);
    return [];
  }
  stages.propagate();
  const parts = stages.parts();
  stages.minimise(rows.map(({ shortfall }: NoLossRow): Term => ({ column: shortfall, linear: 1 })));
  for (const { shortfall } of rows) stages.fix(shortfall);
  return rows.filter(losing).map(
    ({ unit, shortfall, energyMwh }: NoLossRow): Loss => ({
      unit,
      lossEur: stages.values[shortfall] * energyMwh,
      entangled: rows
        .filter((other: NoLossRow): boolean => parts.find(other.shortfall) === parts.find(shortfall))
        .map((other: NoLossRow): number => other.unit),
    }),
  );
}

function breakTies(
  model: AuctionModel,
  face: DualFace,
  stages: Lexicographic,
  { low, high, hasCurves }: Intervals,
  counts: Tally,
): void {
  const toMiddle = (wanted: number): Term[] =>
    [...hasCurves.keys()]
      .filter((row: number): boolean => hasCurves[row] === wanted)
      .map((row: number): Term => ({ column: row, quadratic: 1, centre: (low[row] + high[row]) / 2 }));
  tally(counts, 'price-middle', stages.minimise(toMiddle(1)));
  tally(counts, 'price-without-curves', stages.minimise(toMiddle(0)));
  const shadows: Term[] = [];
  for (const { constraints } of model.regions.flat()) {
    for (const { slack, noReliefSlack } of constraints) {
      for (const own of noReliefSlack === undefined ? [slack] : [slack, noReliefSlack]) {
        const column = face.columnOf[model.program.rowOfSlack[own]];
        if (column >= 0) shadows.push({ column, quadratic: 1 });
      }
    }
  }
  tally(counts, 'least-shadow-price', stages.minimise(shadows));
}
