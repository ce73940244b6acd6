// What happens when Redis changes its primary, or a connection to it dies without a word.
import t from 'tap';
import { clear } from '../../dist/index.js';
import { eventually, persistently } from '../support/http-client.js';
import { holdNextSolve, spawnApi, spawnWorker } from '../support/processes.js';
import { startProxy } from '../support/proxy.js';
import { inStep, needsRedis, startPair, startRedis, startSentinel } from '../support/redis.js';
import { openStore, recordOf } from '../support/store.js';
import { network, northBook, southBook, wholeSession } from '../support/trading-day.js';

const HASTY = { REDIS_TIMEOUT_SECONDS: '1', REDIS_SILENCE_SECONDS: '2', MAX_ATTEMPTS: '100', SWEEP_SECONDS: '1' };
const GZIP = Buffer.from([0x0d, 0x0a, 0x1f, 0x8b]);
const { resultJson: expected } = await clear(wholeSession(), { threads: 1 });

const readiness = (api, status) =>
  eventually(async () => (await api.get('/readyz')).status === status, `/readyz to say ${status}`);
const bookAt = (id, { nemo, zone }) => `/v1/sessions/${id}/order-books/${nemo}/${zone}`;

async function post(api, session, key, query = '') {
  return (await persistently(() => api.post(`/v1/sessions${query}`, session, { 'idempotency-key': key }))).json.id;
}

async function resultOf(api, id) {
  await api.finished(id);
  return (await persistently(() => api.get(`/v1/sessions/${id}/result`))).text;
}

t.test('behind one address', needsRedis, async (t) => {
  const [first, second] = await startPair(t);
  const proxy = await startProxy(t, first.port);
  const env = { ...HASTY, REDIS_URL: proxy.url };
  const [server, worker] = await Promise.all([spawnApi(t, env), spawnWorker(t, env)]);
  const { api } = server;
  const areReplaced = (links) => eventually(() => !links.some((link) => proxy.links.has(link)), 'new connections');

  await t.test('the primary becomes a replica, and keeps its connections open', async (t) => {
    const held = holdNextSolve(t, worker);
    const [running, queued] = [await post(api, wholeSession(), 'running'), await post(api, wholeSession(), 'queued')];
    const solver = await held;
    await first.call('SET', 'marker', 1);
    await eventually(() => second.call('GET', 'marker'), 'the replica to have both sessions');
    await second.call('REPLICAOF', 'NO', 'ONE');
    await first.call('REPLICAOF', '127.0.0.1', second.port);
    solver.release();
    t.match(await api.get('/readyz'), { status: 503, json: { code: 'storage-unavailable' } }, 'ready means writable');
    await inStep(first);
    await eventually(() => server.logs.some(({ cause }) => /READONLY/.test(cause)), 'the cause to be logged');
    t.equal((await api.get('/readyz')).status, 503, 'however often it connects to the replica');

    proxy.leadTo(second.port);
    await readiness(api, 200);
    for (const id of [running, queued]) t.equal(await resultOf(api, id), expected);
  });

  await t.test('every connection falls silent', async (t) => {
    await eventually(() => proxy.links.size === 4, 'two connections from each process');
    const silent = [...proxy.links];
    for (const link of silent) link.isSilent = true;
    const logged = [server, worker].map(({ logs }) => logs.length);
    await areReplaced(silent);
    t.equal(await resultOf(api, await post(api, wholeSession(), 'silence')), expected);
    for (const [index, { logs }] of [server, worker].entries()) {
      t.ok(logs.slice(logged[index]).some(({ msg, level }) => level === 50 && /Redis is not available/.test(msg)));
    }
  });

  await t.test('the bulk connection alone falls silent, in an upload and then while idle', async (t) => {
    const carriers = [];
    proxy.onData = (chunk, link) => {
      if (!chunk.includes(GZIP)) return;
      if (carriers.push(link) === 1) link.isSilent = true;
    };
    const id = await post(api, network(), 'bulk', '?open=true');
    t.match(await api.until(id, Boolean), { status: 'open' });
    t.notOk(proxy.links.has(carriers[0]));
    carriers.at(-1).isSilent = true;
    t.ok(await areReplaced(carriers));
    await readiness(api, 200);
  });

  await t.test('SIGTERM ends every process, though no connection answers', async (t) => {
    proxy.onData = (_chunk, link) => Object.assign(link, { isSilent: true });
    await readiness(api, 503);
    t.same(await Promise.all([server.stop('SIGTERM'), worker.stop('SIGTERM')]), [0, 0]);
  });
});

t.test('Sentinel, waiting for a replica', needsRedis, async (t) => {
  const [first, second] = await startPair(t);
  const [gone, sentinel] = await Promise.all([startSentinel(t, first.port), startSentinel(t, first.port)]);
  await gone.kill();
  const REDIS_URL = `redis+sentinel://127.0.0.1:${gone.port},127.0.0.1:${sentinel.port}/main/3`;
  const env = { ...HASTY, REDIS_SILENCE_SECONDS: '4', REDIS_URL, REDIS_WAIT_REPLICAS: '1' };
  const [server] = await Promise.all([spawnApi(t, env), spawnWorker(t, env)]);
  const { api } = server;
  const [id, other] = [
    await post(api, network(), 'day', '?open=true'),
    await post(api, network(), 'other', '?open=true'),
  ];
  const put = (book) => api.put(bookAt(id, book), book, { 'idempotency-key': book.nemo });

  await t.test('there is no receipt while the replica is frozen', async (t) => {
    await api.until(other, Boolean);
    second.signal('SIGSTOP');
    t.match(await put(northBook()), { status: 503, json: { code: 'storage-unavailable' } });
    await server.logged(/too few Redis replicas/);
    t.equal((await put(northBook())).status, 503, 'nor for the retry');
    t.equal((await api.get('/readyz')).status, 503);
    t.match(await api.until(other, Boolean), { status: 'open' }, 'what the replica has can still be read');
    second.signal('SIGCONT');
    t.match(await persistently(() => put(northBook())), { status: 200, json: { sequence: 2 } });
  });

  await t.test('the primary is killed right after a receipt, and Sentinel finds it dead', async (t) => {
    let receipt;
    const fault = async () => {
      receipt = (await persistently(() => put(southBook()))).json;
      await first.kill();
    };
    await sentinel.failOver(fault, { unaided: true });
    t.same((await persistently(() => api.get(bookAt(id, southBook())))).json, southBook());
    t.equal((await api.get('/readyz')).status, 503, 'the new primary has no replica yet');
    await first.start();
    await inStep(first);
    t.same((await persistently(() => put(southBook()))).json, receipt);
  });

  await t.test('the primary is switched back while it is well, and the day clears', async (t) => {
    await persistently(() => api.post(`/v1/sessions/${id}/close`));
    await sentinel.failOver();
    await server.logged(/Sentinel announces a new primary/);
    t.equal(await resultOf(api, id), expected);
    t.notMatch(await first.call('INFO', 'keyspace'), /db0/);
  });
});

t.test('the store', needsRedis, async (t) => {
  await t.test('shows nobody a commit that is on the primary alone', async (t) => {
    const [primary, replica] = await startPair(t);
    const proxy = await startProxy(t, primary.port);
    const { store } = await openStore(t, { ...HASTY, REDIS_URL: proxy.url, REDIS_WAIT_REPLICAS: '1' });
    const record = recordOf('a');
    const isStored = () => primary.call('EXISTS', '{dayahead}:session:a');
    proxy.onData = (chunk) => chunk.includes('session:a') && replica.signal('SIGSTOP');
    await eventually(async () => {
      const committed = await store.commit({ previous: undefined, record, blobs: [] }).catch(() => false);
      if (committed) throw new Error('the commit was acknowledged');
      return isStored();
    }, 'the commit to reach the primary');
    proxy.onData = undefined;

    const { store: another } = await openStore(t, { ...HASTY, REDIS_URL: primary.url, REDIS_WAIT_REPLICAS: '1' });
    await t.rejects(another.get('a'), { code: 'storage-unavailable' });
    await t.rejects(another.list({ index: 'all', limit: 9 }), { code: 'storage-unavailable' });
    replica.signal('SIGCONT');
    t.same(await eventually(() => another.get('a').catch(() => undefined)), record);
    t.equal(await replica.call('HGET', '{dayahead}:session:a', 'revision'), '1');
  });

  await t.test('does not take a slow upload for a dead connection', async (t) => {
    const proxy = await startProxy(t, (await startRedis(t, ['appendonly no'])).port);
    // The proxy takes its time over the first half. The second is more than the system's buffers hold.
    const slowBytes = 12 * 2 ** 20;
    const blobs = [{ sha256: 'large', gzip: Buffer.alloc(2 * slowBytes) }];
    async function uploadsWithin(silenceSeconds) {
      const env = { REDIS_TIMEOUT_SECONDS: `${silenceSeconds}`, REDIS_SILENCE_SECONDS: `${silenceSeconds}` };
      const { store, close } = await openStore(t, { ...env, REDIS_URL: proxy.url });
      const startedMs = Date.now();
      let bytes = 0;
      proxy.onData = ({ length }, { client }) => {
        bytes += length;
        const earlyMs = startedMs + 2500 * silenceSeconds * Math.min(1, bytes / slowBytes) - Date.now();
        if (length < 1000 || earlyMs <= 0) return;
        client.pause();
        setTimeout(() => client.resume(), earlyMs);
      };
      const commit = store.commit({ previous: undefined, record: recordOf(`in-${silenceSeconds}`), blobs });
      return commit.catch(() => false).finally(close);
    }
    // A loaded machine can fall silent for a second itself. A limit on the whole upload would fail at every scale.
    t.ok((await uploadsWithin(1)) || (await uploadsWithin(4)) || (await uploadsWithin(16)));
  });
});
