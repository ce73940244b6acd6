// What the service says about a result, without a service. Each function verifies the result first.

import { InputError } from '../market/errors.js';
import { quote, quoteSome } from '../market/pointer.js';
import { type Comparison, compareOutcomes } from '../reports/compare/compare.js';
import { explain as answer, type Explanation, type Question } from '../reports/explain/explain.js';
import type { Outcome } from '../reports/outcome.js';
import { type AnyReportName, type ReportOptions, standaloneReport } from '../reports/standalone.js';
import { loadSolver } from '../solver/highs.js';
import { verifiedOutcome } from './outcome.js';
import { tryOutWith } from './try-out.js';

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

/** Why a price, an order or a flow came out as it did. With `nemo`, as that NEMO is answered: with no other's orders. */
export async function explain(
  session: unknown,
  result: unknown,
  question: Question,
  { nemo }: { nemo?: string } = {},
): Promise<Explanation> {
  return explainOutcome(await verifiedOutcome(session, result), question, nemo);
}

export async function explainOutcome(
  outcome: Outcome,
  question: Question,
  nemo: string | undefined,
): Promise<Explanation> {
  const nemos = new Set(outcome.market.books.map((book) => book.nemo));
  if (nemo !== undefined && !nemos.has(nemo)) {
    throw new InputError([{ pointer: '/nemo', detail: `unknown NEMO ${quote(nemo)}; there are ${quoteSome(nemos)}` }]);
  }
  return answer(
    outcome,
    question,
    (book) => book.nemo === (nemo ?? book.nemo),
    tryOutWith(await loadSolver(), outcome),
  );
}

/** What changed in prices, flows, welfare and accepted orders. */
export async function compare(before: SessionAndResult, after: SessionAndResult): Promise<Comparison> {
  return compareOutcomes(
    await verifiedOutcome(before.session, before.result),
    await verifiedOutcome(after.session, after.result),
  );
}
