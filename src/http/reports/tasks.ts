// The work behind the report routes. It runs in threads, so nothing here imports the web framework.
import type { TryOut } from '../../market/trial.js';
import { explain, type Question } from '../../reports/explain/explain.js';
import { Outcome } from '../../reports/outcome.js';
import { type ReportRequest, renderReport } from '../../reports/report.js';
import { actsFor, type Caller } from '../../service/access/access.js';
import type { CompletedSession } from '../../service/results/analysis.js';
import { task } from '../../service/threads/task.js';
import { loadSolver } from '../../solver/highs.js';

export function report({ market, result }: CompletedSession, request: ReportRequest): Uint8Array {
  return new TextEncoder().encode(renderReport(new Outcome(market, result), request));
}

export interface Ask {
  question: Question;
  caller: Caller;
}

function answer(outcome: Outcome, { question, caller }: Ask, tryOut: TryOut): Uint8Array {
  const explained = explain(outcome, question, ({ nemo }) => actsFor(caller, nemo), tryOut);
  return new TextEncoder().encode(JSON.stringify(explained));
}

/** Undefined if the answer needs the auction cleared again. */
export function quickExplanation({ market, result }: CompletedSession, ask: Ask): Uint8Array | undefined {
  let needsTrial = false;
  const body = answer(new Outcome(market, result), ask, () => {
    needsTrial = true;
    return undefined;
  });
  return needsTrial ? undefined : body;
}

export async function explanation({ market, result }: CompletedSession, ask: Ask): Promise<Uint8Array> {
  // Few requests need the clearing, and it is slow to load.
  const { tryOutWith } = await import('../../auction/try-out.js');
  const outcome = new Outcome(market, result);
  return answer(outcome, ask, tryOutWith(await loadSolver(), outcome));
}

export const REPORT = task(import.meta.url, report);
export const QUICK_EXPLANATION = task(import.meta.url, quickExplanation);
export const EXPLANATION = task(import.meta.url, explanation);
