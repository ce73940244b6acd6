// What can be said of a session without clearing it.

import { buildModel } from '../clearing/model/build.js';
import { forcingLimits } from '../clearing/model/forcing.js';
import { warningsOf } from '../clearing/publish/warnings.js';
import { crossedLimits, diagnose } from '../clearing/search/diagnose.js';
import { withAnyWidening } from '../clearing/settle/least-widening.js';
import type { Checked } from '../market/checked.js';
import { ClearingError, type Conflict, InputError } from '../market/errors.js';
import type { Market } from '../market/market.js';
import { readMarket } from '../market/read.js';
import { loadSolver, SolverFailure } from '../solver/highs.js';

export interface CheckOptions {
  /** Orders may still come, so any zone that takes them may absorb what the network forces on it. */
  ordersToCome?: boolean;
}

/** Blocks its thread. Bad input is part of the answer; it throws only if the solver fails. */
export async function check(session: unknown, options: CheckOptions = {}): Promise<Checked> {
  try {
    const market = readMarket(session);
    const conflicts = await conflictsOf(withAnyWidening(market), options.ordersToCome ?? market.books.length === 0);
    return { ok: conflicts.length === 0, problems: [], conflicts, warnings: warningsOf(market) };
  } catch (error) {
    if (error instanceof InputError) return { ok: false, problems: error.problems, conflicts: [], warnings: [] };
    throw error instanceof SolverFailure ? new ClearingError('solver-failure', error.message) : error;
  }
}

async function conflictsOf(market: Market, ordersToCome: boolean): Promise<Conflict[]> {
  const crossed = crossedLimits(market);
  if (crossed.length > 0) return crossed;
  const network = buildModel({ ...market, books: [] }, false);
  // Where nothing is forced, no flow at all is a solution.
  if (forcingLimits(network).length === 0) return [];
  const solver = await loadSolver();
  const box = network.program.box();
  market.zones.forEach(({ virtual }, zone) => {
    const rows = network.program.slack.slice(
      network.firstBalanceRow[zone],
      network.firstBalanceRow[zone + 1] ?? network.balanceRowCount,
    );
    for (const slack of virtual ? [] : rows) [box.lower[slack], box.upper[slack]] = [-Infinity, Infinity];
  });
  const conflicts = diagnose(solver, network, box);
  if (conflicts.length > 0 || ordersToCome) return conflicts;
  const whole = buildModel(market, false);
  return diagnose(solver, whole, whole.program.box());
}
