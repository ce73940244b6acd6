// The indicators of a result whose audit trail may be missing, and their form as a table.
import { createHash } from 'node:crypto';
import type { Audit } from '../market/audit.js';
import { InputError } from '../market/errors.js';
import { childPointer } from '../market/pointer.js';
import { type Summary, summarise, summariseResult } from './kpis/summary.js';
import type { Outcome } from './outcome.js';
import type { Row } from './tables/table.js';

export type IndicatorsName = keyof Summary;

export const INDICATORS: Record<IndicatorsName, string> = {
  kpis: "The session's indicators",
  overview: 'Prices, net positions and congestion, as the page has them',
};

export const INDICATOR_COLUMNS = ['indicator', 'value'];

export function resultSha256({ result }: Outcome): string {
  return createHash('sha256')
    .update(`${JSON.stringify(result)}\n`)
    .digest('hex');
}

/** Without the audit trail, what describes the run is left out. */
export function indicatorsOf(outcome: Outcome, name: IndicatorsName, audit: Audit | undefined): object {
  const { market, result } = outcome;
  if (audit === undefined) return summariseResult(market, result)[name];
  if (audit.resultSha256 === resultSha256(outcome)) return summarise(market, result, audit)[name];
  throw new InputError([
    { pointer: '/audit', detail: "the audit trail is another result's: its resultSha256 differs" },
  ]);
}

/** A row for each figure, named by its JSON pointer. */
export function indicatorRows(value: unknown, pointer = ''): Row[] {
  if (typeof value !== 'object' || value === null) {
    return [{ indicator: pointer, value: typeof value === 'number' || value === null ? value : String(value) }];
  }
  return Object.entries(value).flatMap(([key, child]) =>
    child === undefined ? [] : indicatorRows(child, childPointer(pointer, key)),
  );
}
