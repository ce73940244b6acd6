// What Redis's errors mean for the service.
import { messageOf, ServiceError } from '../../errors.js';

/** ioredis attaches a command's arguments to its error. Those are orders, so only the message goes on. */
export function causeOf(error: unknown): string {
  return messageOf(error).slice(0, 200);
}

/** Redis itself said no. */
export function isReply(error: unknown): boolean {
  return error instanceof Error && error.name === 'ReplyError';
}

export function isFull(error: unknown): boolean {
  return /^(ERR .*)?(OOM|MISCONF)\b/.test(messageOf(error));
}

/** This server is not the primary, or has fenced itself off. Its address may by now lead to one that is. */
export function isDeposed(error: unknown): boolean {
  return /^(ERR .*)?(READONLY|MASTERDOWN|NOREPLICAS)\b/.test(messageOf(error));
}

/** Trying again will not help: the database does not exist, or the user is not let in. */
export function isMisconfigured(error: unknown): boolean {
  return /^(WRONGPASS|NOAUTH|NOPERM|ERR (DB index|invalid DB|SELECT is not allowed))/.test(messageOf(error));
}

export function unavailable(cause: string): ServiceError {
  return new ServiceError('storage-unavailable', `Redis is not available (${cause.slice(0, 80)}).`);
}

export function refusalOf(error: unknown): ServiceError {
  if (error instanceof ServiceError) return error;
  if (isFull(error)) return new ServiceError('storage-full', 'Redis is out of memory or disk; nothing was stored.');
  return unavailable(isReply(error) ? messageOf(error) : 'no answer');
}
