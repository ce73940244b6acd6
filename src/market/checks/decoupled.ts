import { quote, quoteSome } from '../pointer.js';
import type { Session } from '../session.js';
import { type Draft, located, whole } from './draft.js';
import { lookup, type Scope } from './scope.js';

export function checkDecoupled(session: Draft<Session>, { findings, zones }: Scope, booksToCome: boolean): void {
  const { decoupled } = session;
  const lines = lookup(findings, 'line', session.lines, '/lines');
  for (const [id, at] of located(decoupled?.lines, '/decoupled/lines')) lines.find(id, at);
  const books = whole(session.orderBooks ?? []);
  const readable = !findings.wasBlanked('/orderBooks') && books?.every(({ nemo, zone }) => nemo && zone);
  for (const [{ nemo, zone }, at] of located(decoupled?.books, '/decoupled/books')) {
    if (!zones.find(zone, `${at}/zone`) || nemo === undefined || !readable || booksToCome) continue;
    const nemos = (books ?? []).flatMap((book) => (book.zone === zone ? (book.nemo ?? []) : []));
    if (nemos.includes(nemo)) continue;
    const others = nemos.length > 0 ? `it has those of ${quoteSome(nemos)}` : 'it has none';
    findings.add(`${at}/nemo`, `zone ${quote(zone)} has no book of ${quote(nemo)} to decouple; ${others}`);
  }
  for (const [id, at] of located(decoupled?.zones, '/decoupled/zones')) {
    const zone = zones.find(id, at);
    if (zone && !zone.decouplable) {
      findings.add(at, `zone ${quote(id)} is not decouplable; only a zone with "decouplable": true may be decoupled`);
    }
  }
}
