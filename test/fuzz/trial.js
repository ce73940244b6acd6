// What every generated session must give: a verified result, or a true account of why there is none.
import { clear, replay, replayDecisions, verify } from '../../dist/index.js';
import { readMarket } from '../../dist/market/read.js';
import { isFeasible } from '../support/feasibility.js';
import { seeded } from '../support/random.js';
import { shuffleSession } from '../support/shuffle.js';
import { faultShownBy, orderCount, withOrdersLeftOut } from './left-out.js';

export const EXTENSION_SECONDS = 30;
/** The shares of its orders that a session is tried again without. */
const LEFT_OUT = [0.5, 0.2];
const PLAIN = { mode: 'plain', intuitiveBorders: undefined };

/**
 * Returns the `status` of any result, and an `outcome`: optimal, feasible, contradictory, failed (with a `kind` and `detail`), or "no intuitive result".
 * That last is a failure that nothing here can confirm or refute: the network forces an exchange, the session clears
 * in plain mode, and the search found no way to make the exchange intuitive. Where it proved that there is none, that is said.
 * So is a search that has ruled out every selection under a forced exchange.
 * With `firstResult` the search stops at its first result, and no parts of the session are tried.
 * With `decisions` the result must also be re-created from its final decisions.
 */
export async function trial(session, seed, { timeLimitSeconds, threads = 1, firstResult = false, ...options }) {
  const { parts = firstResult ? 0 : LEFT_OUT.length, extensionSeconds = EXTENSION_SECONDS } = options;
  const control = { timeLimitSeconds, threads, extensionSeconds, publishNow: () => firstResult };
  const attempt = (input) => clear(input, control).catch((error) => ({ error }));
  const first = await attempt(session);
  if (first.error?.code === 'no-result' && session.flowBased?.some(({ mode = 'plain' }) => mode !== 'plain')) {
    const flowBased = session.flowBased.map((region) => ({ ...region, ...PLAIN }));
    const plain = await attempt(JSON.parse(JSON.stringify({ ...session, flowBased })));
    const proven = first.error.message.startsWith('No prices make');
    if (plain.result && first.error.conflicts.length > 0)
      return { outcome: proven ? 'proven to have no intuitive result' : 'no intuitive result' };
  }
  if (first.error?.conflicts?.length > 0 && first.error.message.endsWith('Every selection was ruled out'))
    return { outcome: 'proven to have no result' };
  const fault = first.error ? diagnosisFault(session, first.error) : await resultFault(session, first);
  const status = first.result?.status;
  if (fault) return { status, outcome: 'failed', ...fault };
  // Only the step at which the clock stopped a search may reach its result, so the shuffled session replays the steps.
  const stopped = first.audit?.stop.reason === 'time-limit';
  const shuffled = shuffleSession(session, seed);
  const second = await (first.audit
    ? replay(shuffled, first.audit, { threads }).catch((error) => ({ error }))
    : attempt(shuffled));
  const [before, after] = [first, second].map(({ resultJson, error }) => resultJson ?? error.message);
  if (before !== after)
    return { status, outcome: 'failed', kind: 'shuffle', detail: 'the shuffled session gives other bytes' };
  if (options.decisions && first.result) {
    const { error } = await replayDecisions(session, first.audit, first.result).catch((error) => ({ error }));
    if (error) return { status, outcome: 'failed', kind: 'decisions', detail: error.message };
  }
  const beaten = first.result && (await leftOutFault(session, seeded(seed), LEFT_OUT.slice(0, parts), first, attempt));
  if (beaten) return { status, outcome: 'failed', ...beaten };
  return { status, outcome: stopped ? 'feasible at the time limit' : (status ?? 'contradictory') };
}

async function leftOutFault(session, random, shares, { result, audit }, attempt) {
  for (const share of shares) {
    const part = withOrdersLeftOut(session, random, share);
    if (orderCount(part) === orderCount(session)) continue;
    // The part may have no result: a forced exchange can need the orders that are gone.
    const { result: rival, error } = await attempt(part);
    if (error && error.name !== 'ClearingError') return { kind: 'crash', detail: error.stack };
    const fault = rival && faultShownBy(rival.welfare.total, result.welfare, audit.options.gapEur);
    if (fault) return fault;
  }
  return undefined;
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
