// The flags that override a session's options.
import type { Options } from '../market/market.js';
import { readNumber } from './command.js';

export const BUDGET_FLAGS = { 'time-limit': { type: 'string' }, gap: { type: 'string' } } as const;

export const BUDGET_HELP = `  --time-limit S   publish the best valid result after S seconds (default: the session's, or 600)
  --gap EUR        stop once this close to the proven bound (default: the session's, or 1)`;

/** Holds only what was given, so that the session's own options stand otherwise. */
export function readBudget(values: { 'time-limit'?: string; gap?: string }): Partial<Options> {
  const timeLimitSeconds = readNumber('--time-limit', values['time-limit'], 'above 0');
  const gapEur = readNumber('--gap', values.gap, '0 or more');
  return {
    ...(timeLimitSeconds === undefined ? {} : { timeLimitSeconds }),
    ...(gapEur === undefined ? {} : { gapEur }),
  };
}
