import { InputError } from '../market/errors.js';
import type { Options } from '../market/market.js';
import { readMarket } from '../market/read.js';
import { schemaProblems } from '../market/schema.js';
import { OptionsInput } from '../market/session.js';
import type { Cleared, ClearOptions } from './control.js';
import { TimeBudget } from './pace.js';
import { Run } from './run.js';
import { resolveThreads } from './threads.js';

/**
 * Clears a session and returns a result that the verifier has accepted. It blocks its thread while it solves.
 * Throws InputError for a bad session, and ClearingError when there is no result to publish.
 */
export async function clear(session: unknown, options: ClearOptions = {}): Promise<Cleared> {
  const startedAtMs = options.startedAtMs ?? options.now?.() ?? performance.now();
  const { timeLimitSeconds, extensionSeconds, gapEur } = options;
  const given = Object.entries({ timeLimitSeconds, extensionSeconds, gapEur });
  const overrides: Partial<Options> = Object.fromEntries(given.filter(([, value]): boolean => value !== undefined));
  const problems = schemaProblems(OptionsInput, overrides, '/options');
  if (problems.length > 0) throw new InputError(problems);
  const threads = resolveThreads(options.threads);
  const market = readMarket(session);
  market.options = { ...market.options, ...overrides };
  const budget = new TimeBudget(market.options, { ...options, startedAtMs });
  return new Run(market, budget, { threads, onProgress: options.onProgress }).complete();
}
