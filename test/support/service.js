// Starts the service inside the test's own process, on a free port and a temporary DATA_DIR.
import { startServer } from '../../dist/http/server.js';
import { readMarket } from '../../dist/market/read.js';
import { createKey } from '../../dist/service/access/keys.js';
import { readConfig } from '../../dist/service/config.js';
import { createLog } from '../../dist/service/service.js';
import { changeSession } from '../../dist/service/session/sessions.js';
import { packOutput } from '../../dist/service/worker/output.js';
import { completion, startWorker } from '../../dist/service/worker/worker.js';
import { clientOf, eventually } from './http-client.js';
import { temporaryDirectory } from './temporary.js';

/**
 * `env` holds settings. With `keys`, callers need one, and `as('nemo', 'EPEX')` makes a client that has one.
 * `api` acts as the operator either way.
 */
export async function startService(t, { env = {}, keys = false } = {}) {
  const config = readConfig({
    PORT: '0',
    DATA_DIR: temporaryDirectory(),
    DRAIN_SECONDS: '0',
    // A search that a test leaves running would otherwise take every core from the other tests.
    SOLVER_THREADS: '1',
    LOG_LEVEL: 'debug',
    ...env,
  });
  const operatorKey = keys ? (await createKey(config.keysFile, { role: 'operator' })).key : undefined;
  const logs = [];
  const server = await startServer(config, createLog(config, { write: (line) => logs.push(line) }));
  const worker = config.redis ? startWorker(server.service) : undefined;
  let closed;
  const close = () => {
    closed ??= Promise.resolve(worker?.close()).then(server.close);
    return closed;
  };
  t.teardown(close);

  const api = clientOf(server.url, operatorKey);
  return {
    ...server,
    close,
    config,
    logs,
    api,
    async as(role, name) {
      const client = clientOf(server.url, (await createKey(config.keysFile, { role, name })).key);
      // The service looks at the keys file again after a moment.
      await eventually(async () => (await client.get('/v1/sessions')).status !== 401, 'the new key');
      return client;
    },
    /** Stores a session as completed with the given {result, audit}, without solving it. Resolves to its id. */
    async completeWith(session, { result, audit, resultJson = JSON.stringify(result) }, gate) {
      const id = await api.open({ ...session, ...(gate && { gate }) });
      const { ending, blobs } = completion(packOutput({ market: readMarket(session), result, resultJson, audit }));
      await changeSession(server.service, id, () => ending, blobs);
      return id;
    },
  };
}
