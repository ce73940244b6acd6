import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import t from 'tap';
import { eventually } from '../support/http-client.js';
import { commandLineResult } from '../support/processes.js';
import { onBothBackends } from '../support/redis.js';
import { startService } from '../support/service.js';
import { firstPrices, network, wholeSession } from '../support/trading-day.js';

const ITALY = new URL('../../../shared/cases/italy-2025-04-01-blocks.session.json.gz', import.meta.url);
const needsItaly = { skip: existsSync(ITALY) || process.env.CI === 'true' ? false : '../shared/cases is not there' };
let italianResult;

onBothBackends(t, 'sessions', async (t, env) => {
  const { api } = await startService(t, { env });

  await t.test('post, poll, fetch', async (t) => {
    const posted = await api.post('/v1/sessions', wholeSession());
    const { id } = posted.json;
    const at = posted.headers.get('location');
    t.same([posted.status, posted.json, at], [202, { id, status: 'queued' }, `/v1/sessions/${id}`]);
    const done = await api.finished(id);
    t.match(done, { status: 'completed', deliveryDay: '2027-01-15', attempts: 1 });

    const plain = await api.get(`${at}/result`, { 'accept-encoding': 'identity' });
    const zipped = await api.get(`${at}/result`, { 'accept-encoding': 'gzip' });
    t.same(firstPrices(plain.json), { NORTH: 20, SOUTH: 70 });
    t.same([plain.headers.get('content-encoding'), zipped.headers.get('content-encoding')], [null, 'gzip']);
    t.equal(zipped.text, plain.text);

    const sha256 = createHash('sha256').update(plain.bytes).digest('hex');
    const audit = await api.get(`${at}/audit`);
    t.same([done.resultSha256, audit.json.resultSha256, plain.headers.get('etag')], [sha256, sha256, `"${sha256}"`]);
    t.match(plain.headers.get('cache-control'), /private.*immutable/);
    t.match(await api.get(`${at}/result`, { 'if-none-match': `"other", W/"${sha256}"` }), { status: 304, text: /^$/ });
    t.equal((await api.get(`${at}/result`, { 'if-none-match': '"other"' })).status, 200);
    t.equal((await api.request('HEAD', `${at}/result`, undefined, { 'accept-encoding': 'identity' })).status, 200);
  });

  await t.test('an Italian day gives the bytes of the command line', needsItaly, async (t) => {
    const file = readFileSync(ITALY);
    const { json } = await api.post('/v1/sessions', file, { 'content-encoding': 'gzip' });
    italianResult ??= await commandLineResult(JSON.parse(gunzipSync(file)));
    await api.finished(json.id);
    t.ok((await api.get(`/v1/sessions/${json.id}/result`)).text === italianResult);
  });

  await t.test('a contradictory network fails with its conflicts', async (t) => {
    const session = wholeSession();
    Object.assign(session.lines[0], { forward: 5000, backward: -4000 });
    const { id, status, failure } = await api.finished(await api.submit(session));
    t.same([status, failure.code], ['failed', 'contradictory-network']);
    t.ok(failure.conflicts.some(({ id }) => id === 'N-S'));
    t.match(await api.get(`/v1/sessions/${id}/result`), { status: 409, json: { detail: /is failed/ } });
  });

  await t.test('errors are problem+json', async (t) => {
    const bad = { ...wholeSession(), currency: 'USD', colour: 'red' };
    bad.orderBooks[1].blocks[0].price = '5';
    const { status, headers, json } = await api.post('/v1/sessions', bad);
    t.match([status, headers.get('content-type')], [400, /^application\/problem\+json/]);
    t.same(json.errors.map(({ pointer }) => pointer).sort(), ['/colour', '/currency', '/orderBooks/1/blocks/0/price']);

    const refusals = [
      [400, api.post('/v1/sessions')],
      [400, api.post('/v1/sessions', '{"deliveryDay": ')],
      [400, api.post('/v1/sessions', '[]')],
      [400, api.post('/v1/sessions', gzipSync(JSON.stringify(network())).subarray(0, 40))],
      [400, api.post('/v1/sessions?opne=true', network())],
      [400, api.post('/v1/sessions?open=yes', network())],
      [400, api.get('/v1/sessions?status=done')],
      [400, api.get('/v1/sessions?deliveryDay=2027-02-30')],
      [400, api.get('/v1/sessions?cursor=nonsense')],
      [400, api.get('/v1/sessions/%zz')],
      [404, api.get('/v1/sessions/..%2Fkeys.json')],
      [404, api.get('/v1/sessions/00000000-0000-0000-0000-000000000000/result')],
      [404, api.post('/v2/sessions', {})],
      [415, api.post('/v1/sessions', network(), { 'content-type': 'text/plain' })],
      [415, api.post('/v1/sessions', network(), { 'content-encoding': 'br' })],
    ];
    for (const [index, [status, answer]] of refusals.entries()) {
      const { headers, json } = await answer;
      t.match(
        [headers.get('content-type'), json],
        [/problem\+json/, { status, title: String, detail: String }],
        `refusal ${index}`,
      );
    }
  });

  await t.test('an Idempotency-Key makes a retry safe', async (t) => {
    const session = network({ deliveryDay: '2027-02-01' });
    const post = (body, key, query = '?open=true') =>
      api.post(`/v1/sessions${query}`, body, { 'idempotency-key': key });
    const answers = await Promise.all(
      [session, session, gzipSync(JSON.stringify(session))].map((body) => post(body, 'k1')),
    );
    t.same(
      answers.map(({ status, json }) => [status, json.id]),
      Array(3).fill([202, answers[0].json.id]),
    );
    t.equal((await api.get('/v1/sessions?deliveryDay=2027-02-01')).json.sessions.length, 1);
    t.match(await post(network(), 'k1'), { status: 422, json: { code: 'idempotency-key-reused' } });
    t.equal((await post(session, 'k1', '')).status, 422);
    t.not((await post(session, 'k2')).json.id, answers[0].json.id);
  });

  await t.test('sessions are listed by day and status, in pages', async (t) => {
    const ids = [];
    for (let count = 0; count < 5; count++) ids.push(await api.open(network({ deliveryDay: '2027-03-01' })));
    await api.post(`/v1/sessions/${ids.pop()}/cancel`);
    const query = '/v1/sessions?deliveryDay=2027-03-01&status=open&limit=2';
    const first = (await api.get(query)).json;
    await api.open(network({ deliveryDay: '2027-03-01' }));
    const second = (await api.get(`${query}&cursor=${first.nextCursor}`)).json;
    t.same(
      [...first.sessions, ...second.sessions].map(({ id }) => id).sort(),
      ids.sort(),
      'a new session shifts no page',
    );
    t.equal(second.nextCursor, undefined);
  });

  await t.test('the service describes itself', async (t) => {
    const { json, headers } = await api.get('/openapi.json');
    t.same([json.openapi, headers.get('content-encoding')], ['3.1.0', 'gzip']);
    t.match(json.paths['/v1/sessions'].post.description, /Roles: operator\./);
    for (const path of ['/docs', '/healthz', '/readyz']) t.equal((await api.get(path)).status, 200, path);
  });
});

onBothBackends(t, 'retention removes finished sessions only', async (t, env) => {
  const { api } = await startService(t, { env: { ...env, RETENTION_DAYS: '0.000001', SWEEP_SECONDS: '0.05' } });
  const [kept, cancelled] = [await api.open(network()), await api.open(network())];
  await api.post(`/v1/sessions/${cancelled}/cancel`);
  await eventually(async () => (await api.get(`/v1/sessions/${cancelled}`)).status === 404, 'the removal');
  t.same(
    (await api.get('/v1/sessions')).json.sessions.map(({ id }) => id),
    [kept],
  );
});
