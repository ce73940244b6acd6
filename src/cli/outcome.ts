// Reads a session's files and its result, for the commands that say something about a result.
import { InvalidResult, verifiedOutcome } from '../auction/outcome.js';
import { InputError } from '../market/errors.js';
import { documentKind } from '../market/kinds.js';
import { readMarket } from '../market/read.js';
import type { Outcome } from '../reports/outcome.js';
import { Failure, UsageError } from './command.js';
import { blaming, readJson } from './input.js';
import { type ImportFlags, readSession } from './session.js';
import { printable } from './text.js';

export interface Pair {
  sessionPath: string;
  session: unknown;
  path: string;
  document: unknown;
}

/** The last of the paths is the result or audit trail, and the others are the session's. */
export async function readPair(
  paths: string[],
  flags: ImportFlags,
  wanted: 'a result' | 'an audit trail',
): Promise<Pair> {
  const path = paths[paths.length - 1];
  const order = `give the session first, and then ${wanted}`;
  const { path: sessionPath, session } = await readSession(paths.slice(0, -1), flags);
  const first = documentKind(session) ?? 'a session';
  if (first !== 'a session')
    throw new UsageError(`the files are in the wrong order: ${sessionPath} is ${first}; ${order}`);
  const document = await readJson(path);
  const last = documentKind(document) ?? wanted;
  if (last === wanted) return { sessionPath, session, path, document };
  // A bad session is always blamed first.
  await blaming(sessionPath, () => readMarket(session));
  throw new UsageError(`${path} is ${last}; ${order}`);
}

export async function readOutcome(paths: string[], flags: ImportFlags): Promise<Outcome> {
  const { sessionPath, session, path, document } = await readPair(paths, flags, 'a result');
  try {
    return await blaming(sessionPath, () => verifiedOutcome(session, document));
  } catch (error) {
    throw error instanceof InvalidResult ? new Failure(printable(`${path} is ${error.message}`)) : error;
  }
}

/** For work whose bad input is a flag: a problem at `/sessionId` is told as one of `--session-id`. */
export async function blamingFlags<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const lines = error.problems.map(({ pointer, detail }) => {
      const field = /^\/(?!name$)(\w+)$/.exec(pointer)?.[1];
      return field ? `--${field.replace(/_?([A-Z])/g, '-$1').toLowerCase()}: ${detail}` : detail;
    });
    throw new UsageError(lines.map(printable).join('\n'));
  }
}
