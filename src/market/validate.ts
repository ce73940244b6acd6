// Finds every problem of a session: first of shape, then of meaning in whatever has a sound shape.

import { checkBooks } from './checks/books.js';
import { checkDay } from './checks/day.js';
import { checkDecoupled } from './checks/decoupled.js';
import { type Draft, withoutFaults } from './checks/draft.js';
import { Findings } from './checks/findings.js';
import { checkZones } from './checks/zones.js';
import type { Problem } from './errors.js';
import { documentKind } from './kinds.js';
import { MAX_PROBLEMS } from './limits.js';
import { MARKET_RULES } from './network/rules.js';
import { isRecord } from './pointer.js';
import { PRODUCTS } from './products/products.js';
import { schemaProblems } from './schema.js';
import { Session } from './session.js';

const NOUNS = new Map<string, string>([
  ['zones', 'zone'],
  ...MARKET_RULES.flatMap(({ nouns }) => Object.entries(nouns)),
  ...Object.entries(PRODUCTS).map(([list, { noun }]): [string, string] => [list, noun]),
]);

/** With `booksToCome`, a book may be decoupled that is not there yet. */
interface Stage {
  booksToCome?: boolean;
}

/** Empty for a valid session. A long list is cut short, and its last entry says so. */
export function validateSession(session: unknown, stage: Stage = {}): Problem[] {
  const kind = documentKind(session) ?? 'a session';
  if (kind !== 'a session') return [{ pointer: '', detail: `this is ${kind}, not a session` }];
  const faults = schemaProblems(Session, session);
  if (!isRecord(session)) return faults;
  const findings = new Findings(session, faults, NOUNS);
  if (faults.length < MAX_PROBLEMS) checkMeaning(withoutFaults<Session>(session, faults), findings, stage);
  return findings.list();
}

function checkMeaning(session: Draft<Session>, findings: Findings, { booksToCome = false }: Stage): void {
  const scope = checkZones(session, checkDay(session, findings), findings);
  for (const rule of MARKET_RULES) rule.check(session, scope);
  checkDecoupled(session, scope, booksToCome);
  checkBooks(session, scope);
}
