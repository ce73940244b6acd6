// The ways in which the service refuses a well-formed request.
import type { Problem } from '../market/errors.js';

export type RefusalCode =
  | 'unauthorized'
  | 'forbidden'
  | 'not-found'
  | 'not-acceptable'
  | 'unsupported-media-type'
  | 'wrong-status'
  | 'gate-closed'
  | 'idempotency-key-reused'
  | 'precondition-failed'
  | 'too-large'
  | 'queue-full'
  | 'rate-limited'
  | 'busy'
  | 'changed'
  | 'storage-full'
  | 'storage-unavailable';

/** Its message goes to the caller, so it never quotes another party's orders. */
export class ServiceError extends Error {
  override readonly name = 'ServiceError';

  constructor(
    readonly code: RefusalCode,
    message: string,
    readonly problems: Problem[] = [],
  ) {
    super(message);
  }
}

/** The service cannot start as it is set up. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}

export function isRefusal(error: unknown, code: RefusalCode): error is ServiceError {
  return error instanceof ServiceError && error.code === code;
}

/** The `code` of a Node.js system error. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
