// What /metrics says about the auction. It comes from the store, so it does not matter which process did the work.
import type { Kpis } from '../../reports/kpis/schema.js';
import type { Service } from '../../service/service.js';
import type { LiveProgress, SessionRecord, Status } from '../../service/session/record.js';
import { storedKpis } from './stored-kpis.js';

/** How many sessions of a status one scrape reads, from the latest delivery day back. */
const SAMPLE = 100;

export interface StoreState {
  counts: Record<Status, number>;
  workers: number;
  running: { record: SessionRecord; progress: LiveProgress | undefined }[];
  failed: SessionRecord[];
  /** The newest completed session of the latest delivery day that has one. */
  standing: { record: SessionRecord; kpis: Kpis | null } | undefined;
}

export async function readStoreState(service: Service): Promise<StoreState> {
  const { store, queue } = service;
  const [counts, workers, running, failed, [completed]] = await Promise.all([
    store.counts(),
    queue.workers(),
    store.list({ index: 'running', limit: SAMPLE }),
    store.list({ index: 'failed', limit: SAMPLE }),
    store.list({ index: 'completed', limit: 1 }),
  ]);
  return {
    counts,
    workers,
    running: await Promise.all(
      running.map(async (record) => ({ record, progress: await store.progress(record.id, record.attempts) })),
    ),
    failed,
    standing: completed && { record: completed, kpis: await storedKpis(service, completed) },
  };
}
