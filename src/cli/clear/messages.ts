// What passes between the `clear` command and the thread that clears.
import type { ClearOptions, Progress } from '../../auction/control.js';

export interface Assignment {
  /** Of the session, to name in a message. */
  path: string;
  text: string;
  options: Pick<ClearOptions, 'timeLimitSeconds' | 'gapEur' | 'threads'>;
  wantsSummary: boolean;
  /** The process's age at which the time limit starts to count; by default 0. */
  startedAtSeconds?: number;
  /** A clearing reads no messages, so it is asked to publish through this shared cell. */
  publishNow: Int32Array;
}

export type Outcome =
  | { kind: 'cleared'; resultJson: string; auditJson: string; summary: string | undefined }
  | { kind: 'failed'; description: string; status: number };

export type FromThread = Outcome | { kind: 'progress'; progress: Progress };
