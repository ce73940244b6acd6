// Finds every problem of a session: first of shape, then of meaning in whatever has a sound shape.

import { checkBooks } from './checks/books.js';
import { checkDay } from './checks/day.js';
import { type Draft, withoutFaults } from './checks/draft.js';
import { Findings } from './checks/findings.js';
import { checkDecoupled, checkLineSets, checkLines } from './checks/lines.js';
import { checkRegions } from './checks/regions.js';
import { checkAreaBorders, checkZoneGroups, checkZones } from './checks/zones.js';
import type { Problem } from './errors.js';
import { MAX_PROBLEMS } from './limits.js';
import { isRecord } from './pointer.js';
import { schemaProblems } from './schema.js';
import { Session } from './session.js';

/** Empty for a valid session. A long list is cut short, and its last entry says so. */
export function validateSession(session: unknown): Problem[] {
  const faults = schemaProblems(Session, session);
  if (!isRecord(session)) return faults;
  const findings = new Findings(session, faults);
  if (faults.length < MAX_PROBLEMS) checkMeaning(withoutFaults<Session>(session, faults), findings);
  return findings.list();
}

function checkMeaning(session: Draft<Session>, findings: Findings): void {
  const scope = checkZones(session, checkDay(session, findings), findings);
  const lines = checkLines(session, scope);
  checkLineSets(session, lines, scope);
  checkRegions(session, scope);
  checkZoneGroups(session, scope);
  checkAreaBorders(session, scope);
  checkDecoupled(session, lines, scope);
  checkBooks(session, scope);
}
