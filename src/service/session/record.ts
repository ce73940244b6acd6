// What the store keeps about a session. Large documents are blobs that the record names by their hash.

import type { Progress } from '../../auction/control.js';
import type { Conflict, FailureCode, Problem } from '../../market/errors.js';
import type { OrderList } from '../../market/products/products.js';
import type { OptionsInput } from '../../market/session.js';
import { SetupError } from '../errors.js';

export const RECORD_FORMAT_VERSION = 1;

export const STATUSES = ['open', 'queued', 'running', 'completed', 'failed', 'cancelled'] as const;
export type Status = (typeof STATUSES)[number];

/** A product that release 0.1 did not have is counted only where a book has any. */
export type OrderCounts = { [List in OrderList]?: number };

export interface Hub {
  nemo: string;
  zone: string;
}

export const TSO_DATA = ['last-write', 'separate'] as const;

export interface ReceiptWarning {
  code: 'replaced';
  /** Whose value it was; left out for the operator. */
  tso?: string;
  detail: string;
}

export interface Receipt {
  sessionId: string;
  kind: 'order-book' | 'withdrawal' | 'network';
  nemo?: string;
  zone?: string;
  tso?: string;
  /** Of the uploaded bytes after decompression; a withdrawal carries that of the book withdrawn. */
  sha256: string;
  /** The session's revision that this upload made: a later one overrides an earlier one. */
  sequence: number;
  receivedAt: string;
  warnings?: ReceiptWarning[];
}

/** Of a book's JSON as it is stored. */
export interface BookSize {
  values: number;
  bytes: number;
}

export interface StoredBook extends Hub {
  blob: string;
  orders: OrderCounts;
  /** Release 0.1 stored none. */
  size?: BookSize;
  receipt: Receipt;
  idempotencyHash?: string;
}

export interface Decoupled {
  zones: string[];
  lines: string[];
  /** Absent when there are none. One that never came may be among them. */
  books?: Hub[];
}

/** The parts from which the session is put together for the solver. */
export interface StoredInput {
  /** The session without its books, `decoupled` and `options`. */
  network: string;
  networkReceipts: Receipt[];
  books: StoredBook[];
  zones: { id: string; decouplable: boolean; virtual: boolean }[];
  decoupled: Decoupled;
  options: Required<Pick<OptionsInput, 'timeLimitSeconds' | 'extensionSeconds'>> & OptionsInput;
}

export interface Gate {
  closesAt?: string;
  closedAt?: string;
  tsoData?: (typeof TSO_DATA)[number];
  expectedBooks: Hub[];
  autoDecouple: boolean | 'empty-zones';
  /** The zones that the closure decoupled. */
  autoDecoupled: string[];
  publishCurves?: boolean;
}

export interface StoredOutput {
  result: string;
  audit: string;
  /** Small documents derived from the result, by name. */
  artefacts: Record<string, string>;
}

export interface Failure {
  code: FailureCode | 'invalid-input' | 'solver-crashed' | 'storage-full';
  /** May name orders, like `problems`: `failureFor` decides who reads them. */
  message: string;
  conflicts?: Conflict[];
  problems?: Problem[];
}

/** The state of a piece of queued work: the clearing itself, or a replay. */
export interface Run {
  status: Status;
  /** Rises each time that a worker takes the work. Only the holder of the latest may finish it. */
  attempts: number;
  /** Attempts that ended with a dead solver or worker. */
  crashes: number;
  startedAt?: string;
  finishedAt?: string;
  failure?: Failure;
}

export const REPLAY_KINDS = ['steps', 'decisions'] as const;

export interface Replayed {
  kind: (typeof REPLAY_KINDS)[number];
  /** The very same bytes. */
  matches: boolean;
  /** The same welfare, prices and volumes, within the verifier's tolerances. */
  agrees: boolean;
  resultSha256?: string;
  /** Where the replay left the audit trail, or the published result. */
  difference?: string;
}

export interface Replay extends Run, Partial<Replayed> {
  requestedAt: string;
}

export interface SessionRecord extends Run {
  formatVersion: typeof RECORD_FORMAT_VERSION;
  id: string;
  /** 1 when created, and 1 more with each commit. */
  revision: number;
  deliveryDay: string;
  createdAt: string;
  /** Identifies the request that created the session, to tell a retry from a reused Idempotency-Key. */
  fingerprint: string;
  rerunOf?: string;
  gate?: Gate;
  /** One for each API process that has uploads under way as the gate falls due. */
  holds?: string[];
  input: StoredInput;
  /** The document that says who gave what to the network. */
  ledger?: string;
  extensions: { seconds: number; requestedAt: string; idempotencyHash?: string }[];
  publishNow: boolean;
  output?: StoredOutput;
  replay?: Replay;
}

export interface LiveProgress extends Progress {
  /** The latest points at which welfare or bound changed. */
  history: { seconds: number; welfare: number; upperBound: number }[];
}

export function isFinished(status: Status): boolean {
  return status === 'completed' || status === 'failed' || status === 'cancelled';
}

export function isPending(run: Run | undefined): boolean {
  return run?.status === 'queued' || run?.status === 'running';
}

export function extraSecondsOf(record: SessionRecord): number {
  return record.extensions.reduce((sum, { seconds }) => sum + seconds, 0);
}

export function sameHub(a: Hub, b: Hub): boolean {
  return a.nemo === b.nemo && a.zone === b.zone;
}

export function hubKeyOf({ nemo, zone }: Hub): string {
  return JSON.stringify([nemo, zone]);
}

export function distinctHubs(hubs: Hub[]): Hub[] {
  return [...new Map(hubs.map(({ nemo, zone }) => [hubKeyOf({ nemo, zone }), { nemo, zone }])).values()];
}

export function joinDecoupled(old: Decoupled, { zones = [], lines = [], books = [] }: Partial<Decoupled>): Decoupled {
  const hubs = distinctHubs([...(old.books ?? []), ...books]);
  return {
    zones: [...new Set([...old.zones, ...zones])],
    lines: [...new Set([...old.lines, ...lines])],
    ...(hubs.length > 0 ? { books: hubs } : {}),
  };
}

export function inputBlobsOf({ input }: SessionRecord): string[] {
  return [input.network, ...input.books.map(({ blob }) => blob)];
}

export function blobsOf(record: SessionRecord): Set<string> {
  const { output, ledger } = record;
  const outputs = output ? [output.result, output.audit, ...Object.values(output.artefacts)] : [];
  return new Set([...inputBlobsOf(record), ...(ledger ? [ledger] : []), ...outputs]);
}

export function parseRecord(json: string): SessionRecord {
  const record: SessionRecord = JSON.parse(json);
  if (record.formatVersion !== RECORD_FORMAT_VERSION) {
    throw new SetupError(
      `Session ${record.id} is stored in format ${record.formatVersion}; this release reads ${RECORD_FORMAT_VERSION}`,
    );
  }
  return record;
}
