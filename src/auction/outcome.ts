// A session and its result, fit to report on: nothing said about a result that breaks the rules would be true.
import { readMarket } from '../market/read.js';
import type { Result } from '../market/result.js';
import { Outcome } from '../reports/outcome.js';
import { loadSolver } from '../solver/highs.js';
import { verifyResult } from '../verify/verify.js';
import type { Violation } from '../verify/violation.js';

/** The result breaks the market rules, or is another session's. */
export class InvalidResult extends Error {
  override readonly name = 'InvalidResult';

  constructor(readonly violations: Violation[]) {
    const [{ rule, where, detail }] = violations;
    const number = `${violations.length} violation${violations.length === 1 ? '' : 's'}`;
    super(`no valid result of this session (${number}; the first is ${rule} at ${where}: ${detail})`);
  }
}

/** Throws an InputError for a bad session, and an InvalidResult. */
export async function verifiedOutcome(session: unknown, result: unknown): Promise<Outcome> {
  const market = readMarket(session);
  const violations = verifyResult(market, result, await loadSolver());
  if (violations.length > 0) throw new InvalidResult(violations);
  return new Outcome(market, result as Result);
}
