// Parses a session that is yet to be cleared, refusing at once one of a size that would only exhaust the machine.
import { InputError } from '../market/errors.js';
import { parseJson } from '../market/json.js';
import { type Limits, readLimits } from '../service/config.js';
import { messageOf } from '../service/errors.js';
import { countValues } from '../service/intake/counting.js';
import { ptdfProblems, SESSION_PLAN } from '../service/intake/sizes.js';
import { UsageError } from './command.js';

/** Over the service's defaults, since a command shares its machine with no rival. */
const HEADROOM = 10;

function limitsOfCommand(): Limits {
  try {
    return readLimits(process.env, HEADROOM);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** Apart from parsing, so that another thread can do it. */
export function checkSize(text: string): void {
  countValues(text, SESSION_PLAN, limitsOfCommand());
}

export function parseSession(text: string): unknown {
  const session = parseJson(text);
  const problems = ptdfProblems(session, limitsOfCommand());
  if (problems.length > 0) throw new InputError(problems);
  return session;
}
