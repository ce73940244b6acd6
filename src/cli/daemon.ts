// What the commands of the service share.
import type { Logger } from 'pino';
import { ServiceError, SetupError } from '../service/errors.js';
import { EXIT, UsageError } from './command.js';

/** Reports a wrong setting, or a refusal by the store, as bad usage. */
export async function withSetup(work: () => Promise<void>): Promise<number> {
  try {
    await work();
    return EXIT.done;
  } catch (error) {
    throw error instanceof SetupError || error instanceof ServiceError ? new UsageError(error.message) : error;
  }
}

/** To be called before starting up, so that an early signal is not fatal. Later ones are ignored: npm repeats them. */
export function stopSignal(log: Logger): Promise<void> {
  return new Promise<string>((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, resolve);
  }).then((signal) => log.info({ signal }, 'stopping'));
}
