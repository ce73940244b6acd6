// What every generated session must give: a verified result, or a true account of why there is none.
import { clear, verify } from '../../dist/index.js';
import { readMarket } from '../../dist/market/read.js';
import { isFeasible } from '../support/feasibility.js';
import { shuffleSession } from '../support/shuffle.js';

/** Returns `outcome` (optimal, feasible, contradictory or failed), and on failure its `kind` and `detail`. */
export async function trial(session, seed, timeLimitSeconds) {
  const attempt = (input) => clear(input, { timeLimitSeconds, extensionSeconds: 0 }).catch((error) => ({ error }));
  const first = await attempt(session);
  const fault = first.error ? diagnosisFault(session, first.error) : await resultFault(session, first);
  if (fault) return { outcome: 'failed', ...fault };
  const second = await attempt(shuffleSession(session, seed));
  const [before, after] = [first, second].map(({ resultJson, error }) => resultJson ?? error.message);
  if (before !== after) return { outcome: 'failed', kind: 'shuffle', detail: 'the shuffled session gives other bytes' };
  return { outcome: first.result?.status ?? 'contradictory' };
}

async function resultFault(session, { resultJson, audit }) {
  const [violation] = await verify(session, JSON.parse(resultJson));
  if (violation) return { kind: `violation ${violation.rule}`, detail: `${violation.where}: ${violation.detail}` };
  const refusal = audit.events.find(({ kind }) => kind === 'refused');
  if (refusal) return { kind: 'refused', detail: refusal.detail };
  const { reason } = audit.stop;
  if (reason === 'time-limit' || reason === 'solver-failure')
    return { kind: 'unfinished', detail: `stopped by ${reason}` };
  return undefined;
}

function diagnosisFault(session, error) {
  if (error.name === 'InputError') return { kind: 'invalid session', detail: error.message };
  if (error.name !== 'ClearingError') return { kind: 'crash', detail: error.stack };
  if (error.code !== 'contradictory-network') return { kind: error.code, detail: error.message };
  const market = readMarket(session);
  if (isFeasible(market)) return { kind: 'false contradiction', detail: error.message };
  if (isFeasible(market, error.conflicts)) return { kind: 'conflict incomplete', detail: error.message };
  return undefined;
}
