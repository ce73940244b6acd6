// The work behind the report routes. It runs in threads, so nothing here imports the web framework.
import { explain, type Question } from '../../reports/explain/explain.js';
import { Outcome } from '../../reports/outcome.js';
import { type ReportRequest, renderReport } from '../../reports/report.js';
import { actsFor, type Caller } from '../../service/access/access.js';
import type { CompletedSession } from '../../service/results/analysis.js';
import { task } from '../../service/threads/task.js';

export function report({ market, result }: CompletedSession, request: ReportRequest): Uint8Array {
  return new TextEncoder().encode(renderReport(new Outcome(market, result), request));
}

export function explanation(
  { market, result }: CompletedSession,
  ask: { question: Question; caller: Caller },
): Uint8Array {
  const answer = explain(new Outcome(market, result), ask.question, ({ nemo }) => actsFor(ask.caller, nemo));
  return new TextEncoder().encode(JSON.stringify(answer));
}

export const REPORT = task(import.meta.url, report);
export const EXPLANATION = task(import.meta.url, explanation);
