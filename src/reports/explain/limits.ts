import type { Link } from '../links.js';
import { REPORTED_RULES } from '../network/rules.js';
import type { Outcome } from '../outcome.js';
import { type Limit, limit } from './reached.js';

/** The network limits that a flow has reached. No rule bears on a decoupled line. */
export function limitsOf(outcome: Outcome, link: Link, period: number): Limit[] {
  if (link.line?.decoupled) return [limit('forced-flow', 0, `line ${link.line.id} is decoupled`)];
  return REPORTED_RULES.flatMap((rule) => rule.limits(outcome, link, period));
}
