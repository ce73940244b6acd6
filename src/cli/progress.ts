// Progress on standard error: one live line on a terminal, and a plain line now and then in a log.
import type { Progress } from '../auction/control.js';
import { grouped } from './text.js';

interface Screen {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

const LIVE_INTERVAL_SECONDS = 0.1;
const LOG_INTERVAL_SECONDS = 5;
const ERASE_LINE = '\r\u001b[K';

export class ProgressDisplay {
  private readonly live: boolean;
  private last: Progress | undefined;

  constructor(private readonly screen: Screen) {
    this.live = screen.isTTY === true && process.env.TERM !== 'dumb';
  }

  show(progress: Progress): void {
    if (!this.isDue(progress)) return;
    this.last = progress;
    const parts = describe(progress);
    // A line that wraps cannot be erased, and half a number would mislead.
    while (this.live && parts.join('  ').length >= (this.screen.columns || 80)) parts.pop();
    this.screen.write(this.live ? ERASE_LINE + parts.join('  ') : `${parts.join('  ')}\n`);
  }

  /** A line that stays. */
  note(text: string): void {
    this.screen.write(`${this.live ? ERASE_LINE : ''}${text}\n`);
  }

  end(): void {
    if (this.live && this.last) this.screen.write(ERASE_LINE);
  }

  private isDue({ phase, welfare, elapsedSeconds }: Progress): boolean {
    const { last, live } = this;
    if (!last || (last.welfare === null && welfare !== null) || (live && phase !== last.phase)) return true;
    return elapsedSeconds - last.elapsedSeconds >= (live ? LIVE_INTERVAL_SECONDS : LOG_INTERVAL_SECONDS);
  }
}

function describe({ phase, welfare, upperBound, elapsedSeconds, secondsLeft }: Progress): string[] {
  const parts = [`${elapsedSeconds.toFixed(1)} s`, phase, `${Math.max(0, Math.round(secondsLeft))} s left`];
  if (welfare !== null && upperBound !== null) parts.push(`gap ${grouped(upperBound - welfare, 0)} EUR`);
  if (welfare !== null) parts.push(`welfare ${grouped(welfare, 0)}`);
  if (upperBound !== null) parts.push(`bound ${grouped(upperBound, 0)}`);
  return parts;
}
