// What the service says about a result, without a service. Each function verifies the result first.
import { type Comparison, compareOutcomes } from '../reports/compare/compare.js';
import { type AnyReportName, type ReportOptions, standaloneReport } from '../reports/standalone.js';
import { verifiedOutcome } from './outcome.js';

export interface SessionAndResult {
  session: unknown;
  result: unknown;
}

/** A table, an ENTSO-E document or a set of indicators, as the service's text; or a workbook's bytes. */
export function report(
  session: unknown,
  result: unknown,
  name: AnyReportName,
  options: ReportOptions & { format: 'xlsx' },
): Promise<Uint8Array>;
export function report(
  session: unknown,
  result: unknown,
  name: AnyReportName,
  options?: ReportOptions & { format?: 'json' | 'csv' | 'xml' },
): Promise<string>;
export function report(
  session: unknown,
  result: unknown,
  name: AnyReportName,
  options?: ReportOptions,
): Promise<string | Uint8Array>;
export async function report(
  session: unknown,
  result: unknown,
  name: AnyReportName,
  options: ReportOptions = {},
): Promise<string | Uint8Array> {
  return standaloneReport(await verifiedOutcome(session, result), name, options);
}

/** What changed in prices, flows, welfare and accepted orders. */
export async function compare(before: SessionAndResult, after: SessionAndResult): Promise<Comparison> {
  return compareOutcomes(
    await verifiedOutcome(before.session, before.result),
    await verifiedOutcome(after.session, after.result),
  );
}
