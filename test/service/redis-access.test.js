// Getting into Redis: users with few rights, TLS, and settings that are wrong.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import t from 'tap';
import { readConfig } from '../../dist/service/config.js';
import { withStaged } from '../../dist/service/storage/staging.js';
import { fromRoot } from '../support/cli.js';
import { samplesOf } from '../support/exposition.js';
import { eventually } from '../support/http-client.js';
import { holdNextSolve, runCommand, spawnApi, spawnWorker } from '../support/processes.js';
import { freePort, needsRedis, PATIENT, startPair, startRedis, startSentinel } from '../support/redis.js';
import { largeBlob, openStore, recordOf } from '../support/store.js';
import { temporaryDirectory } from '../support/temporary.js';
import { firstPrices, wholeSession } from '../support/trading-day.js';

const manual = readFileSync(fromRoot('docs/redis.md'), 'utf8');
const LEAST_RIGHTS = /ACL SETUSER dayahead on >PASSWORD (.*?)\n\n/s.exec(manual)[1].split(/\s+/);
const SENTINEL_RIGHTS = /A Sentinel user needs `(.*?)`/.exec(manual)[1];

/** A private CA, and its certificate for "localhost". */
function certificates() {
  const folder = temporaryDirectory();
  const request = (name, subject, ...more) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
    const args = ['req', '-x509', ...key, '-subj', `/CN=${subject}`, '-out', `${name}.pem`, ...more];
    execFileSync('openssl', args, { cwd: folder, stdio: 'pipe' });
    return join(folder, `${name}.pem`);
  };
  const [ca, otherCa] = [request('ca', 'Test CA'), request('other', 'Other CA')];
  const cert = request('server', 'localhost', '-CA', ca, '-CAkey', 'ca.key', '-addext', 'subjectAltName=DNS:localhost');
  const key = join(folder, 'server.key');
  const lines = (port) => [
    `tls-port ${port}`,
    `tls-cert-file ${cert}`,
    `tls-key-file ${key}`,
    `tls-ca-cert-file ${ca}`,
    'tls-auth-clients no',
  ];
  return { folder, ca, otherCa, cert, key, lines };
}

const tls = certificates();

async function startSecureRedis(t) {
  const tlsPort = await freePort();
  return { ...(await startRedis(t, tls.lines(tlsPort))), tlsPort };
}

/** `ACL LOG` without the look at Redis's settings, which the service can do without. */
async function denialsOf(redis) {
  const entries = await redis.call('ACL', 'LOG', 100);
  return entries.map((entry) => entry[entry.indexOf('object') + 1]).filter((command) => command !== 'config|get');
}

async function checkServes(t, env) {
  const [server, worker] = await Promise.all([spawnApi(t, env), spawnWorker(t, env)]);
  const { api } = server;
  const held = holdNextSolve(t, worker);
  const id = await api.submit(wholeSession());
  const solver = await held;
  t.has(samplesOf((await api.get('/metrics')).text), { dayahead_store_up: 1, dayahead_workers: 1 });
  solver.release();
  await api.finished(id);
  t.same(firstPrices((await api.get(`/v1/sessions/${id}/result`)).json), { NORTH: 20, SOUTH: 70 });
  t.equal(await worker.stop('SIGTERM'), 0);
  t.has(samplesOf((await api.get('/metrics')).text), { dayahead_workers: 0 });
  t.equal(await server.stop('SIGTERM'), 0);
  t.same([server.errors(), worker.errors()], ['', '']);
  return id;
}

t.test('a user with +@all -@dangerous, over TLS with a private CA', needsRedis, async (t) => {
  const redis = await startSecureRedis(t);
  await redis.call('ACL', 'SETUSER', 'app', 'on', '>p@ss/word', '~*', '+@all', '-@dangerous');
  const env = { REDIS_URL: `rediss://app:p%40ss%2Fword@localhost:${redis.tlsPort}`, REDIS_CA_FILE: tls.ca };
  const id = await checkServes(t, env);
  t.same(await denialsOf(redis), []);

  await redis.call('ACL', 'SETUSER', 'app', '-@write');
  t.match(await runCommand(['export', id, '--out', '-'], { env }), { status: 0, stderr: /^$/ }, 'export only reads');
});

t.test('the least rights in the manual', needsRedis, async (t) => {
  const [redis] = await startPair(t);
  await redis.call('ACL', 'SETUSER', 'dayahead', 'on', '>secret', ...LEAST_RIGHTS);
  const env = { ...PATIENT, REDIS_URL: `redis://dayahead:secret@127.0.0.1:${redis.port}/1`, REDIS_WAIT_REPLICAS: '1' };
  const id = await checkServes(t, env);

  // What a plain day does not come to: a replay's job that is lost with its worker, then handed back; and retention.
  const lost = await openStore(t, { ...env, LOCK_SECONDS: '0.5' });
  await lost.queue.add({ kind: 'replay', sessionId: id });
  const dying = await new Promise((resolve) => {
    const consumer = lost.queue.consume(async () => {
      await lost.store.close();
      resolve(consumer);
      return 'done';
    }, 1);
  });
  await dying.close();
  const { store, queue } = await openStore(t, { ...env, LOCK_SECONDS: '0.5' });
  const outcomes = ['again', 'done'];
  const consumer = queue.consume(async () => outcomes.shift() ?? 'done', 1);
  await eventually(() => outcomes.length === 0, 'the job to come back twice');
  await consumer.close();
  t.equal(await store.remove(await store.get(id)), true);

  // Nor to a document in pieces.
  const [large, unused] = ['large', 'unused'].map(largeBlob);
  const record = recordOf('large', { input: { network: large.sha256, books: [] } });
  await withStaged(store, [large, unused], ([blob]) => store.commit({ previous: undefined, record, blobs: [blob] }));
  t.ok(large.gzip.equals((await store.blob(record.id, large.sha256)).gzip));
  await store.dropAbandoned();
  t.equal(await store.remove(record), true);
  t.same(await denialsOf(redis), []);
});

t.test('TLS', needsRedis, async (t) => {
  const redis = await startSecureRedis(t);
  const at = (host) => `rediss://${host}:${redis.tlsPort}`;
  const open = (t, env) => openStore(t, { ...PATIENT, ...env });

  await t.test("the server's name is sent", async (t) => {
    const server = createServer({ cert: readFileSync(tls.cert), key: readFileSync(tls.key) });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    t.teardown(() => server.close());
    const namesSent = async (host, env) => {
      const names = new Set();
      server.removeAllListeners('secureConnection').on('secureConnection', (socket) => {
        names.add(socket.servername);
        socket.destroy();
      });
      const REDIS_URL = `rediss://${host}:${server.address().port}`;
      await (await open(t, { REDIS_URL, REDIS_CA_FILE: tls.ca, ...env })).close();
      return [...names];
    };
    t.same(await namesSent('localhost'), ['localhost']);
    t.same(await namesSent('127.0.0.1', { REDIS_TLS_SERVER_NAME: 'localhost' }), ['localhost']);
  });

  await t.test('a certificate of another CA, or for another name, is not trusted', async (t) => {
    for (const [env, cause] of [
      [{ REDIS_URL: at('localhost') }, /certificate/],
      [{ REDIS_URL: at('localhost'), REDIS_CA_FILE: tls.otherCa }, /certificate/],
      [{ REDIS_URL: at('127.0.0.1'), REDIS_CA_FILE: tls.ca }, /does not match/],
    ]) {
      const { store, logs, close } = await open(t, env);
      await t.rejects(store.ping(), { code: 'storage-unavailable' });
      t.match(logs[0], { level: 50, cause });
      await close();
    }
  });

  await t.test('the CA file may be a bundle saved on Windows, but has to hold certificates', async (t) => {
    const REDIS_CA_FILE = join(tls.folder, 'bundle.pem');
    const env = { REDIS_URL: at('localhost'), REDIS_CA_FILE };
    await t.rejects(open(t, env), { name: 'SetupError', message: /bundle.pem cannot be read \(ENOENT\)/ });
    writeFileSync(REDIS_CA_FILE, readFileSync(tls.key));
    await t.rejects(open(t, env), { name: 'SetupError', message: /bundle.pem must hold/ });
    const bundle = `\ufeff${readFileSync(tls.otherCa)}# ours\n${readFileSync(tls.ca)}`.replaceAll('\n', '\r\n');
    writeFileSync(REDIS_CA_FILE, bundle, 'utf16le');
    await t.resolves((await open(t, env)).store.ping());
  });

  await t.test('through a Sentinel, with the least rights there too', async (t) => {
    const port = await freePort();
    const lines = [...tls.lines(port), 'tls-replication yes'];
    const sentinel = await startSentinel(t, redis.tlsPort, { lines, password: 'admin' });
    await sentinel.call('ACL', 'SETUSER', 'watcher', 'on', '>watch', ...SENTINEL_RIGHTS.split(' '));
    const user = { REDIS_SENTINEL_USERNAME: 'watcher', REDIS_SENTINEL_PASSWORD: 'watch' };
    const env = { ...user, REDIS_CA_FILE: tls.ca, REDIS_TLS_SERVER_NAME: 'localhost' };
    const { create } = await open(t, { ...env, REDIS_URL: `rediss+sentinel://127.0.0.1:${port}/main` });
    t.equal(await create(recordOf('a')), true);
    const isListening = async () => /sub=1 .*user=watcher/.test(await sentinel.call('CLIENT', 'LIST'));
    t.ok(await eventually(isListening, 'the service to listen for failovers'));
    const { logs } = await open(t, { ...env, REDIS_URL: `rediss+sentinel://127.0.0.1:${port}/mian` });
    t.match(logs[0].cause, /Sentinel knows no primary "mian"/);
  });
});

t.test('a database that does not exist, or a user who is not let in', needsRedis, async (t) => {
  const redis = await startRedis(t);
  const env = { ...PATIENT, REDIS_URL: `${redis.url}/99` };
  for (const command of ['serve', 'worker']) {
    t.match(await runCommand([command], { env }), { status: 2, stderr: /REDIS_URL: ERR DB index is out of range/ });
  }
  await redis.call('ACL', 'SETUSER', 'reader', 'on', '>secret', '~*', '+@read');
  for (const [user, message] of [
    ['reader:wrong', /WRONGPASS/],
    ['reader:secret', /NOPERM/],
  ]) {
    const REDIS_URL = `redis://${user}@127.0.0.1:${redis.port}`;
    await t.rejects(openStore(t, { ...env, REDIS_URL }), { name: 'SetupError', message });
  }

  await redis.kill();
  const { store, queue, logs, create } = await openStore(t, env);
  await redis.start();
  await eventually(() => logs.some(({ cause }) => /DB index/.test(cause)), 'the cause to be logged');
  for (const call of [store.ping(), create(recordOf('a')), queue.add({ kind: 'clear', sessionId: 'a' })]) {
    await t.rejects(call, { code: 'storage-unavailable' }, 'a process that started before Redis never gets ready');
  }
  t.equal(await redis.call('DBSIZE'), 0, 'nothing went to database 0');
});

t.test('settings', async (t) => {
  const REDIS_URL = 'redis://:hunter2@redis';
  for (const [env, message] of [
    [{ REDIS_URL: `${REDIS_URL}/one` }, /database in REDIS_URL/],
    [{ REDIS_URL: `${REDIS_URL}/-1` }, /database in REDIS_URL/],
    [{ REDIS_URL: `${REDIS_URL}?db=one` }, /database in REDIS_URL/],
    [{ REDIS_URL: 'redis://:hunter2%@redis' }, /must look like/],
    [{ REDIS_URL: 'redis+sentinel://:hunter2@a:1,b:2' }, /must look like/],
    [{ REDIS_URL: 'redis+sentinel://:hunter2@a:1,/main' }, /must look like/],
    [{ REDIS_URL, REDIS_CA_FILE: 'ca.pem' }, /REDIS_CA_FILE needs/],
    [{ REDIS_URL, REDIS_SENTINEL_PASSWORD: 'hunter2' }, /REDIS_SENTINEL_PASSWORD needs/],
    [{ REDIS_WAIT_REPLICAS: '1' }, /REDIS_WAIT_REPLICAS needs REDIS_URL/],
    [{ REDIS_TIMEOUT_SECONDS: '11' }, /REDIS_SILENCE_SECONDS must not be less/],
  ]) {
    t.throws(() => readConfig(env), {
      name: 'SetupError',
      message: new RegExp(`^(?!.*hunter2).*${message.source}`, 's'),
    });
  }
  t.same(readConfig({ REDIS_URL: 'redis+sentinel://u:p@a,[::1]:5/My%20Redis/2' }).redis, {
    url: 'redis://u:p@primary/2',
    sentinel: {
      endpoints: [
        { host: 'a', port: 26_379 },
        { host: '::1', port: 5 },
      ],
      primaryName: 'My Redis',
      username: undefined,
      password: undefined,
    },
  });
});
