// What happens when the API or its storage dies, freezes or fills up.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { eventually } from '../support/http-client.js';
import { commandLineResult, holdNextSolve, runCommand, spawnApi, spawnWorker } from '../support/processes.js';
import { startProxy } from '../support/proxy.js';
import { needsRedis, startRedis } from '../support/redis.js';
import { temporaryDirectory } from '../support/temporary.js';
import { bulkyBook, network, northBook, southBook, wholeSession } from '../support/trading-day.js';

const expected = await commandLineResult(wholeSession());
const resultOf = async (api, id) => (await api.finished(id)) && (await api.get(`/v1/sessions/${id}/result`)).text;
const ready = (api) => eventually(async () => (await api.get('/readyz')).status === 200, 'Redis to be back');
const bookAt = (id) => `/v1/sessions/${id}/order-books/ALPHA/NORTH`;

t.test('the API is killed between storing and enqueuing', needsRedis, async (t) => {
  const redis = await startRedis(t);
  const proxy = await startProxy(t, redis.port);
  const swallowed = new Promise((resolve) => {
    proxy.onData = (chunk, link) => chunk.includes('clear-') && resolve(Object.assign(link, { isSilent: true }));
  });
  const doomed = await spawnApi(t, { REDIS_URL: proxy.url });
  const post = (api) => api.post('/v1/sessions', wholeSession(), { 'idempotency-key': 'today' });
  const unanswered = post(doomed.api).catch(() => undefined);
  await swallowed;
  await doomed.stop('SIGKILL');
  await unanswered;

  const worker = await spawnWorker(t, { REDIS_URL: redis.url });
  const { sessionId } = await worker.logged(/attempt ended/);
  const { api } = await spawnApi(t, { REDIS_URL: redis.url });
  t.same(
    (await post(api)).json,
    { id: sessionId, status: 'completed' },
    'it ran with no API up, and the retry finds it',
  );
  t.equal(await resultOf(api, sessionId), expected);
});

t.test('an API and a worker that start before Redis does wait for it', needsRedis, async (t) => {
  const redis = await startRedis(t);
  await redis.kill();
  // The worker does not sweep, so the API's own connection to the queue has to have come up.
  const [{ api }] = await Promise.all([
    spawnApi(t, { REDIS_URL: redis.url }),
    spawnWorker(t, { REDIS_URL: redis.url, SWEEP_SECONDS: '1000' }),
  ]);
  t.equal((await api.get('/readyz')).status, 503);
  await redis.start();
  await ready(api);
  t.equal(await resultOf(api, await api.submit(wholeSession())), expected);
});

t.test('Redis', needsRedis, async (t) => {
  const redis = await startRedis(t);
  const env = { REDIS_URL: redis.url };
  const [server, worker] = await Promise.all([spawnApi(t, env), spawnWorker(t, env)]);
  const { api } = server;
  const completed = await api.submit(wholeSession());
  await api.finished(completed);

  async function checkUnavailable(t, api) {
    const answers = await Promise.all([
      api.get('/readyz'),
      api.get(`/v1/sessions/${completed}`),
      api.post('/v1/sessions', network()),
    ]);
    t.same(
      answers.map(({ status, json, headers }) => [status, json.code, headers.get('retry-after')]),
      Array(3).fill([503, 'storage-unavailable', '1']),
    );
    t.equal((await api.get('/healthz')).status, 200);
  }

  await t.test('is killed and restarted, and all is there', async (t) => {
    const held = holdNextSolve(t, worker);
    const [running, queued] = [await api.submit(wholeSession()), await api.submit(wholeSession())];
    const open = await api.open(network());
    const solver = await held;
    await api.put(bookAt(open), northBook());
    await redis.kill();
    solver.release();
    await checkUnavailable(t, api);

    await redis.start();
    await ready(api);
    for (const id of [completed, running, queued]) t.equal(await resultOf(api, id), expected);
    t.equal((await api.finished(running)).attempts, 1, 'the solve under way was not wasted');
    t.same((await api.get(bookAt(open))).json, northBook());
  });

  await t.test('freezes, and the API does not', async (t) => {
    const hasty = await spawnApi(t, { ...env, REDIS_TIMEOUT_SECONDS: '1' });
    await ready(hasty.api);
    redis.signal('SIGSTOP');
    await checkUnavailable(t, hasty.api);
    redis.signal('SIGCONT');
    await ready(hasty.api);
  });

  await t.test('fills up', async (t) => {
    const held = holdNextSolve(t, worker);
    const id = await api.submit(wholeSession());
    const solver = await held;
    await redis.call('CONFIG', 'SET', 'maxmemory', 1);
    t.match(await api.post('/v1/sessions', wholeSession()), { status: 507, json: { code: 'storage-full' } });
    solver.release();
    t.match(await api.finished(id), { status: 'failed', failure: { code: 'storage-full' } });
    t.equal(await resultOf(api, completed), expected);
    await redis.call('CONFIG', 'SET', 'maxmemory', 0);
    t.equal(await resultOf(api, (await api.post(`/v1/sessions/${id}/rerun`)).json.id), expected);
  });

  await t.test('is down, and SIGTERM still ends every process', async (t) => {
    await redis.kill();
    t.same(await Promise.all([server.stop('SIGTERM'), worker.stop('SIGTERM')]), [0, 0]);
  });
});

for (const signal of ['SIGKILL', 'SIGTERM']) {
  t.test(`embedded, the work is kept across ${signal}`, async (t) => {
    const env = { DATA_DIR: temporaryDirectory(), DRAIN_SECONDS: '0.1' };
    const first = await spawnApi(t, env);
    const held = holdNextSolve(t, first);
    const [running, queued] = [await first.api.submit(wholeSession()), await first.api.submit(wholeSession())];
    const open = await first.api.open(network());
    await Promise.all([held, first.api.put(bookAt(open), northBook())]);
    const stream = await fetch(`${first.url}/v1/sessions/${open}/events`);
    t.equal(await first.stop(signal), signal === 'SIGTERM' ? 0 : signal);
    if (signal === 'SIGTERM') t.match(await stream.text(), /"open"/, 'an event stream is ended, not waited for');

    const { api } = await spawnApi(t, env);
    for (const id of [running, queued]) t.equal(await resultOf(api, id), expected);
    t.same((await api.get(bookAt(open))).json, northBook());
  });
}

t.test('a data directory is looked after', async (t) => {
  const env = { DATA_DIR: temporaryDirectory() };
  const first = await spawnApi(t, env);
  const [sound, damaged] = [await first.api.open(network()), await first.api.open(network())];
  t.match(await runCommand(['serve'], { env }), { status: 2, stderr: /Another process serves/ });
  await first.stop('SIGKILL');

  const path = (...names) => join(env.DATA_DIR, 'sessions', ...names);
  mkdirSync(path('half-written'));
  for (const id of ['half-written', sound]) writeFileSync(path(id, 'record.json.tmp'), '{"forma');
  writeFileSync(path(damaged, 'record.json'), '{"forma');
  const second = await spawnApi(t, env);
  t.same(
    (await second.api.get('/v1/sessions')).json.sessions.map(({ id }) => id),
    [sound],
  );
  t.equal((await second.logged(/unreadable/)).sessionId, damaged);
  t.same([path('half-written'), path(sound, 'record.json.tmp'), path(damaged, 'record.json')].map(existsSync), [
    false,
    false,
    true,
  ]);
  await second.stop('SIGKILL');

  const record = JSON.parse(readFileSync(path(sound, 'record.json')));
  writeFileSync(path(sound, 'record.json'), JSON.stringify({ ...record, formatVersion: 2 }));
  t.match(await runCommand(['serve'], { env }), { status: 2, stderr: /stored in format 2; this release reads 1/ });
});

// A small disk of the process's own where the system allows one, and otherwise a limit on the size of its files.
const PRIVATE_DISK = ['unshare', '-Urm', 'sh', '-c', 'mount -t tmpfs -o size=1m none "$DATA_DIR" && exec "$@"', 'sh'];
const FILE_SIZE_LIMIT = ['sh', '-c', 'ulimit -f 1024 && exec "$@"', 'sh'];

t.test('a full disk fails clearly, and leaves the other sessions alone', async (t) => {
  const env = { DATA_DIR: temporaryDirectory() };
  const hasDisk =
    spawnSync(PRIVATE_DISK[0], [...PRIVATE_DISK.slice(1), 'true'], { env: { ...process.env, ...env } }).status === 0;
  const server = await spawnApi(t, env, { wrapper: hasDisk ? PRIVATE_DISK : FILE_SIZE_LIMIT });
  const { api } = server;
  const before = await api.submit(wholeSession());
  await api.finished(before);
  // The first fails within its commit, and the second while it is staged.
  for (const orders of [15_000, 23_000]) {
    t.match(
      await api.post('/v1/sessions', { ...network(), orderBooks: [bulkyBook('ALPHA', 'NORTH', orders), southBook()] }),
      {
        status: 507,
        json: { code: 'storage-full', detail: /nothing was stored/ },
      },
    );
  }
  t.equal((await api.get('/v1/sessions')).json.sessions.length, 1);
  t.equal(await resultOf(api, await api.submit(wholeSession())), expected, 'the refused post took no room');

  if (hasDisk) {
    const held = holdNextSolve(t, server);
    const id = await api.submit(wholeSession());
    const solver = await held;
    const filler = `/proc/${server.pid}/root${env.DATA_DIR}/filler`;
    t.throws(() => writeFileSync(filler, Buffer.alloc(2 ** 21)), { code: 'ENOSPC' });
    solver.release();
    t.match(await api.finished(id), { status: 'failed', failure: { code: 'storage-full' } }, 'with not a byte left');
    writeFileSync(filler, '');
    t.equal(await resultOf(api, (await api.post(`/v1/sessions/${id}/rerun`)).json.id), expected);
  }
  t.equal(await resultOf(api, before), expected);
});
