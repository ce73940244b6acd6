// Tells the operator when Redis comes and goes, and when it is set up in a way that can lose acknowledged work.
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Connection } from './connection.js';
import { causeOf } from './refusals.js';

const DURABLE_SETTINGS = { appendonly: 'yes', appendfsync: 'always', 'maxmemory-policy': 'noeviction' };

async function warnIfNotDurable(redis: Redis, log: Logger): Promise<void> {
  try {
    for (const [setting, wanted] of Object.entries(DURABLE_SETTINGS)) {
      const found = Object.values((await redis.config('GET', setting)) as object).at(-1);
      if (found !== wanted)
        log.warn({ setting, found, wanted }, 'Redis can lose acknowledged sessions as it is set up');
    }
  } catch (error) {
    log.info({ cause: causeOf(error) }, 'could not check that Redis is durable');
  }
}

export function watchRedis(connections: Connection[], log: Logger): void {
  // Each cause is logged once in an outage, however often it is met.
  const reported = new Set<string>();
  for (const connection of connections) {
    connection.on('up', () => {
      if (!connections.every(({ isUp }) => isUp)) return;
      reported.clear();
      log.info('connected to Redis');
      void warnIfNotDurable(connections[0].redis, log);
    });
    connection.on('fault', (error) => {
      const cause = causeOf(error);
      if (!reported.has(cause)) log.error({ cause }, 'Redis is not available; trying again');
      reported.add(cause);
    });
  }
}
