// What every generated session must give: a verified result, or a true account of why there is none.
import { clear, replay, verify } from '../../dist/index.js';
import { readMarket } from '../../dist/market/read.js';
import { isFeasible } from '../support/feasibility.js';
import { shuffleSession } from '../support/shuffle.js';

export const EXTENSION_SECONDS = 60;
const PLAIN = { mode: 'plain', intuitiveBorders: undefined };

/**
 * Returns `outcome`: optimal, feasible, contradictory, failed (with a `kind` and `detail`), or "no intuitive result".
 * That last is a failure that nothing here can confirm or refute: the network forces an exchange, the session clears
 * in plain mode, and the search found no way to make the exchange intuitive.
 */
export async function trial(session, seed, timeLimitSeconds) {
  const attempt = (input) =>
    clear(input, { timeLimitSeconds, extensionSeconds: EXTENSION_SECONDS }).catch((error) => ({ error }));
  const first = await attempt(session);
  if (first.error?.code === 'no-result' && session.flowBased?.some(({ mode = 'plain' }) => mode !== 'plain')) {
    const flowBased = session.flowBased.map((region) => ({ ...region, ...PLAIN }));
    const plain = await attempt(JSON.parse(JSON.stringify({ ...session, flowBased })));
    if (plain.result && first.error.conflicts.length > 0) return { outcome: 'no intuitive result' };
  }
  const fault = first.error ? diagnosisFault(session, first.error) : await resultFault(session, first);
  if (fault) return { outcome: 'failed', ...fault };
  // Only the step at which the clock stopped a search may reach its result, so the shuffled session replays the steps.
  const stopped = first.audit?.stop.reason === 'time-limit';
  const shuffled = shuffleSession(session, seed);
  const second = await (first.audit ? replay(shuffled, first.audit).catch((error) => ({ error })) : attempt(shuffled));
  const [before, after] = [first, second].map(({ resultJson, error }) => resultJson ?? error.message);
  if (before !== after) return { outcome: 'failed', kind: 'shuffle', detail: 'the shuffled session gives other bytes' };
  return { outcome: stopped ? 'feasible at the time limit' : (first.result?.status ?? 'contradictory') };
}

async function resultFault(session, { resultJson, audit }) {
  const [violation] = await verify(session, JSON.parse(resultJson));
  if (violation) return { kind: `violation ${violation.rule}`, detail: `${violation.where}: ${violation.detail}` };
  const refusal = audit.events.find(({ kind }) => kind === 'refused');
  if (refusal) return { kind: 'refused', detail: refusal.detail };
  if (audit.stop.reason === 'solver-failure') return { kind: 'solver-failure', detail: audit.stop.detail };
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
