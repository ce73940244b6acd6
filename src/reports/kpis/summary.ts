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
