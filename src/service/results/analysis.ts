// Runs a report over a completed session, in a thread.
import type { Audit } from '../../market/audit.js';
import type { Market } from '../../market/market.js';
import { readMarket } from '../../market/read.js';
import type { Result } from '../../market/result.js';
import type { Service } from '../service.js';
import { assemble } from '../session/assemble.js';
import { type PackedSession, readCompleted } from '../session/documents.js';
import type { SessionRecord } from '../session/record.js';
import { type Blob, unpackJson } from '../storage/blob.js';
import { loadTask, type Task, task } from '../threads/task.js';

/** Each part is read when first asked for, and shared with later reports: never change one. */
export interface CompletedSession {
  readonly market: Market;
  readonly result: Result;
  readonly audit: Audit;
}

export type Analysis<A, R> = (session: CompletedSession, args: A) => R;

/** Reports come in runs on one session, and reading Europe takes far longer than a report does. */
let latest: { key: string; session: CompletedSession } | undefined;

function openCompleted(packed: PackedSession): CompletedSession {
  const parts: { market?: Market; result?: Result; audit?: Audit } = {};
  return {
    get market(): Market {
      parts.market ??= readMarket(assemble(packed.input));
      return parts.market;
    },
    get result(): Result {
      parts.result ??= unpackJson<Result>(packed.result);
      return parts.result;
    },
    get audit(): Audit {
      parts.audit ??= unpackJson<Audit>(packed.audit);
      return parts.audit;
    },
  };
}

export async function runAnalysis(
  id: string,
  packed: PackedSession,
  analysis: Task<Analysis<never, unknown>>,
  args: unknown,
): Promise<unknown> {
  const run = await loadTask(analysis);
  const key = `${id} ${packed.audit.sha256}`;
  if (latest?.key !== key) latest = { key, session: openCompleted(packed) };
  return run(latest.session, args as never);
}

/** A document that is made in the party's turn, and only once for all who ask for the same `key`. */
export async function cachedView(
  service: Service,
  party: string,
  key: string,
  make: () => Promise<Blob>,
): Promise<Blob> {
  const { blobCache, reporting } = service;
  const findOrMake = async (): Promise<Blob> => {
    const view = blobCache.get(key) ?? (await make());
    blobCache.set(key, view);
    return view;
  };
  return blobCache.get(key) ?? reporting.inTurn(party, findOrMake);
}

/** Refuses a session that is not completed. The analysis may throw InputError or ServiceError. */
export async function analyse<A, R>(
  service: Service,
  record: SessionRecord,
  analysis: Task<Analysis<A, R>>,
  args: A,
): Promise<Awaited<R>> {
  const packed = await readCompleted(service, record);
  return (await service.reporting.run(
    task(import.meta.url, runAnalysis),
    record.id,
    packed,
    analysis,
    args,
  )) as Awaited<R>;
}
