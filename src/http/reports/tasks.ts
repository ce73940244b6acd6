// The work behind the report routes. It runs in threads, so nothing here imports the web framework.
import { decodeText } from '../../market/decode.js';
import { readMarket } from '../../market/read.js';
import { readCapacities } from '../../reports/entsoe/capacities.js';
import { explain, type Question } from '../../reports/explain/explain.js';
import { Outcome } from '../../reports/outcome.js';
import { type ReportRequest, renderReport } from '../../reports/report.js';
import { actsFor, type Caller } from '../../service/access/access.js';
import type { NetworkUpdate } from '../../service/intake/requests.js';
import type { CompletedSession } from '../../service/results/analysis.js';
import type { Network } from '../../service/session/assemble.js';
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

type LineUpdate = NonNullable<NetworkUpdate['lines']>[number];

/** A period of which the document says nothing keeps its capacity, or its fall-back to the default. */
export function readA61(upload: Uint8Array, network: Network): NetworkUpdate {
  const updates = new Map<string, LineUpdate>();
  for (const { line: id, direction, capacityMw } of readCapacities(decodeText(upload), readMarket(network))) {
    const before = network.lines?.find((line) => line.id === id)?.[direction] ?? null;
    const merged = capacityMw.map((mw, period) => mw ?? (Array.isArray(before) ? before[period] : before));
    updates.set(id, { id, ...updates.get(id), [direction]: merged });
  }
  return { lines: [...updates.values()] };
}

export const REPORT = task(import.meta.url, report);
export const EXPLANATION = task(import.meta.url, explanation);
export const READ_A61 = task(import.meta.url, readA61);
