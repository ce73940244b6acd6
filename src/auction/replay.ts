import { isDeepStrictEqual } from 'node:util';
import type { Audit, AuditEvent } from '../market/audit.js';
import { ClearingError } from '../market/errors.js';
import { packageVersion } from '../market/version.js';
import type { Cleared, Control } from './control.js';
import { RecordedPace } from './pace.js';
import { isOfThisRelease, readRecorded } from './recorded.js';
import { Run } from './run.js';
import { resolveThreads } from './threads.js';

/**
 * Runs the steps of a recorded search again and returns the same result, byte for byte.
 * Otherwise it throws a ClearingError that names the first step that differs, or the release that is needed.
 */
export async function replay(
  session: unknown,
  trail: unknown,
  control: Pick<Control, 'onProgress' | 'threads'> = {},
): Promise<Cleared> {
  const threads = resolveThreads(control.threads);
  const { market, audit } = readRecorded(session, trail);
  if (!isOfThisRelease(audit)) throw otherRelease(audit);
  const compare = (event: AuditEvent | undefined, index: number): void => {
    const recorded: AuditEvent | undefined = audit.events[index];
    if (isDeepStrictEqual(event, recorded)) return;
    const step = Math.min(event?.step ?? Infinity, recorded?.step ?? Infinity);
    throw mismatch(step, `the trail has ${describe(recorded)}, and the replay ${describe(event)}`);
  };
  const cleared = await new Run(market, new RecordedPace(audit), { ...control, threads, onEvent: compare }).complete();
  const { events, stop, resultSha256, decisions } = cleared.audit;
  compare(undefined, events.length);
  if (stop.step !== audit.stop.step)
    throw mismatch(stop.step, `the search ends here, and the trail at step ${audit.stop.step}`);
  if (resultSha256 !== audit.resultSha256)
    throw mismatch(stop.step, `the result's hash is ${resultSha256}, not ${audit.resultSha256}`);
  if (audit.decisions && !isDeepStrictEqual(...asJson(audit.decisions, decisions)))
    throw mismatch(stop.step, 'the final decisions are not those in the trail');
  return cleared;
}

/** A trail that was written out has lost the sign of any zero. */
function asJson(first: unknown, second: unknown): [unknown, unknown] {
  return JSON.parse(JSON.stringify([first, second]));
}

function mismatch(step: number, what: string): ClearingError {
  return new ClearingError('replay-mismatch', `Step ${step} differs: ${what}`);
}

function otherRelease({ versions, decisions }: Audit): ClearingError {
  const flags = decisions ? '--decisions' : '--decisions --result FILE';
  return new ClearingError(
    'replay-mismatch',
    `The audit trail was recorded by dayahead ${versions.dayahead}, and ${packageVersion()} cannot take its steps again. ` +
      `Replay it with that release, or re-create its prices and volumes with ${flags} (replayDecisions in the library)`,
  );
}

function describe(event: AuditEvent | undefined): string {
  if (!event) return 'nothing more';
  const { step, kind, detail, orders, welfare, upperBound } = event;
  const figure = welfare ?? upperBound;
  const extras = `${figure === undefined ? '' : `, ${figure} EUR`}${orders ? `, ${orders.length} orders` : ''}`;
  return `${kind} at step ${step} (${detail}${extras})`;
}
