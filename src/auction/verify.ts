import { readMarket } from '../market/read.js';
import { loadSolver } from '../solver/highs.js';
import { verifyResult } from '../verify/verify.js';
import type { Violation } from '../verify/violation.js';

/** The market rules that a result breaks; none when it is valid. Throws InputError for a bad session. */
export async function verify(session: unknown, result: unknown): Promise<Violation[]> {
  return verifyResult(readMarket(session), result, await loadSolver());
}
