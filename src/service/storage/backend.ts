// What the service needs from where it keeps its work. Files and Redis both implement it.
// The store is the truth. The queue only hands out work, and the sweeper refills it from the store.

import { blobsOf, isPending, type LiveProgress, type SessionRecord, STATUSES, type Status } from '../session/record.js';
import type { Blob } from './blob.js';

/** A set of sessions that can be listed: those of a status, those with a replay to do, or all. */
export type Index = Status | 'replaying' | 'all';
export const INDEXES: Index[] = [...STATUSES, 'replaying', 'all'];

export interface Query {
  index: Index;
  /** Delivery days, both included. */
  fromDay?: string;
  toDay?: string;
  /** Only the sessions listed after the one with this `sortKeyOf`. */
  after?: string;
  limit: number;
}

export interface NewBlob extends Blob {
  /** The name under which the store has its bytes already. */
  stagedAs?: string;
}

export interface Commit {
  /** The record as it was read; undefined for a new session. */
  previous: SessionRecord | undefined;
  record: SessionRecord;
  blobs: NewBlob[];
}

/** Its methods throw ServiceError `storage-full` or `storage-unavailable`, and never wait for storage to come back. */
export interface Store {
  get(id: string): Promise<SessionRecord | undefined>;
  /**
   * Durably writes the record with its new blobs, and drops the blobs that it no longer names: all or nothing.
   * False if the stored record is no longer `previous`.
   */
  commit(commit: Commit): Promise<boolean>;
  /** Writes a blob's bytes where no reader finds them, for one commit to adopt. It holds up no other write for long. */
  stage(name: string, gzip: Uint8Array): Promise<void>;
  /** Drops those that no commit has adopted. */
  unstage(names: string[]): Promise<void>;
  /** Drops what was staged by processes that have died since. */
  dropAbandoned(): Promise<void>;
  blob(id: string, sha256: string): Promise<Blob | undefined>;
  /** The latest delivery day first, and within a day the newest session first. */
  list(query: Query): Promise<SessionRecord[]>;
  counts(): Promise<Record<Status, number>>;
  /** False if the record has changed since it was read. */
  remove(record: SessionRecord): Promise<boolean>;
  /** Progress need not survive a restart. */
  setProgress(id: string, attempt: number, progress: LiveProgress): Promise<void>;
  progress(id: string, attempt: number): Promise<LiveProgress | undefined>;
  /** Throws unless the store takes writes. One that is merely full still does, for failing and cancelling. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

export interface Job {
  kind: 'clear' | 'replay';
  sessionId: string;
}

/** Never rejects. `again` puts the job back on the queue. */
export type JobHandler = (job: Job) => Promise<'done' | 'again'>;

export interface Consumer {
  /** Takes no more jobs, and resolves when the handlers at work have returned. */
  close(): Promise<void>;
}

/** Hands out each job at least once, clearings before replays. */
export interface Queue {
  /** Does nothing if the job is already waiting or being handled. */
  add(job: Job): Promise<void>;
  consume(handler: JobHandler, concurrency: number): Consumer;
  /** How many consumers there are. One that died may count until its lock would have run out. */
  workers(): Promise<number>;
  close(): Promise<void>;
}

export interface Backend {
  store: Store;
  queue: Queue;
}

export function jobKeyOf({ kind, sessionId }: Job): string {
  return `${kind}-${sessionId}`;
}

export function indexesOf(record: SessionRecord): Index[] {
  return isPending(record.replay) ? ['all', record.status, 'replaying'] : ['all', record.status];
}

export function sortKeyOf({ deliveryDay, createdAt, id }: SessionRecord): string {
  return `${deliveryDay} ${createdAt} ${id}`;
}

/** The sort keys that a query covers: from `min`, up to but without `max`. */
export function keyRangeOf({ fromDay = '', toDay = '', after }: Query): { min: string; max: string } {
  const max = `${toDay}~`;
  return { min: fromDay, max: after !== undefined && after < max ? after : max };
}

export function droppedBlobs({ previous, record }: Commit): string[] {
  const kept = blobsOf(record);
  return previous ? [...blobsOf(previous)].filter((sha256) => !kept.has(sha256)) : [];
}
