// What the indicators need to know of a network rule.
import type { Mtu } from '../../market/market.js';
import type { Outcome } from '../kpis/outcome.js';

export interface ReportedRule {
  /** Its entries in the indicators' `constraints`, each with a timeline for every line, zone or row that may have it. */
  uses: Record<string, (outcome: Outcome) => Timeline[]>;
}

/** Whether a constraint binds in a period; undefined where there is none. */
export type State = boolean | undefined;

export interface Timeline {
  mtu: Mtu;
  states: State[];
}
