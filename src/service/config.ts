// Every setting of the service, read from the environment. docs/operations.md describes them.

import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { ORDER_LISTS, type OrderList, PRODUCTS } from '../market/products/products.js';
import { DEFAULT_SENDER_EIC } from '../reports/entsoe/eic.js';
import { SetupError } from './errors.js';
import { type RedisAddress, readRedisAddress } from './storage/redis/address.js';

const MIB = 1024 * 1024;
const LARGEST_TIMER_SECONDS = 2_000_000;

interface Setting {
  variable: string;
  fallback: number;
  min: number;
  max: number;
  whole: boolean;
}

function whole(variable: string, fallback: number, min = 1, max = Number.MAX_SAFE_INTEGER): Setting {
  return { variable, fallback, min, max, whole: true };
}

function duration(variable: string, fallback: number, min: number): Setting {
  return { variable, fallback, min, max: LARGEST_TIMER_SECONDS, whole: false };
}

/** One for each product, such as MAX_BLOCKS_PER_BOOK. */
function orderLimits<Per extends 'Book' | 'Session'>(per: Per): Record<`${OrderList}Per${Per}`, Setting> {
  const entries = ORDER_LISTS.map((list) => {
    const name = `${list}Per${per}`;
    return [name, whole(`MAX_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`, PRODUCTS[list].most[`per${per}`], 0)];
  });
  return Object.fromEntries(entries);
}

/** The defaults admit ten times the generated Europe. */
export const LIMITS = {
  // V8's longest string is just under 512 MiB.
  bodyBytes: whole('MAX_BODY_BYTES', 400 * MIB, 1, 500 * MIB),
  uploadBytes: whole('MAX_UPLOAD_BYTES', 64 * MIB, 1, 500 * MIB),
  xmlBytes: whole('MAX_XML_BYTES', 16 * MIB, 1, 500 * MIB),
  xmlNodes: whole('MAX_XML_NODES', 1_000_000),
  waitingBytes: whole('MAX_WAITING_BYTES', 64 * MIB),
  waitingUploads: whole('MAX_WAITING_UPLOADS', 1_000),
  nesting: whole('MAX_NESTING', 16, 1, 32),
  ...orderLimits('Book'),
  ...orderLimits('Session'),
  booksPerSession: whole('MAX_BOOKS_PER_SESSION', 2_000),
  bookBytesPerSession: whole('MAX_BOOK_BYTES_PER_SESSION', 400 * MIB),
  expectedBooks: whole('MAX_EXPECTED_BOOKS', 2_000, 0),
  stepsPerCurve: whole('MAX_STEPS_PER_CURVE', 20_000),
  linksPerBook: whole('MAX_LINKS_PER_BOOK', 100_000, 0),
  zones: whole('MAX_ZONES', 1_000),
  schedulingAreas: whole('MAX_SCHEDULING_AREAS', 2_000, 0),
  zoneGroups: whole('MAX_ZONE_GROUPS', 1_000, 0),
  lines: whole('MAX_LINES', 2_000, 0),
  lineSets: whole('MAX_LINE_SETS', 1_000, 0),
  borders: whole('MAX_BORDERS', 5_000, 0),
  constraints: whole('MAX_CONSTRAINTS', 400_000, 0),
  ptdfs: whole('MAX_PTDFS', 50_000_000, 0),
  listLength: whole('MAX_LIST_LENGTH', 10_000, 100),
  fieldsPerObject: whole('MAX_FIELDS_PER_OBJECT', 10_000, 100),
  valuesPerBook: whole('MAX_VALUES_PER_BOOK', 4_000_000),
  valuesPerUpdate: whole('MAX_VALUES_PER_UPDATE', 8_000_000),
  valuesPerNetwork: whole('MAX_VALUES_PER_NETWORK', 24_000_000),
  valuesPerSession: whole('MAX_VALUES_PER_SESSION', 80_000_000),
  familyDepth: whole('MAX_FAMILY_DEPTH', 100),
  timeLimitSeconds: duration('MAX_TIME_LIMIT_SECONDS', 3_600, 0.001),
  queuedSessions: whole('MAX_QUEUED_SESSIONS', 1_000),
  eventStreams: whole('MAX_EVENT_STREAMS', 500),
  requests: whole('RATE_LIMIT', 10_000),
  requestWindowSeconds: duration('RATE_WINDOW_SECONDS', 1, 0.1),
};

export const TUNING = {
  port: whole('PORT', 3000, 0, 65_535),
  workerProbePort: whole('WORKER_PROBE_PORT', 0, 0, 65_535),
  concurrency: whole('WORKER_CONCURRENCY', 1, 1, 256),
  solverThreads: whole('SOLVER_THREADS', availableParallelism()),
  solverHeapMb: whole('SOLVER_HEAP_MB', 8_192, 8),
  maxAttempts: whole('MAX_ATTEMPTS', 5),
  lockSeconds: duration('LOCK_SECONDS', 10, 0.5),
  drainSeconds: duration('DRAIN_SECONDS', 5, 0),
  gateGraceSeconds: duration('GATE_GRACE_SECONDS', 15, 0),
  sweepSeconds: duration('SWEEP_SECONDS', 1, 0.05),
  redisTimeoutSeconds: duration('REDIS_TIMEOUT_SECONDS', 2, 0.05),
  redisSilenceSeconds: duration('REDIS_SILENCE_SECONDS', 10, 0.25),
  redisWaitReplicas: whole('REDIS_WAIT_REPLICAS', 0, 0),
  retentionDays: duration('RETENTION_DAYS', Number.POSITIVE_INFINITY, 0.000_001),
};

const LOG_LEVELS = ['fatal', 'error', 'warn', 'info', 'debug', 'trace', 'silent'];

export type LimitName = keyof typeof LIMITS;
export type Limits = Record<LimitName, number>;

/** A message names the setting, so that an operator can raise it. */
export function allowed(limits: Limits, name: LimitName): string {
  return `at most ${limits[name]} are allowed (${LIMITS[name].variable})`;
}

export interface Config extends Record<keyof typeof TUNING, number> {
  host: string;
  dataDir: string;
  redis: RedisAddress | undefined;
  keysFile: string;
  /** A keys file that was asked for by name has to be there. */
  keysFileRequired: boolean;
  logLevel: string;
  /** The sender of ENTSO-E documents. */
  senderEic: string;
  limits: Limits;
}

export type Environment = Record<string, string | undefined>;

function readNumbers<K extends string>(
  table: Record<K, Setting>,
  env: Environment,
  faults: string[],
): Record<K, number> {
  const entries = Object.entries<Setting>(table).map(([name, setting]): [string, number] => {
    const text = env[setting.variable]?.trim();
    if (!text) return [name, setting.fallback];
    const value = Number(text);
    if (!(value >= setting.min && value <= setting.max) || (setting.whole && !Number.isInteger(value))) {
      const kind = setting.whole ? 'a whole number' : 'a number';
      const upTo = setting.max === Number.MAX_SAFE_INTEGER ? 'up' : `to ${setting.max}`;
      faults.push(`${setting.variable} is "${text}"; it must be ${kind} from ${setting.min} ${upTo}`);
    }
    return [name, value];
  });
  return Object.fromEntries(entries) as Record<K, number>;
}

/** The limits alone, with `headroom` times their defaults. */
export function readLimits(env: Environment, headroom: number): Limits {
  const faults: string[] = [];
  const limits = readNumbers(LIMITS, env, faults);
  if (faults.length > 0) throw new SetupError(faults.join('\n'));
  for (const name of Object.keys(LIMITS) as LimitName[]) {
    const { variable, fallback, max } = LIMITS[name];
    if (!env[variable]?.trim()) limits[name] = Math.min(max, headroom * fallback);
  }
  return limits;
}

export function readConfig(env: Environment): Config {
  const faults: string[] = [];
  const dataDir = resolve(env.DATA_DIR || 'data');
  const config: Config = {
    ...readNumbers(TUNING, env, faults),
    host: env.HOST || '127.0.0.1',
    dataDir,
    redis: readRedisAddress(env, faults),
    keysFile: resolve(env.API_KEYS_FILE || join(dataDir, 'keys.json')),
    keysFileRequired: Boolean(env.API_KEYS_FILE),
    senderEic: env.SENDER_EIC?.trim() || DEFAULT_SENDER_EIC,
    logLevel: env.LOG_LEVEL || 'info',
    limits: readNumbers(LIMITS, env, faults),
  };
  if (!LOG_LEVELS.includes(config.logLevel)) {
    faults.push(`LOG_LEVEL is "${config.logLevel}"; it must be one of ${LOG_LEVELS.join(', ')}`);
  }
  if (!/^[0-9A-Z-]{16}$/.test(config.senderEic)) faults.push('SENDER_EIC must be 16 of A to Z, 0 to 9 and -');
  if (config.redisSilenceSeconds < config.redisTimeoutSeconds) {
    faults.push('REDIS_SILENCE_SECONDS must not be less than REDIS_TIMEOUT_SECONDS');
  }
  if (faults.length > 0) throw new SetupError(faults.join('\n'));
  return config;
}
