import { createHash } from 'node:crypto';
import t from 'tap';
import { clear, replay } from '../../dist/index.js';
import { hardDay } from '../support/hard-day.js';
import { shuffleSession } from '../support/shuffle.js';

const { resultJson, audit } = await clear(hardDay());

t.test('the trail holds the hash of the published bytes, and the versions', async (t) => {
  t.equal(audit.resultSha256, createHash('sha256').update(resultJson).digest('hex'));
  t.match(audit.versions, { dayahead: /^\d+\.\d+\.\d+/, highs: /^1\.\d+\.\d+$/ });
});

t.test('a replay gives the same bytes, from the session in any order', async (t) => {
  t.equal((await replay(shuffleSession(hardDay(), 1), JSON.parse(JSON.stringify(audit)))).resultJson, resultJson);
});

t.test('a search stopped at any step, inside a MILP or not, is replayed to the same bytes', async (t) => {
  const stops = new Set();
  for (let calls = 0; calls < audit.stop.step; calls++) {
    let left = calls;
    const stopped = await clear(hardDay(), { publishNow: () => left-- <= 0 });
    stops.add(stopped.audit.stop.step);
    t.equal((await replay(hardDay(), stopped.audit)).resultJson, stopped.resultJson, `step ${stopped.audit.stop.step}`);
  }
  t.ok(stops.size > 3);
});

t.test('the first step that differs is named', async (t) => {
  const mismatch = (message) => ({ code: 'replay-mismatch', message });
  const changed = structuredClone(audit);
  const last = changed.events.findLast(({ kind }) => kind === 'incumbent');
  last.welfare += 1;
  await t.rejects(replay(hardDay(), changed), mismatch(new RegExp(`^Step ${last.step} differs: .*7856 EUR.*7855 EUR`)));
  await t.rejects(replay(hardDay(), { ...audit, resultSha256: '0' }), mismatch(/the result's hash/));
  await t.rejects(
    replay(hardDay(), { ...audit, events: [...audit.events, last] }),
    mismatch(/the replay nothing more/),
  );
  const other = hardDay();
  other.orderBooks[0].curves[1].steps[0][0] += 0.01;
  await t.rejects(replay(other, audit), mismatch(/^Step 0 differs: this is not the session/));
  await t.rejects(replay(hardDay(), { ...audit, formatVersion: 99 }), { name: 'InputError' });
});
