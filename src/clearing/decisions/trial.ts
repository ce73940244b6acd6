// A published selection of orders, changed by a few and settled again. Its prices are sought even where orders lose.

import type { OrderRef } from '../../market/audit.js';
import type { Market } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import type { Change, Trial } from '../../market/trial.js';
import type { Solver } from '../../solver/highs.js';
import { buildModel } from '../model/build.js';
import { type AuctionModel, OFF, ON, type Selection, type Unit } from '../model/model.js';
import { boxOf, isAccepted, nearestBranch, switchOff, undecided } from '../model/selection.js';
import { findPrices } from '../pricing/prices.js';
import { withBorrowedPrices } from '../publish/borrowed-prices.js';
import { solvableFor } from '../search/relaxation.js';
import { withLeastWidening } from '../settle/least-widening.js';
import { type Outcome, settle } from '../settle/settle.js';
import { decisionsOf } from './decisions.js';
import { showsLocalMatchingYielded } from './from-result.js';
import { publishedValues } from './published-point.js';

/** Undefined when the rules reach no verdict. */
export function tryChange(
  solver: Solver,
  market: Market,
  result: Result,
  change: Change,
): Trial | 'infeasible' | undefined {
  const widened = withLeastWidening(solver, market);
  const reserving = buildModel(widened, true);
  const built = showsLocalMatchingYielded(reserving, result) ? buildModel(widened, false) : reserving;
  // The order that was asked about comes in, and not an identical one whose hash is lower.
  const model = { ...built, twins: [] };
  const published = publishedValues(model, result);
  const orders = changedOrders(model, published, change);
  const held = orders.map((branch, index) =>
    model.decisions[index].kind === 'stable-flow' ? nearestBranch(model.decisions[index], published) : branch,
  );
  let outcome = settled(solver, model, held);
  if (!outcome.candidate && held.some((branch, index) => branch !== orders[index]))
    outcome = settled(solver, model, orders);
  const { candidate, verdict, estimable, guessed } = outcome;
  if (!candidate) return verdict === 'infeasible' ? verdict : undefined;

  const { values, box, welfareEur } = candidate;
  const point = { values, duals: candidate.prices.duals };
  const prices =
    verdict === 'losing' ? findPrices(solver, model, point, box, { despiteLosses: true }) : candidate.prices;
  const shown = withBorrowedPrices(model, prices.published);
  return {
    prices: result.zones.map(({ price }, zone) =>
      price.map((_, period) => shown[model.firstBalanceRow[zone] + period]),
    ),
    accepted: decisionsOf(model, candidate),
    losers: prices.losses.flatMap(({ unit }) => model.units[unit].refs),
    welfareEur,
    estimate:
      !estimable ||
      guessed.length > 0 ||
      verdict === 'idle-line' ||
      market.regions.some(({ mode }) => mode !== 'plain'),
  };
}

function changedOrders(model: AuctionModel, published: Float64Array, { on, off = [] }: Change): Selection {
  const selection = undecided(model);
  for (const [unit, { column }] of model.units.entries()) selection[unit] = isAccepted(published[column]) ? ON : OFF;
  const isOf = ({ refs }: Unit, { nemo, zone, id }: OrderRef): boolean =>
    refs.some((ref) => ref.id === id && ref.nemo === nemo && ref.zone === zone);
  for (const [index, unit] of model.units.entries())
    if (off.some((ref) => isOf(unit, ref))) switchOff(model, selection, index);
  for (const [index, unit] of model.units.entries()) {
    if (on.some((ref) => isOf(unit, ref) && ref.period === unit.period)) selection[index] = ON;
  }
  return selection;
}

function settled(solver: Solver, model: AuctionModel, selection: Selection): Outcome {
  const box = boxOf(model, selection);
  const convex = solvableFor(solver, model, box);
  try {
    return settle({ solver, model, convex }, selection, 0);
  } finally {
    convex.dispose();
  }
}
