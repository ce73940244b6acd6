// Under "last-write" an update replaces whatever stood. The ledger only serves to warn whose value that was.
import { isDeepStrictEqual } from 'node:util';
import type { ReceiptWarning } from '../session/record.js';
import { type Change, type Giver, inPeriod, type Ledger, replacementWarnings, SILENT } from './ledger.js';

const ADVICE = 'With gate.tsoData "separate", each TSO keeps its own values.';

type Claim = Ledger['claims'][string][number];

function periodsOf(value: unknown): number[] | undefined {
  const isSeries = Array.isArray(value) && value.length > 0 && value.every((x) => x === null || typeof x !== 'object');
  return isSeries ? [...value.keys()] : undefined;
}

/** What is left of a claim once the value has changed; undefined if nothing is. */
function remainderOf(claim: Claim, before: unknown, after: unknown): Claim | undefined {
  const periods = claim.periods ?? periodsOf(before) ?? periodsOf(after);
  if (!periods) return isDeepStrictEqual(before, after) ? claim : undefined;
  const kept = periods.filter((period) => inPeriod(before, period) === inPeriod(after, period));
  if (kept.length === periods.length) return claim;
  return kept.length > 0 ? { ...claim, periods: kept } : undefined;
}

/** The changes are in the network already. */
export function noteWrites(ledger: Ledger, changes: Change[], tso: Giver): ReceiptWarning[] {
  const replaced: { tso: string; place: string }[] = [];
  for (const { key, place, element, field, before, value } of changes) {
    const claims = ledger.claims[key] ?? [];
    const own = claims.find((claim) => claim.tso === tso);
    ledger.claims[key] = claims.flatMap((claim) => {
      if (claim === own) return [];
      const remainder = remainderOf(claim, before, element[field]);
      if (remainder !== claim) replaced.push({ tso: claim.tso, place });
      return remainder ?? [];
    });
    if (tso === undefined) continue;
    const wasOwn = (period: number): boolean => own !== undefined && (own.periods?.includes(period) ?? true);
    const all = periodsOf(value);
    const periods = all?.filter((period) => inPeriod(value, period) !== SILENT || wasOwn(period));
    ledger.claims[key].push({ tso, periods: periods?.length === all?.length ? undefined : periods });
  }
  return replacementWarnings(replaced, ADVICE);
}
