import { quote } from '../pointer.js';
import type { Session } from '../session.js';
import { type Draft, located } from './draft.js';
import { lookup, type Scope } from './scope.js';

export function checkDecoupled(session: Draft<Session>, { findings, zones }: Scope): void {
  const { decoupled } = session;
  const lines = lookup(findings, 'line', session.lines, '/lines');
  for (const [id, at] of located(decoupled?.lines, '/decoupled/lines')) lines.find(id, at);
  for (const [id, at] of located(decoupled?.zones, '/decoupled/zones')) {
    const zone = zones.find(id, at);
    if (zone && !zone.decouplable) {
      findings.add(at, `zone ${quote(id)} is not decouplable; only a zone with "decouplable": true may be decoupled`);
    }
  }
}
