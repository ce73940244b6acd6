// What is worked out once, when a session finishes, so that polling never has to open its result.
import type { Audit } from '../../market/audit.js';
import type { Market } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { outcomeOf } from './outcome.js';
import { sessionOverview } from './overview.js';
import type { Overview } from './overview-schema.js';
import type { Kpis } from './schema.js';
import { sessionKpis } from './session.js';

export interface Summary {
  kpis: Kpis;
  overview: Overview;
}

export function summarise(market: Market, result: Result, audit: Audit): Summary {
  const outcome = outcomeOf(market, result);
  return { kpis: sessionKpis(outcome, result, audit), overview: sessionOverview(outcome, result, audit) };
}

/** Stands in for the audit trail, in the figures that are then left out. */
const NO_RUN = {
  timing: { totalSeconds: 0, firstResultSeconds: 0, phaseSeconds: {}, progress: [] },
  options: { timeLimitSeconds: 0, extensionSeconds: 0, gapEur: 0 },
  stop: { reason: 'gap-reached', step: 0 },
  extensions: [],
  events: [],
  counts: {},
} satisfies Partial<Audit> as unknown as Audit;

/** Only what follows from the session and the result. */
export function summariseResult(market: Market, result: Result): Record<keyof Summary, object> {
  const { kpis, overview } = summarise(market, result, NO_RUN);
  const ofRun = { time: undefined, extensions: undefined, search: undefined, rules: undefined };
  return {
    kpis: { ...kpis, ...ofRun, welfare: { ...kpis.welfare, firstEur: undefined } },
    overview: { ...overview, progress: undefined },
  };
}
