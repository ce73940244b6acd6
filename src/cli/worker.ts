import { startProbe } from '../http/probe.js';
import { readConfig } from '../service/config.js';
import { SetupError } from '../service/errors.js';
import { closeService, createLog, openService, type Service } from '../service/service.js';
import { Sweeper } from '../service/session/sweeper.js';
import { startWorker } from '../service/worker/worker.js';
import { readArguments } from './command.js';
import { stopSignal, withSetup } from './daemon.js';

export const help = `Usage: dayahead worker

Solves the sessions that "dayahead serve" queues on Redis, until SIGTERM or SIGINT. Run as many as you need.

  REDIS_URL           required
  WORKER_CONCURRENCY  1: sessions solved at once
  SOLVER_THREADS      the cores available: threads for each of them
  DRAIN_SECONDS       5: how long a running session may go on after the signal, before it is handed back

docs/operations.md has the other settings.`;

async function work(service: Service, stopped: Promise<void>): Promise<void> {
  const probe = service.config.workerProbePort ? await startProbe(service) : undefined;
  const parts = [startWorker(service), new Sweeper(service)];
  service.log.info({ concurrency: service.config.concurrency }, 'worker started');
  await stopped;
  await Promise.all(parts.map((part) => part.close()));
  probe?.close();
}

export function run(args: string[]): Promise<number> {
  readArguments(args, [], {});
  return withSetup(async () => {
    const config = readConfig(process.env);
    if (!config.redis)
      throw new SetupError('A worker needs REDIS_URL. Without Redis, "dayahead serve" solves by itself.');
    const log = createLog(config);
    const stopped = stopSignal(log);
    const service = await openService(config, log);
    await work(service, stopped).finally(() => closeService(service));
  });
}
