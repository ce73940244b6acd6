// What is known of an upload when its last byte has come.
import type { Caller } from '../access/access.js';
import { ServiceError } from '../errors.js';
import type { Receipt, SessionRecord } from '../session/record.js';

export interface Arrival {
  atMs: number;
  caller: Caller;
  /** As `partyOf` names it. */
  party: string;
  /** Everyone who holds a key. */
  callers: Caller[];
  /** The two headers, as sent. */
  ifMatch?: string;
  ifNoneMatch?: string;
}

export interface Stored {
  receipt: Receipt;
  /** The ETag, without its quotes. */
  version: string;
}

export function stamp(
  record: SessionRecord,
  { atMs }: Arrival,
): Pick<Receipt, 'sessionId' | 'sequence' | 'receivedAt'> {
  return { sessionId: record.id, sequence: record.revision + 1, receivedAt: new Date(atMs).toISOString() };
}

function tagsOf(header: string): string[] {
  return header.split(',').map((tag) => tag.trim());
}

/**
 * RFC 9110, section 13.1. It is atomic when called within the change that is committed.
 * `version` is undefined if the thing does not exist.
 */
export function requireConditions({ ifMatch, ifNoneMatch }: Arrival, what: string, version: string | undefined): void {
  const isNamed = (tags: string[]): boolean =>
    version !== undefined && (tags.includes('*') || tags.includes(`"${version}"`));
  const failure = (header: string): ServiceError => {
    const state = version === undefined ? 'does not exist' : `has the ETag "${version}"`;
    return new ServiceError('precondition-failed', `${header} does not hold: ${what} ${state}. Nothing was changed.`);
  };
  if (ifMatch !== undefined && !isNamed(tagsOf(ifMatch))) throw failure('If-Match');
  if (ifNoneMatch !== undefined && isNamed(tagsOf(ifNoneMatch).map((tag) => tag.replace(/^W\//, '')))) {
    throw failure('If-None-Match');
  }
}
