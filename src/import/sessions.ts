// Sessions, parts of sessions and order books in our own JSON, merged into the one that the other files add to.
import { isDeepStrictEqual } from 'node:util';
import { documentKind } from '../market/kinds.js';
import { isRecord, quote } from '../market/pointer.js';
import { schemaProblems } from '../market/schema.js';
import { OrderBookInput, Session } from '../market/session.js';
import { inFile, refusal } from './refusal.js';

/** The other files may bring the day and the zones. */
const PART = { ...Session, required: [] };

export interface Part {
  name: string;
  session: Partial<Session>;
}

export function readPart(name: string, value: unknown): Part {
  const kind = documentKind(value) ?? 'a session';
  if (kind !== 'a session') throw refusal(name, `this is ${kind}, not a session or a part of one`);
  const isBook = isRecord(value) && 'nemo' in value;
  const problems = schemaProblems(isBook ? OrderBookInput : PART, value);
  if (problems.length > 0) throw inFile(name, { problems });
  return { name, session: (isBook ? { orderBooks: [value] } : value) as Partial<Session> };
}

/** Lists are joined, without the entries that an earlier part has in just the same form. All else must agree. */
export function mergeParts(parts: Part[], origins: Map<unknown, string>): Partial<Session> {
  const merged: Record<string, unknown> = {};
  for (const { name, session } of parts) {
    for (const [field, value] of Object.entries(session)) {
      const earlier = merged[field];
      if (Array.isArray(value)) {
        const known: unknown[] = Array.isArray(earlier) ? earlier : [];
        for (const entry of value) origins.set(entry, name);
        merged[field] = known.concat(value.filter((entry) => !known.some((old) => isDeepStrictEqual(old, entry))));
      } else if (earlier === undefined) merged[field] = value;
      else if (!isDeepStrictEqual(earlier, value)) {
        throw refusal(
          name,
          `its ${field} is ${quote(value)}, and differs from that of an earlier file, ${quote(earlier)}`,
        );
      }
    }
  }
  return merged;
}
