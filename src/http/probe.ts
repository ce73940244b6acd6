// A worker has no API, but an orchestrator still wants to ask how it is.
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { messageOf, SetupError } from '../service/errors.js';
import type { Service } from '../service/service.js';

export async function startProbe({ store, config: { host, workerProbePort } }: Service): Promise<Server> {
  async function statusOf(url: string | undefined): Promise<number> {
    if (url !== '/readyz') return url === '/healthz' ? 200 : 404;
    return store.ping().then(
      () => 200,
      () => 503,
    );
  }
  const server = createServer(async (request, response) => {
    response.writeHead(await statusOf(request.url), { connection: 'close' }).end();
  });
  await once(server.listen(workerProbePort, host), 'listening').catch((error: unknown) => {
    throw new SetupError(`Cannot listen on HOST ${host}, WORKER_PROBE_PORT ${workerProbePort}: ${messageOf(error)}`);
  });
  return server;
}
