// Tells the operator when Redis comes and goes, and when it is set up in a way that can lose acknowledged work.
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf } from '../../errors.js';

const DURABLE_SETTINGS = { appendonly: 'yes', appendfsync: 'always', 'maxmemory-policy': 'noeviction' };

async function warnIfNotDurable(redis: Redis, log: Logger): Promise<void> {
  try {
    for (const [setting, wanted] of Object.entries(DURABLE_SETTINGS)) {
      const found = Object.values((await redis.config('GET', setting)) as object).at(-1);
      if (found !== wanted)
        log.warn({ setting, found, wanted }, 'Redis can lose acknowledged sessions as it is set up');
    }
  } catch (error) {
    log.info({ cause: messageOf(error) }, 'could not check that Redis is durable');
  }
}

export function watchRedis(redis: Redis, log: Logger): void {
  let reported = false;
  const onReady = (): void => {
    reported = false;
    log.info('connected to Redis');
    void warnIfNotDurable(redis, log);
  };
  redis.on('ready', onReady);
  redis.on('error', (error: Error) => {
    if (!reported) log.error({ cause: error.message }, 'Redis is not available; trying again');
    reported = true;
  });
  if (redis.status === 'ready') onReady();
}
