// What the clearing tells its caller. It has no clock of its own: the caller counts steps and decides when to stop.
import type { AuditEvent } from '../market/audit.js';

export interface Journal {
  record(event: Omit<AuditEvent, 'step'>): void;
  /** Counts uses of a tie rule or heuristic. */
  count(rule: string, uses?: number): void;
}

/** Rule → uses, kept with a candidate so that only the published one's are counted. */
export type Tally = Map<string, number>;

export function tally(counts: Tally, rule: string, uses: number): void {
  if (uses > 0) counts.set(rule, (counts.get(rule) ?? 0) + uses);
}
