// The real API with no worker, so that a test can hold a session in any state for as long as it likes.
import { buildApp } from '../../dist/http/app.js';
import { Keyring } from '../../dist/service/access/keyring.js';
import { createKey } from '../../dist/service/access/keys.js';
import { readConfig } from '../../dist/service/config.js';
import { closeService, createLog, openService } from '../../dist/service/service.js';
import { changeSession } from '../../dist/service/session/sessions.js';
import { packOutput } from '../../dist/service/worker/output.js';
import { completion } from '../../dist/service/worker/worker.js';
import { clientOf } from './http-client.js';
import { temporaryDirectory } from './temporary.js';
import { workedDay, zone } from './worked-day.js';

const CALLERS = [{ role: 'operator' }, { role: 'monitor' }, { role: 'nemo', name: 'N' }, { role: 'tso', name: 'T' }];

/** With `keys`, `clients` has one client for each role. */
export async function stageService(t, { keys = false, env = {} } = {}) {
  const config = readConfig({ DATA_DIR: temporaryDirectory(), LOG_LEVEL: 'silent', ...env });
  const made = [];
  for (const caller of keys ? CALLERS : []) made.push([caller.role, (await createKey(config.keysFile, caller)).key]);
  const log = createLog(config);
  const service = await openService(config, log);
  const keyring = await Keyring.open(config, log);
  let app;
  const listen = async (port) => {
    app = await buildApp(service, keyring);
    return app.listen({ host: '127.0.0.1', port });
  };
  const stop = () => {
    const closed = app.close();
    app.server.closeAllConnections();
    return closed;
  };
  const url = await listen(0);
  t.teardown(() => stop().then(() => closeService(service)));

  const clients = Object.fromEntries(made.map(([role, key]) => [role, clientOf(url, key)]));
  const api = clients.operator ?? clientOf(url);
  const change = (id, fields, blobs) => changeSession(service, id, () => fields, blobs);
  const whole = (session) => ({ deliveryDay: '2026-03-11', zones: [zone('A')], ...session });

  /** Opens a session, and then gives its record these fields. Resolves to its id. */
  async function put(session, fields = {}) {
    const id = await api.open(whole(session));
    await change(id, fields);
    return id;
  }

  /** Gives a session the result that `workedDay` writes out. */
  async function finish(id, session, cleared, trail) {
    const { market, result, audit } = workedDay(whole(session), cleared, trail);
    const output = packOutput({ market, result, resultJson: JSON.stringify(result), audit });
    const { ending, blobs } = completion(output);
    await change(id, ending, blobs);
    return id;
  }

  return {
    url,
    api,
    clients,
    service,
    stop,
    resume: () => listen(Number(new URL(url).port)),
    change,
    put,
    finish,
    complete: async (session, cleared, trail) => finish(await put(session), session, cleared, trail),
    run: (session, secondsAgo = 0) =>
      put(session, {
        status: 'running',
        attempts: 1,
        startedAt: new Date(Date.now() - secondsAgo * 1000).toISOString(),
      }),
    report: (id, progress) =>
      service.store.setProgress(id, 1, {
        ...{ phase: 'search', step: 1, welfare: null, upperBound: null, elapsedSeconds: 1, secondsLeft: 599 },
        history: [],
        ...progress,
      }),
    fail: (session, failure) => put(session, { status: 'failed', failure, finishedAt: new Date().toISOString() }),
  };
}
