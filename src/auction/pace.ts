// When a search stops. Only this file reads a clock, and all that reaches the search is the step at which it is told to stop.
import type { Audit, StopReason } from '../market/audit.js';
import { ClearingError } from '../market/errors.js';
import type { Options } from '../market/market.js';
import type { Control } from './control.js';

export interface Pace {
  readonly extensions: Audit['extensions'];
  elapsedSeconds(): number;
  secondsLeft(): number;
  /** `finishSeconds` is how long it would take to publish from here, or undefined with nothing valid to publish. */
  stopAt(step: number, finishSeconds: number | undefined): StopReason | undefined;
}

export class TimeBudget implements Pace {
  readonly extensions: Audit['extensions'] = [];
  private readonly now: () => number;
  private readonly startedAtMs: number;
  private grantedSeconds = 0;
  private extended = false;

  constructor(
    private readonly options: Options,
    private readonly control: Control,
  ) {
    this.now = control.now ?? ((): number => performance.now());
    this.startedAtMs = control.startedAtMs ?? this.now();
  }

  elapsedSeconds(): number {
    return (this.now() - this.startedAtMs) / 1000;
  }

  secondsLeft(): number {
    return Math.max(0, this.untilLimit() + (this.extended ? this.options.extensionSeconds : 0));
  }

  stopAt(step: number, finishSeconds: number | undefined): StopReason | undefined {
    const granted = this.control.extraSeconds?.() ?? 0;
    if (granted > this.grantedSeconds) {
      this.extensions.push({ step, seconds: granted - this.grantedSeconds, reason: 'requested' });
      this.grantedSeconds = granted;
    }
    const left = this.untilLimit();
    if (finishSeconds !== undefined) {
      return this.control.publishNow?.() ? 'publish-now' : left <= finishSeconds ? 'time-limit' : undefined;
    }
    if (left > 0) return undefined;
    const { timeLimitSeconds, extensionSeconds } = this.options;
    if (left + extensionSeconds <= 0) {
      const limit = timeLimitSeconds + this.grantedSeconds;
      const message = `No valid result was found within the time limit of ${limit} s and its extension of ${extensionSeconds} s`;
      throw new ClearingError('time-limit', message);
    }
    if (!this.extended) this.extensions.push({ step, seconds: extensionSeconds, reason: 'no-valid-result' });
    this.extended = true;
    return undefined;
  }

  private untilLimit(): number {
    return this.options.timeLimitSeconds + this.grantedSeconds - this.elapsedSeconds();
  }
}

/** Stops where a recorded run did, however long that takes. */
export class RecordedPace implements Pace {
  readonly extensions: Audit['extensions'];
  private readonly startedAtMs = performance.now();

  constructor(private readonly audit: Audit) {
    this.extensions = audit.extensions;
  }

  elapsedSeconds(): number {
    return (performance.now() - this.startedAtMs) / 1000;
  }

  secondsLeft(): number {
    return 0;
  }

  stopAt(step: number): StopReason | undefined {
    const { reason, step: last } = this.audit.stop;
    const byItself = reason === 'gap-reached' || reason === 'search-exhausted';
    if (step < last || (byItself && step === last)) return undefined;
    if (byItself)
      throw new ClearingError(
        'replay-mismatch',
        `Step ${step} differs: the recorded search ended at step ${last}, and this one goes on`,
      );
    return reason;
  }
}
