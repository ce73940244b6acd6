// The ways in which a session can fail that are no fault of the code.

export interface Problem {
  /** RFC 6901 JSON pointer into the input. */
  pointer: string;
  detail: string;
}

/** The input breaks the contract: exit status 2, or a 4xx answer. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(readonly problems: Problem[]) {
    super(problems.map(({ pointer, detail }) => `${pointer || '/'}: ${detail}`).join('\n'));
  }
}

/** One of the constraints that cannot all hold. */
export interface Conflict {
  kind: 'line' | 'line-set' | 'net-position' | 'flow-based' | 'balancing-area' | 'zone';
  /** A flow-based constraint is named `region/constraint`. */
  id: string;
  period: number;
  detail: string;
}

export type FailureCode = 'contradictory-network' | 'no-result' | 'time-limit' | 'solver-failure' | 'replay-mismatch';

/** The input is well formed, but there is no result to publish: exit status 1, or a failed session. */
export class ClearingError extends Error {
  override readonly name = 'ClearingError';

  constructor(
    readonly code: FailureCode,
    message: string,
    readonly conflicts: Conflict[] = [],
  ) {
    super(message);
  }
}
