// What every replay starts from: a well-formed audit trail, and the session that it records.
import { Audit } from '../market/audit.js';
import { ClearingError, InputError } from '../market/errors.js';
import type { Market } from '../market/market.js';
import { readMarket } from '../market/read.js';
import { schemaProblems } from '../market/schema.js';
import { packageVersion } from '../market/version.js';
import { hashMarket } from './trail.js';

export function readRecorded(session: unknown, trail: unknown): { market: Market; audit: Audit } {
  const audit = readAudit(trail);
  const market = { ...readMarket(session), options: audit.options };
  if (hashMarket(market) !== audit.inputSha256)
    throw new ClearingError('replay-mismatch', 'Step 0 differs: this is not the session that the audit trail records');
  return { market, audit };
}

/** Only the release that took the steps can take them again. */
export function isOfThisRelease({ versions }: Audit): boolean {
  return versions.dayahead === packageVersion();
}

export function readAudit(trail: unknown): Audit {
  const problems = schemaProblems(Audit, trail);
  const audit = trail as Audit;
  if (problems.length === 0 && (audit.formatVersion === 1) !== (audit.decisions === undefined)) {
    const detail = `version ${audit.formatVersion} ${audit.decisions ? 'has no' : 'needs'} "decisions"`;
    problems.push({ pointer: '/decisions', detail });
  }
  if (problems.length === 0) return audit;
  throw new InputError(problems.map((own) => ({ ...own, detail: `in the audit trail: ${own.detail}` })));
}
