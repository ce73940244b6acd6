// How a caller watches and steers a run. A run blocks its thread, so it polls these hooks between steps.
import type { Audit } from '../market/audit.js';
import type { Market, Options } from '../market/market.js';
import type { Result } from '../market/result.js';

export interface Progress {
  phase: string;
  step: number;
  /** Null until there is a valid result. */
  welfare: number | null;
  /** Null until the relaxation is solved. */
  upperBound: number | null;
  elapsedSeconds: number;
  secondsLeft: number;
}

export interface Control {
  /** How many threads may search; the cores available by default. The bytes after a given step do not depend on it. */
  threads?: number;
  /** Milliseconds on a monotonic clock; `performance.now` by default. */
  now?: () => number;
  /** When the budget began on that clock; the start of the call by default. */
  startedAtMs?: number;
  /** All the time granted so far beyond `timeLimitSeconds`. */
  extraSeconds?: () => number;
  /** Once true, the run publishes its best valid result, or the first that it finds. */
  publishNow?: () => boolean;
  onProgress?: (progress: Progress) => void;
}

/** The options given here override the session's own. Ramp slack is a market rule, and only the session can set it. */
export interface ClearOptions extends Partial<Omit<Options, 'rampSlack'>>, Control {}

export interface Cleared {
  result: Result;
  /** The published bytes, which `audit.resultSha256` covers. */
  resultJson: string;
  audit: Audit;
  /** The session in canonical form. */
  market: Market;
}
