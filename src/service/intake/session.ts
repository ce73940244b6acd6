// Validates a posted session, and splits it into the parts that are stored.

import { isRecord } from '../../market/pointer.js';
import { schemaProblems } from '../../market/schema.js';
import type { Session } from '../../market/session.js';
import { validateSession } from '../../market/validate.js';
import type { Limits } from '../config.js';
import type { Network } from '../session/assemble.js';
import { type Decoupled, type Hub, joinDecoupled, type StoredInput } from '../session/record.js';
import { type Blob, pack, sha256Of, unpackJson } from '../storage/blob.js';
import { task } from '../threads/task.js';
import { decompress, parseBody, refuseIfAny } from './body.js';
import { type PackedBook, packBook } from './book.js';
import { countValues, tooMany } from './counting.js';
import { familyProblems, timeProblems } from './limits.js';
import { GateSettings } from './requests.js';
import { NETWORK_PLAN, ptdfProblems, SESSION_PLAN } from './sizes.js';

const CONTRACT_SECONDS = 600;

export interface PostedSession extends Pick<StoredInput, 'zones' | 'decoupled' | 'options'> {
  sha256: string;
  deliveryDay: string;
  network: Blob;
  books: PackedBook[];
  gate: GateSettings;
}

function splitOffGate(body: unknown, open: boolean): { gate: GateSettings; session: Session } {
  const { gate, ...rest } = isRecord(body) ? body : { gate: undefined };
  const session = isRecord(body) ? rest : body;
  const problems = validateSession(session, { booksToCome: open });
  if (gate !== undefined && !open && !(isRecord(gate) && Object.keys(gate).join() === 'publishCurves')) {
    const detail = 'only a session that is posted with ?open=true has a gate; any other may give publishCurves alone';
    problems.push({ pointer: '/gate', detail });
  } else if (gate !== undefined) problems.push(...schemaProblems(GateSettings, gate, '/gate'));
  refuseIfAny(problems);
  return { gate: (gate ?? {}) as GateSettings, session: session as Session };
}

export function readPostedSession(bytes: Uint8Array, open: boolean, limits: Limits): PostedSession {
  const plain = decompress(bytes, limits.bodyBytes);
  const body = parseBody(plain, SESSION_PLAN, limits);
  refuseIfAny(ptdfProblems(body, limits));
  const { gate, session } = splitOffGate(body, open);
  const { orderBooks = [], decoupled = {}, options = {}, ...network } = session;
  refuseIfAny([
    ...orderBooks.flatMap((book, index) => familyProblems(book, `/orderBooks/${index}`, limits)),
    ...timeProblems(options, limits),
  ]);
  const networkText = JSON.stringify(network);
  countValues(networkText, NETWORK_PLAN, limits);
  const books = orderBooks.map((book) => packBook(book, limits));
  if (books.reduce((sum, { size }) => sum + size.bytes, 0) > limits.bookBytesPerSession) {
    refuseIfAny([{ pointer: '/orderBooks', detail: tooMany(limits, 'bookBytesPerSession') }]);
  }
  const seconds = Math.min(CONTRACT_SECONDS, limits.timeLimitSeconds);
  return {
    sha256: sha256Of(plain),
    deliveryDay: session.deliveryDay,
    network: pack(networkText),
    books,
    zones: session.zones.map(({ id, decouplable = false, virtual = false }) => ({ id, decouplable, virtual })),
    decoupled: joinDecoupled({ zones: [], lines: [] }, decoupled),
    options: { timeLimitSeconds: seconds, extensionSeconds: seconds, ...options },
    gate,
  };
}

/** `hubs` are those that have a book or were expected to. */
export function checkDecoupling(network: Blob, hubs: Hub[], decoupled: Partial<Decoupled>): void {
  refuseIfAny(validateSession({ ...unpackJson<Network>(network), orderBooks: hubs, decoupled }));
}

export const READ_POSTED_SESSION = task(import.meta.url, readPostedSession);
export const CHECK_DECOUPLING = task(import.meta.url, checkDecoupling);
