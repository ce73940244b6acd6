// `dayahead serve`: the API on a socket, with its sweeper, and without Redis its own worker.
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { Keyring } from '../service/access/keyring.js';
import type { Config } from '../service/config.js';
import { messageOf, SetupError, systemCode } from '../service/errors.js';
import { closeService, openService, type Service } from '../service/service.js';
import { Sweeper } from '../service/session/sweeper.js';
import { startWorker } from '../service/worker/worker.js';
import { buildApp } from './app.js';
import type { App } from './context.js';
import { isLoopbackHost } from './loopback.js';

/** How long the requests under way get to finish, beyond `drainSeconds`. */
const REQUEST_GRACE_MS = 10_000;
const IDLE_CHECK_MS = 100;

export interface RunningServer {
  url: string;
  app: App;
  service: Service;
  close(): Promise<void>;
}

async function requireSafeHost({ host, keysFile }: Config, keyring: Keyring): Promise<void> {
  if (keyring.enforced || (await isLoopbackHost(host))) return;
  throw new SetupError(
    `Refusing to listen on ${host}: there are no API keys in ${keysFile}, so anyone who could reach it could read and ` +
      'change every order. Make a key with "dayahead key create --role operator", or use the loopback HOST=127.0.0.1.',
  );
}

async function drain(app: App, graceMs: number): Promise<void> {
  // A keep-alive connection that was busy when the server closed would otherwise linger until its own timeout.
  const idle = setInterval(() => app.server.closeIdleConnections(), IDLE_CHECK_MS);
  const deadline = setTimeout(() => app.server.closeAllConnections(), graceMs);
  await app.close();
  clearInterval(idle);
  clearTimeout(deadline);
}

export async function startServer(config: Config, log: Logger): Promise<RunningServer> {
  const { host, port } = config;
  const keyring = await Keyring.open(config, log);
  await requireSafeHost(config, keyring);
  const service = await openService(config, log);
  const app = await buildApp(service, keyring);
  try {
    await app.listen({ host, port, listenTextResolver: (address) => `listening on ${address}` });
  } catch (error) {
    await closeService(service);
    throw systemCode(error)
      ? new SetupError(`Cannot listen on HOST ${host}, PORT ${port}: ${messageOf(error)}`)
      : error;
  }
  if (!keyring.enforced) log.warn('no API keys: every request from this machine acts as the operator');

  const sweeper = new Sweeper(service);
  const worker = config.redis ? undefined : startWorker(service);
  const { address, family, port: boundPort } = app.server.address() as AddressInfo;
  return {
    url: `http://${family === 'IPv6' ? `[${address}]` : address}:${boundPort}`,
    app,
    service,
    close: async (): Promise<void> => {
      await Promise.all([drain(app, config.drainSeconds * 1000 + REQUEST_GRACE_MS), sweeper.close(), worker?.close()]);
      await closeService(service);
    },
  };
}
