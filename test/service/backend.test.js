// The contract that the file store with its in-process queue, and Redis with BullMQ, both keep.
import fc from 'fast-check';
import t from 'tap';
import { allSessions } from '../../dist/service/session/sessions.js';
import { sortKeyOf } from '../../dist/service/storage/backend.js';
import { pack, unpack } from '../../dist/service/storage/blob.js';
import { eventually } from '../support/http-client.js';
import { onBothBackends } from '../support/redis.js';
import { NETWORK, openStore, recordOf } from '../support/store.js';

const next = (record, fields) => ({ ...record, ...fields, revision: record.revision + 1 });
const ids = (records) => records.map(({ id }) => id);

onBothBackends(t, 'the store', async (t, env) => {
  const { store, close, create } = await openStore(t, env);
  const first = recordOf('a');
  t.equal(await store.get('a'), undefined);
  t.same(
    [await create(first), await create(recordOf('a', { status: 'open' }))],
    [true, false],
    'an id is created once',
  );
  t.same(await store.get('a'), first);

  const rivals = Array.from({ length: 8 }, (_, index) => pack(`"rival ${index}"`));
  const wins = await Promise.all(
    rivals.map((blob) => {
      const record = next(first, { input: { network: blob.sha256, books: [] } });
      return store.commit({ previous: first, record, blobs: [blob] });
    }),
  );
  t.equal(wins.filter(Boolean).length, 1, 'one of eight racing commits wins');
  const stored = await Promise.all(rivals.map(({ sha256 }) => store.blob('a', sha256)));
  t.same(stored.map(Boolean), wins, 'the losers leave no blob');
  t.equal(await store.blob('a', NETWORK.sha256), undefined, 'the replaced blob is dropped');

  const second = await store.get('a');
  const running = next(second, { status: 'running' });
  await store.commit({ previous: second, record: running, blobs: [] });
  await store.setProgress('a', 2, { phase: 'search' });
  t.same([await store.progress('a', 1), await store.progress('a', 2)], [undefined, { phase: 'search' }]);
  t.match(await store.counts(), { queued: 0, running: 1 });

  await close();
  const { store: reopened } = await openStore(t, env);
  t.same(await reopened.get('a'), running, 'the record outlives its process');
  t.equal(unpack(await reopened.blob('a', running.input.network)).toString(), `"rival ${wins.indexOf(true)}"`);
  t.same([await reopened.remove(second), await reopened.remove(running)], [false, true], 'a stale remove is refused');
  t.same(
    [
      await reopened.get('a'),
      await reopened.blob('a', running.input.network),
      await reopened.list({ index: 'all', limit: 9 }),
    ],
    [undefined, undefined, []],
  );
});

onBothBackends(t, 'listing', async (t, env) => {
  const { store, create } = await openStore(t, env);
  const day = fc.constantFrom('2026-12-31', '2027-01-01', '2027-01-02', '2027-01-10');
  const status = fc.constantFrom('open', 'queued', 'completed');
  const drafts = fc.sample(fc.record({ deliveryDay: day, status, second: fc.nat(9) }), { seed: 1, numRuns: 40 });
  const records = drafts.map(({ second, ...fields }, index) =>
    recordOf(`s${100 + index}`, { ...fields, createdAt: `2026-12-30T11:00:0${second}.000Z` }),
  );
  await Promise.all(records.map(create));
  const descending = (field) => (a, b) => b[field].localeCompare(a[field]);
  const ordered = records.toSorted(descending('id')).sort(descending('createdAt')).sort(descending('deliveryDay'));

  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const queries = fc.record({
    index: fc.oneof(status, fc.constant('all')),
    fromDay: maybe(day),
    toDay: maybe(day),
    limit: fc.integer({ min: 1, max: 12 }),
  });
  for (const query of fc.sample(queries, { seed: 2, numRuns: 30 })) {
    const { index, fromDay = '0', toDay = '9' } = query;
    const found = [];
    for (let page = await store.list(query); page.length > 0; ) {
      found.push(...page);
      page = await store.list({ ...query, after: sortKeyOf(page.at(-1)) });
    }
    const wanted = ordered.filter(
      (r) => [r.status, 'all'].includes(index) && r.deliveryDay >= fromDay && r.deliveryDay <= toDay,
    );
    t.same(ids(found), ids(wanted), JSON.stringify(query));
  }

  await create(recordOf('again', { status: 'completed', replay: { status: 'queued' } }));
  const replaying = [];
  for await (const { id } of allSessions(store, { index: 'replaying' })) replaying.push(id);
  t.same(replaying, ['again']);
});

onBothBackends(t, 'the queue', async (t, env) => {
  const { queue } = await openStore(t, env);
  for (const job of ['replay r', 'clear a', 'clear b', 'clear a']) {
    const [kind, sessionId] = job.split(' ');
    await queue.add({ kind, sessionId });
  }
  const seen = [];
  let active = 0;
  const consumer = queue.consume(async (job) => {
    t.equal(++active, 1, 'within the concurrency');
    const again = job.sessionId === 'b' && !seen.includes('b');
    await queue.add(job);
    seen.push(job.sessionId);
    active--;
    return again ? 'again' : 'done';
  }, 1);
  await eventually(() => seen.includes('r'));
  t.same(seen, ['a', 'b', 'b', 'r'], 'in order, no job doubled, a job handed back comes again, replays last');
  t.equal(await queue.workers(), 1);

  await queue.add({ kind: 'clear', sessionId: 'a' });
  await eventually(() => seen.length === 5);
  t.equal(seen[4], 'a', 'a finished job can be added again');
  await consumer.close();
});
