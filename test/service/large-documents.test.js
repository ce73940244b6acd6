// What is too large for one commit is staged ahead of it, and is still stored whole or not at all.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { INFLATES_WITHIN } from '../../dist/service/intake/body.js';
import { withStaged } from '../../dist/service/storage/staging.js';
import { Room } from '../../dist/service/threads/movable.js';
import { Pool } from '../../dist/service/threads/pool.js';
import { needsRedis, PATIENT, startRedis } from '../support/redis.js';
import { startService } from '../support/service.js';
import { largeBlob, openStore, recordOf } from '../support/store.js';
import { temporaryDirectory } from '../support/temporary.js';
import { bulkyBook, network, southBook } from '../support/trading-day.js';

/** `spares` counts what is staged. On Redis, an adopted list still counts. */
async function checkStaging(t, env, spares, abandon) {
  const { store, close } = await openStore(t, env);
  const write = (previous, blob, id = 'a') => {
    const input = { network: blob.sha256, books: [] };
    const record = recordOf(id, { revision: (previous?.revision ?? 0) + 1, input });
    return withStaged(store, [blob], async (blobs) => (await store.commit({ previous, record, blobs })) && record);
  };
  const holds = async ({ sha256, gzip }) => gzip.equals((await store.blob('a', sha256))?.gzip ?? randomBytes(1));
  const [first, ...rivals] = ['first', 'second', 'third'].map(largeBlob);
  const created = await write(undefined, first);
  const standing = await spares();
  t.ok(await holds(first));

  const outcomes = await Promise.all(rivals.map((blob) => write(created, blob)));
  t.same(await Promise.all([first, ...rivals].map(holds)), [false, ...outcomes.map(Boolean)]);
  const winner = rivals[outcomes.findIndex(Boolean)];
  const repeated = await write(outcomes.find(Boolean), winner);
  t.same([await holds(winner), await spares()], [true, standing], 'a loser, or a second copy, leaves nothing');

  await store.stage('left', first.gzip);
  await store.dropAbandoned();
  t.equal(await spares(), standing + 1, 'what may still be committed is kept');
  await close();
  await abandon();
  const { store: later } = await openStore(t, env);
  await later.dropAbandoned();
  t.same([await spares(), winner.gzip.equals((await later.blob('a', winner.sha256)).gzip)], [standing, true]);
  t.same([await later.remove(repeated), await spares()], [true, 0]);
}

t.test('embedded', (t) => {
  const DATA_DIR = temporaryDirectory();
  const spares = () => readdirSync(join(DATA_DIR, 'sessions')).filter((name) => name !== 'a').length;
  return checkStaging(t, { DATA_DIR }, spares, () => undefined);
});

t.test('on Redis', needsRedis, async (t) => {
  // It hangs up on a command that carries a whole large document.
  const redis = await startRedis(t, ['client-query-buffer-limit 2mb']);
  const env = { ...PATIENT, REDIS_URL: redis.url };
  const lists = async () => (await redis.call('KEYS', '*:pieces:*')).length;
  const passDeadlines = () => redis.call('ZUNIONSTORE', '{dayahead}:staged', 1, '{dayahead}:staged', 'WEIGHTS', 0);
  await checkStaging(t, env, lists, passDeadlines);

  await t.test('a piece that a failover lost refuses the commit', async (t) => {
    const { store } = await openStore(t, env);
    const commit = async (blobs) => {
      await redis.call('RPOP', `{dayahead}:pieces:${blobs[0].stagedAs}`);
      return store.commit({ previous: undefined, record: recordOf('b'), blobs });
    };
    await t.rejects(withStaged(store, [largeBlob('cut')], commit), { code: 'storage-unavailable' });
    t.same([await store.get('b'), await lists()], [undefined, 0]);
  });

  await t.test('a rival is answered while a large book is written, and its retry writes nothing', async (t) => {
    const { api, service } = await startService(t, { env });
    const at = `/v1/sessions/${await api.open(network())}/order-books`;
    const { stage } = service.store;
    const release = new AbortController();
    const staging = new Promise((resolve) => {
      service.store.stage = async (...args) => {
        resolve();
        await once(release.signal, 'abort');
        return stage.apply(service.store, args);
      };
    });
    const book = bulkyBook('ALPHA', 'NORTH');
    const put = () => api.put(`${at}/ALPHA/NORTH`, book, { 'idempotency-key': 'large' });
    const large = put();
    await staging;
    t.match(await api.put(`${at}/BETA/SOUTH`, southBook()), { status: 200, json: { sequence: 2 } });
    release.abort();
    t.match(await large, { status: 200, json: { sequence: 3 } });
    t.ok((await api.get(`${at}/ALPHA/NORTH`)).text === JSON.stringify(book));
    await redis.call('CONFIG', 'SET', 'maxmemory', 1);
    t.match(await put(), { status: 200, json: { sequence: 3 } });
  });
});

t.test("a thread takes a body's memory only if nothing else has a view of it", async (t) => {
  const pool = new Pool();
  t.teardown(() => pool.close());
  const shared = Buffer.alloc(2 ** 22);
  const room = new Room();
  room.growTo(2 ** 22);
  room.append(shared.subarray(1));
  const own = room.giveUp();
  for (const body of [shared, shared.subarray(1), own.subarray(1)]) await pool.consume(INFLATES_WITHIN, body, 1);
  t.same([shared.length, own.length], [2 ** 22, 2 ** 22 - 1]);
  await pool.consume(INFLATES_WITHIN, own, 1);
  t.equal(own.length, 0);
});
