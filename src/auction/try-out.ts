// Lets an explanation clear the auction again with a rejected order in.
import { tryChange } from '../clearing/decisions/trial.js';
import type { TryOut } from '../market/trial.js';
import type { Outcome } from '../reports/outcome.js';
import { type Solver, SolverFailure } from '../solver/highs.js';

/** Each use blocks its thread for about as long as a first result took. */
export function tryOutWith(solver: Solver, { market, result }: Outcome): TryOut {
  return (change) => {
    try {
      return tryChange(solver, market, result, change);
    } catch (error) {
      if (error instanceof SolverFailure) return undefined;
      throw error;
    }
  };
}
