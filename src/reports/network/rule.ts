// What the indicators and explanations need to know of a network rule.
import type { Mtu } from '../../market/market.js';
import type { Limit } from '../explain/reached.js';
import type { Outcome } from '../kpis/outcome.js';
import type { Link } from '../links.js';
import type { Outcome as Explained } from '../outcome.js';

export interface ReportedRule {
  /** Its entries in the indicators' `constraints`, each with a timeline for every line, zone or row that may have it. */
  uses: Record<string, (outcome: Outcome) => Timeline[]>;
  /** Those of its limits that stop the flow on a line or border from moving, in a period of that link. */
  limits(outcome: Explained, link: Link, period: number): Limit[];
}

/** Whether a constraint binds in a period; undefined where there is none. */
export type State = boolean | undefined;

export interface Timeline {
  mtu: Mtu;
  states: State[];
}
