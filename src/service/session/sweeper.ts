// The work that no request triggers: closing gates on time, refilling the queue, retention and tidying.
// Every process sweeps. Each step is a compare-and-set or a repeatable add, so none needs to lead.
import { setTimeout as sleep } from 'node:timers/promises';
import { isRefusal } from '../errors.js';
import { closeGate, isDue } from '../gate/gate.js';
import type { Service } from '../service.js';
import { type Index, type Job, sortKeyOf } from '../storage/backend.js';
import { isFinished, isPending, type SessionRecord } from './record.js';
import { allSessions } from './sessions.js';

const PAGE_SIZE = 50;
const DAY_MS = 86_400_000;

export class Sweeper {
  readonly #service: Service;
  readonly #stop = new AbortController();
  readonly #cursors = new Map<Index, string | undefined>();
  readonly #running: Promise<void>;

  constructor(service: Service) {
    this.#service = service;
    this.#running = this.#run();
  }

  close(): Promise<void> {
    this.#stop.abort();
    return this.#running;
  }

  async #run(): Promise<void> {
    const { signal } = this.#stop;
    const steps = [
      (): Promise<void> => this.#closeGates(),
      (): Promise<void> => this.#refill('running', 'clear'),
      (): Promise<void> => this.#refill('queued', 'clear'),
      (): Promise<void> => this.#refill('replaying', 'replay'),
      (): Promise<void> => this.#expire(),
      (): Promise<void> => this.#service.store.dropAbandoned(),
    ];
    while (!signal.aborted) {
      for (const step of steps) if (!signal.aborted) await step().catch((error: unknown) => this.#report(error));
      await sleep(this.#service.config.sweepSeconds * 1000, undefined, { signal }).catch(() => undefined);
    }
  }

  #report(error: unknown): void {
    // An outage is logged once, where the connection is watched.
    this.#service.log[isRefusal(error, 'storage-unavailable') ? 'debug' : 'error']({ err: error }, 'sweep failed');
  }

  /** One page a sweep, round and round, so that a sweep costs the same however many sessions there are. */
  async #nextPage(index: Index): Promise<SessionRecord[]> {
    const page = await this.#service.store.list({ index, after: this.#cursors.get(index), limit: PAGE_SIZE });
    this.#cursors.set(index, page.length === PAGE_SIZE ? sortKeyOf(page[PAGE_SIZE - 1]) : undefined);
    return page.reverse();
  }

  async #closeGates(): Promise<void> {
    for await (const { id, gate } of allSessions(this.#service.store, { index: 'open' })) {
      if (gate && isDue(gate)) await closeGate(this.#service, id, 'if-due');
    }
  }

  async #refill(index: Index, kind: Job['kind']): Promise<void> {
    for (const { id } of await this.#nextPage(index)) await this.#service.queue.add({ kind, sessionId: id });
  }

  async #expire(): Promise<void> {
    const { config, store, log } = this.#service;
    if (!Number.isFinite(config.retentionDays)) return;
    for (const record of await this.#nextPage('all')) {
      const { id, status, finishedAt, replay } = record;
      const expired = finishedAt !== undefined && Date.now() - Date.parse(finishedAt) > config.retentionDays * DAY_MS;
      if (expired && isFinished(status) && !isPending(replay) && (await store.remove(record))) {
        log.info({ sessionId: id }, 'session removed after its retention');
      }
    }
  }
}
