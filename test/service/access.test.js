import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import t from 'tap';
import { buildApp } from '../../dist/http/app.js';
import { Keyring } from '../../dist/service/access/keyring.js';
import { changeSession } from '../../dist/service/session/sessions.js';
import { clientOf, eventually } from '../support/http-client.js';
import { runCommand } from '../support/processes.js';
import { onBothBackends } from '../support/redis.js';
import { released } from '../support/released.js';
import { startService } from '../support/service.js';
import { temporaryDirectory } from '../support/temporary.js';
import { network, northBook, wholeSession } from '../support/trading-day.js';

const ALL = 'operator nemo tso monitor';
/** Written out apart from the code, so that widening a route's access takes two changes. */
const POLICY = {
  'POST /v1/sessions': 'operator',
  'GET /v1/sessions': ALL,
  'GET /v1/sessions/:id': ALL,
  'GET /v1/sessions/:id/events': ALL,
  'GET /v1/sessions/:id/order-books': 'operator nemo',
  'GET /v1/sessions/:id/order-books/:nemo/:zone': 'operator nemo',
  'PUT /v1/sessions/:id/order-books/:nemo/:zone': 'operator nemo',
  'DELETE /v1/sessions/:id/order-books/:nemo/:zone': 'operator nemo',
  'GET /v1/sessions/:id/network': 'operator nemo tso',
  'PATCH /v1/sessions/:id/network': 'operator tso',
  'GET /v1/sessions/:id/network/receipts': 'operator tso',
  'GET /v1/sessions/:id/check': 'operator tso',
  'PATCH /v1/sessions/:id/gate': 'operator',
  'POST /v1/sessions/:id/close': 'operator',
  'POST /v1/sessions/:id/extend': 'operator',
  'POST /v1/sessions/:id/publish': 'operator',
  'POST /v1/sessions/:id/cancel': 'operator',
  'POST /v1/sessions/:id/rerun': 'operator',
  'POST /v1/sessions/:id/replay': 'operator',
  'GET /v1/sessions/:id/replay': 'operator',
  'GET /v1/sessions/:id/result': 'operator nemo tso',
  'GET /v1/sessions/:id/portal': ALL,
  'GET /v1/sessions/:id/audit': 'operator nemo',
  'GET /v1/sessions/:id/bundle': 'operator',
};
const PUBLIC = /^\/($|assets\/|docs|healthz$|readyz$|openapi\.json$)/;
const ALPHA_ORDERS = /alpha-|1234\.56/;
const BETA_ORDERS = /beta-|2345\.67/;

function addressOf(url, values) {
  return url.replace(/:(\w+)/g, (_, name) => values[name] ?? '1').replace('*', 'x');
}

onBothBackends(t, 'access', async (t, env) => {
  const { api, as, app, url, logs, service, completeWith } = await startService(t, { env, keys: true });
  const clients = {
    operator: api,
    nemo: await as('nemo', 'ALPHA'),
    tso: await as('tso', 'GRID'),
    monitor: await as('monitor'),
  };
  const id = await api.submit({ ...wholeSession(), gate: { publishCurves: true } });
  await api.finished(id);
  const at = `/v1/sessions/${id}`;
  const own = { id, day: '2027-01-15', nemo: 'ALPHA', zone: 'NORTH', order: 'alpha-block', line: 'N-S' };
  const rival = { ...own, nemo: 'BETA', zone: 'SOUTH', order: 'beta-block' };

  await t.test('every route against every role', async (t) => {
    const declared = new Map(app.routeTable.map(({ method, url, roles }) => [`${method} ${url}`, roles]));
    for (const [route, roles] of Object.entries(POLICY)) t.same(declared.get(route), roles.split(' '), route);

    for (const { method, url: pattern, roles } of app.routeTable) {
      const route = `${method} ${pattern}`;
      const statusFor = async (client) => (await client.request(method, addressOf(pattern, own))).status;
      t.equal(roles === 'public', PUBLIC.test(pattern), `${route} is public only if it holds no data`);
      for (const stranger of [clientOf(url), clientOf(url, 'dak_wrong')]) {
        t.equal((await statusFor(stranger)) === 401, roles !== 'public', `${route} without a valid key`);
      }
      for (const [role, client] of Object.entries(clients)) {
        const status = await statusFor(client);
        const verdict = status === 403 ? 'refused' : status !== 401 && status < 500 ? 'let in' : status;
        t.equal(verdict, roles === 'public' || roles.includes(role) ? 'let in' : 'refused', `${route} as ${role}`);
      }
    }
  });

  await t.test("no route shows a NEMO's orders to another party", async (t) => {
    const [{ json: result }, { json: audit }] = [await api.get(`${at}/result`), await api.get(`${at}/audit`)];
    const orders = [own, rival].map(({ nemo, zone, order }) => ({ nemo, zone, id: order }));
    audit.events.push(
      { step: 1, kind: 'cut', detail: 'both', orders },
      { step: 1, kind: 'branch', detail: 'one', orders: orders.slice(1) },
    );
    audit.decisions.blocks = orders.map((order) => ({ ...order, provisionalRatio: 1 }));
    audit.decisions.restrictions = [{ kind: 'coarse-curves', of: ['SOUTH', 'sell', '60'], period: 1, max: 2345.67 }];
    const branched = await completeWith(wholeSession(), { result, audit });
    const failed = await api.open(wholeSession());
    const failure = {
      code: 'no-result',
      message: 'beta-block at 2345.67',
      problems: [{ pointer: '', detail: 'beta-block' }],
    };
    await changeSession(service, failed, () => ({ status: 'failed', failure }));
    t.match((await api.get(`/v1/sessions/${failed}`)).text, BETA_ORDERS, 'the operator reads why it failed');
    t.match((await api.get(`/v1/sessions/${branched}/audit`)).text, BETA_ORDERS);

    const readable = app.routeTable.filter(({ method, roles }) => method === 'GET' && roles !== 'public');
    const queries = ['', '?nemo=BETA', '?zone=SOUTH&period=1', '?order=beta-block'];
    for (const role of ['nemo', 'tso', 'monitor']) {
      const routes = readable.filter(({ roles }) => roles.includes(role));
      const addresses = [
        { ...own, id: branched },
        { ...rival, id: branched },
        { ...own, id: failed },
      ].flatMap((values) => routes.flatMap(({ url }) => queries.map((query) => addressOf(url, values) + query)));
      const shown = [];
      for (const address of new Set(addresses)) {
        const { status, text } = await clients[role].get(address);
        // A refusal may repeat the id that was asked for.
        const told = status >= 400 && address.endsWith('beta-block') ? text.replaceAll('beta-block', '') : text;
        if (BETA_ORDERS.test(told) || (role !== 'nemo' && ALPHA_ORDERS.test(told))) shown.push(address);
      }
      t.same(shown, [], role);
    }

    const { json: ownResult, headers } = await clients.nemo.get(`${at}/result`);
    t.same(
      [ownResult.orderBooks, ownResult.hubs, ownResult.zones],
      [[result.orderBooks[0]], [result.hubs[0]], result.zones],
    );
    t.not(headers.get('etag'), (await api.get(`${at}/result`)).headers.get('etag'));
    const { events, decisions } = (await clients.nemo.get(`/v1/sessions/${branched}/audit`)).json;
    t.same(decisions.blocks, audit.decisions.blocks.slice(0, 1));
    const { session, ...output } = released();
    const { json: old } = await clients.nemo.get(`/v1/sessions/${await completeWith(session, output)}/audit`);
    t.same([old.formatVersion, old.decisions, old.stop], [1, undefined, output.audit.stop]);
    t.same(
      events.slice(-2).map((event) => event.orders),
      [orders.slice(0, 1), undefined],
    );
  });

  await t.test("a NEMO cannot touch a rival's book, or learn whether it is there", async (t) => {
    const expectedBooks = [own, rival].map(({ nemo, zone }) => ({ nemo, zone }));
    const at = `/v1/sessions/${await api.open({ ...network(), gate: { expectedBooks } })}`;
    for (const method of ['PUT', 'GET', 'DELETE']) {
      t.equal((await clients.nemo.request(method, `${at}/order-books/BETA/SOUTH`)).status, 403, method);
    }
    t.same((await clients.nemo.get(at)).json.gate.missingBooks, expectedBooks.slice(0, 1));
    await clients.nemo.put(`${at}/order-books/ALPHA/NORTH`, JSON.stringify(northBook()).replace('1234.56', '1234.56x'));
    await clients.nemo.get(`/v1/sessions/${clients.nemo.key}?key=${clients.nemo.key}`);
  });

  await t.test('the logs hold no key and no order', async (t) => {
    t.ok(logs.length > 100);
    t.same(
      logs.filter((line) => [/dak_/, ALPHA_ORDERS, BETA_ORDERS].some((secret) => secret.test(line))),
      [],
    );
  });
});

t.test('a route that declares no roles keeps the app from starting', async (t) => {
  const { service, config } = await startService(t);
  const app = await buildApp(service, await Keyring.open(config, service.log));
  app.get('/forgotten', async () => 'secret');
  await t.rejects(app.ready(), /GET \/forgotten must declare/);
});

t.test('keys are made, listed and revoked while the service runs', async (t) => {
  const env = { DATA_DIR: temporaryDirectory() };
  const { api, url, config } = await startService(t, { env });
  const id = await api.open(network());
  const key = (...args) => runCommand(['key', ...args], { env });
  const secret = (await key('create', '--role', 'nemo', '--name', 'ALPHA')).stdout.trim();
  t.notMatch(readFileSync(config.keysFile, 'utf8'), secret);
  t.equal((await clientOf(url).get('/v1/sessions', { 'x-api-key': secret })).status, 200);
  t.equal((await api.get('/v1/sessions')).headers.get('www-authenticate'), 'Bearer', 'the first key locks the door');

  const stream = await fetch(`${url}/v1/sessions/${id}/events`, { headers: { authorization: `Bearer ${secret}` } });
  const [, keyId] = /^(\w+) +nemo +ALPHA/m.exec((await key('list')).stdout);
  t.equal((await key('revoke', keyId)).status, 0);
  await eventually(async () => (await clientOf(url, secret).get('/v1/sessions')).status === 401, 'the revocation');
  t.match(await stream.text(), /"status":"open"/, "a revoked key's stream ends");
  t.equal((await api.get('/v1/sessions')).status, 401, 'the door stays locked without any key');

  t.match(await key('create', '--role', 'nemo'), { status: 2, stderr: /needs the name of its NEMO/ });
  t.match(await key('create', '--role', 'admin'), { status: 2, stderr: /operator, nemo, tso, monitor/ });
  t.match(await key('revoke', keyId), { status: 2, stderr: /no key with the id/ });
});

t.test('without keys, the service is for this machine alone', async (t) => {
  const refused = await runCommand(['serve'], { env: { HOST: '0.0.0.0' } });
  t.match(refused, {
    status: 2,
    stderr: /Refusing to listen on 0\.0\.0\.0: there are no API keys.*dayahead key create/,
  });
  await t.rejects(startService(t, { env: { API_KEYS_FILE: `${temporaryDirectory()}/typo.json` } }), /does not exist/);

  const { url } = await startService(t);
  const statusWith = (headers) =>
    new Promise((resolve) => get(`${url}/v1/sessions`, { headers }, (r) => resolve(r.resume().statusCode)));
  t.equal(await statusWith({ host: 'localhost:3000', origin: 'http://localhost:3000' }), 200);
  t.equal(await statusWith({ host: '[::1]:3000' }), 200);
  t.equal(await statusWith({ host: 'rebound.example' }), 403);
  t.equal(await statusWith({ origin: 'https://other.example' }), 403);
});
