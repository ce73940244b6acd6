// Collects the audit trail of a run as it goes.

import { createHash } from 'node:crypto';
import type { Audit, AuditEvent } from '../market/audit.js';
import type { Market } from '../market/market.js';
import { asHashed } from '../market/network/rules.js';
import { withoutUnused } from '../market/products/products.js';
import type { Pace } from './pace.js';

export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Of the canonical form, so neither the order of the input nor its layout changes it. */
export function hashMarket({ options: _options, books, ...network }: Market): string {
  const hash = createHash('sha256').update(JSON.stringify(asHashed(network)));
  for (const { curves, ...book } of books.map(withoutUnused)) {
    hash.update(JSON.stringify(book));
    // Writing out Europe's curves as text would take longer than all the rest.
    for (const { startPrice, endPrice, quantityMw, ...curve } of curves) {
      hash.update(JSON.stringify([curve, quantityMw.length]));
      hash.update(new Float64Array(startPrice.concat(endPrice, quantityMw)));
    }
  }
  return hash.digest('hex');
}

export class Trail {
  step = 0;
  phase = 'reading';
  readonly events: AuditEvent[] = [];
  private readonly counts = new Map<string, number>();
  private readonly phaseSeconds = new Map<string, number>();
  private readonly progress: Audit['timing']['progress'] = [];
  private phaseStart = 0;

  constructor(
    private readonly pace: Pace,
    private readonly onEvent?: (event: AuditEvent, index: number) => void,
  ) {}

  record(event: Omit<AuditEvent, 'step'>): void {
    const index = this.events.push({ step: this.step, ...event }) - 1;
    this.onEvent?.(this.events[index], index);
  }

  count(rule: string, uses: number = 1): void {
    if (uses > 0) this.counts.set(rule, (this.counts.get(rule) ?? 0) + uses);
  }

  enter(phase: string): void {
    const now = this.pace.elapsedSeconds();
    this.phaseSeconds.set(this.phase, (this.phaseSeconds.get(this.phase) ?? 0) + now - this.phaseStart);
    this.phase = phase;
    this.phaseStart = now;
  }

  /** A bound that creeps down is noted once a second. */
  mark(welfare: number, upperBound: number): void {
    const seconds = milliseconds(this.pace.elapsedSeconds());
    const [before, last] = [this.progress.at(-2), this.progress.at(-1)];
    if (before && last?.welfare === welfare && before.welfare === welfare && seconds - before.seconds < 1)
      this.progress.pop();
    this.progress.push({ seconds, welfare, upperBound });
  }

  summary(): Pick<Audit, 'events' | 'counts' | 'timing'> {
    this.enter('done');
    const counts = [...this.counts].sort(([a], [b]): number => (a < b ? -1 : 1));
    const phases = [...this.phaseSeconds].map(([phase, seconds]): [string, number] => [phase, milliseconds(seconds)]);
    return {
      events: this.events,
      counts: Object.fromEntries(counts),
      timing: {
        totalSeconds: milliseconds(this.phaseStart),
        firstResultSeconds: this.progress[0].seconds,
        phaseSeconds: Object.fromEntries(phases),
        progress: this.progress,
      },
    };
  }
}

function milliseconds(seconds: number): number {
  return Math.round(seconds * 1000) / 1000;
}
