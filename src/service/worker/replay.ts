// Replays a stored session: step by step if this release cleared it, and otherwise from its decisions.
import { isOfThisRelease } from '../../auction/recorded.js';
import { replay } from '../../auction/replay.js';
import { replayDecisions } from '../../auction/replay-decisions.js';
import type { Audit } from '../../market/audit.js';
import { ClearingError } from '../../market/errors.js';
import type { Replayed } from '../session/record.js';
import { type Blob, sha256Of, unpackJson } from '../storage/blob.js';

/** Blocks its thread. */
export async function replayStored(
  session: unknown,
  stored: { audit: Blob; result: Blob },
  threads: number,
): Promise<Replayed> {
  const audit = unpackJson<Audit>(stored.audit);
  const kind = isOfThisRelease(audit) ? 'steps' : 'decisions';
  try {
    const { resultJson } = await (kind === 'steps'
      ? replay(session, audit, { threads })
      : replayDecisions(session, audit, unpackJson(stored.result)));
    const resultSha256 = sha256Of(resultJson);
    const matches = resultSha256 === stored.result.sha256;
    return { kind, matches, agrees: matches || kind === 'decisions', resultSha256 };
  } catch (error) {
    if (!(error instanceof ClearingError) || error.code !== 'replay-mismatch') throw error;
    return { kind, matches: false, agrees: false, difference: error.message };
  }
}
