import { isDeepStrictEqual } from 'node:util';
import { Audit, type AuditEvent } from '../market/audit.js';
import { ClearingError, InputError } from '../market/errors.js';
import { readMarket } from '../market/read.js';
import { schemaProblems } from '../market/schema.js';
import { packageVersion } from '../market/version.js';
import type { Cleared, Control } from './control.js';
import { RecordedPace } from './pace.js';
import { Run } from './run.js';
import { resolveThreads } from './threads.js';
import { hashMarket } from './trail.js';

/**
 * Runs the steps of a recorded search again and returns the same result, byte for byte.
 * Otherwise it throws a ClearingError that names the first step that differs.
 */
export async function replay(
  session: unknown,
  trail: unknown,
  control: Pick<Control, 'onProgress' | 'threads'> = {},
): Promise<Cleared> {
  const threads = resolveThreads(control.threads);
  const problems = schemaProblems(Audit, trail);
  if (problems.length > 0)
    throw new InputError(problems.map((own) => ({ ...own, detail: `in the audit trail: ${own.detail}` })));
  const audit = trail as Audit;
  const market = { ...readMarket(session), options: audit.options };
  const mismatch = (step: number, what: string): ClearingError => {
    const [then, now] = [audit.versions.dayahead, packageVersion()];
    const hint = then === now ? '' : ` (recorded by dayahead ${then}, replayed by ${now})`;
    return new ClearingError('replay-mismatch', `Step ${step} differs: ${what}${hint}`);
  };
  if (hashMarket(market) !== audit.inputSha256)
    throw mismatch(0, 'this is not the session that the audit trail records');

  const compare = (event: AuditEvent | undefined, index: number): void => {
    const recorded: AuditEvent | undefined = audit.events[index];
    if (isDeepStrictEqual(event, recorded)) return;
    const step = Math.min(event?.step ?? Infinity, recorded?.step ?? Infinity);
    throw mismatch(step, `the trail has ${describe(recorded)}, and the replay ${describe(event)}`);
  };
  const cleared = await new Run(market, new RecordedPace(audit), { ...control, threads, onEvent: compare }).complete();
  const { events, stop, resultSha256 } = cleared.audit;
  compare(undefined, events.length);
  if (stop.step !== audit.stop.step)
    throw mismatch(stop.step, `the search ends here, and the trail at step ${audit.stop.step}`);
  if (resultSha256 !== audit.resultSha256)
    throw mismatch(stop.step, `the result's hash is ${resultSha256}, not ${audit.resultSha256}`);
  return cleared;
}

function describe(event: AuditEvent | undefined): string {
  if (!event) return 'nothing more';
  const { step, kind, detail, orders, welfare, upperBound } = event;
  const figure = welfare ?? upperBound;
  const extras = `${figure === undefined ? '' : `, ${figure} EUR`}${orders ? `, ${orders.length} orders` : ''}`;
  return `${kind} at step ${step} (${detail}${extras})`;
}
