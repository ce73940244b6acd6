// What passes between a worker, the solver's process and the thread in that process.
import type { Progress } from '../../auction/control.js';
import type { PackedInput } from '../session/documents.js';
import type { Failure, Replayed } from '../session/record.js';
import type { Blob } from '../storage/blob.js';

export interface Steering {
  extraSeconds: number;
  publishNow: boolean;
}

export interface Assignment {
  input: PackedInput;
  /** Given for a replay. */
  replay?: { audit: Blob; result: Blob };
  heapMb: number;
  threads: number;
}

export interface PackedOutput {
  result: Blob;
  audit: Blob;
  artefacts: Record<string, Blob>;
  /** The kind of error that kept the artefacts from being made. They never hold up a result. */
  artefactError?: string;
}

export type Outcome =
  | { kind: 'cleared'; output: PackedOutput }
  | { kind: 'replayed'; replayed: Replayed }
  | { kind: 'failed'; failure: Failure }
  /** `detail` may quote orders; `cause` does not. */
  | { kind: 'crashed'; cause: string; detail?: string };

export type ToSolver = { steering: Steering; assignment?: Assignment };
export type FromSolver = Outcome | { kind: 'progress'; progress: Progress };
