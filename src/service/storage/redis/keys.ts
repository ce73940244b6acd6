// The names of the keys in Redis.
import type { Index } from '../backend.js';

/** The hash tag keeps all keys in one slot, which the scripts need behind a cluster proxy. */
export const KEY_PREFIX = '{dayahead}';

/** Never exists. Deleting it asks whether Redis takes writes, without making one. */
export const PROBE_KEY = `${KEY_PREFIX}:probe`;
export const HEARTBEAT_KEY = `${KEY_PREFIX}:heartbeat`;
export const WORKERS_KEY = `${KEY_PREFIX}:workers`;
export const STAGED_KEY = `${KEY_PREFIX}:staged`;

export const sessionKey = (id: string): string => `${KEY_PREFIX}:session:${id}`;
export const piecesKey = (name: string): string => `${KEY_PREFIX}:pieces:${name}`;
export const indexKey = (index: Index): string => `${KEY_PREFIX}:index:${index}`;
export const progressKey = (id: string, attempt: number): string => `${KEY_PREFIX}:progress:${id}:${attempt}`;
