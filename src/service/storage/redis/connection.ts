// Connections that fail at once while Redis is away, and keep trying to get it back.
import { Redis } from 'ioredis';
import { messageOf, ServiceError } from '../../errors.js';

/** The hash tag keeps all keys in one slot, which the scripts need behind a cluster proxy. */
export const KEY_PREFIX = '{dayahead}';
export const RECONNECT_MS = 250;
/** For small commands. A Redis that is frozen, not dead, only shows as silence. */
export const COMMAND_TIMEOUT_MS = 2_000;

/** Resolves after the first try, whether or not it succeeded. */
export async function connectRedis(url: string, commandTimeoutMs: number): Promise<Redis> {
  const redis = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    // A write that is sent again after its caller was told 503 could land at any later time.
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    commandTimeout: commandTimeoutMs,
    connectTimeout: COMMAND_TIMEOUT_MS,
    retryStrategy: () => RECONNECT_MS,
  });
  // Each command reports its own failure, and `watchRedis` logs the outage.
  redis.on('error', () => undefined);
  await promptly(redis.connect()).catch(() => undefined);
  return redis;
}

/** ioredis attaches a command's arguments to its error. Those are orders, so only the message goes on. */
export async function answerOf<T>(command: Promise<T>): Promise<T> {
  try {
    return await command;
  } catch (error) {
    if (/^(ERR .*)?(OOM|MISCONF)\b/.test(messageOf(error))) {
      throw new ServiceError('storage-full', 'Redis is out of memory or disk; nothing was stored.');
    }
    throw new ServiceError('storage-unavailable', `Redis is not available (${messageOf(error).slice(0, 80)}).`);
  }
}

/** For calls that would wait as long as Redis is away. */
export async function promptly<T>(call: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error('no answer in time')), COMMAND_TIMEOUT_MS);
  });
  try {
    return await answerOf(Promise.race([call, timeout]));
  } finally {
    clearTimeout(timer);
  }
}
