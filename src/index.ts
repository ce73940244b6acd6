export { clear } from './auction/clear.js';
export type { Cleared, ClearOptions, Control, Progress } from './auction/control.js';
export { replay } from './auction/replay.js';
export { verify } from './auction/verify.js';
export type { Audit, AuditEvent } from './market/audit.js';
export { ClearingError, type Conflict, type FailureCode, InputError, type Problem } from './market/errors.js';
export type { Result } from './market/result.js';
export type { Session } from './market/session.js';
export type { Violation } from './verify/violation.js';
