// What each release stored opens whole. scripts/keep-stored-data.js made the fixtures, by running that release.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { clear, verify } from '../../dist/index.js';
import { fromRoot } from '../support/cli.js';
import { clientOf } from '../support/http-client.js';
import { needsRedis, PATIENT, startRedis } from '../support/redis.js';
import { startService } from '../support/service.js';
import { temporaryDirectory } from '../support/temporary.js';

const releases = readdirSync(fromRoot('test/fixtures')).filter((name) => name.startsWith('release-'));
t.has(releases.sort(), ['release-0.1.0', 'release-0.2.0']);

const results = new Map();

/** The fixtures share their days. */
async function resultOf(session) {
  const key = JSON.stringify(session);
  if (!results.has(key)) results.set(key, (await clear(session, { threads: 1 })).resultJson);
  return results.get(key);
}

async function checkOpens(t, release, backend) {
  const folder = temporaryDirectory();
  execFileSync('tar', ['xzf', fromRoot(`test/fixtures/${release}/${backend}.tar.gz`), '-C', folder]);
  const { keys, exchanges, finished, open, queued } = JSON.parse(readFileSync(join(folder, 'story.json')));
  const redis = backend === 'redis' && (await startRedis(t, ['appendonly no', `dir ${folder}`]));
  const { url } = await startService(t, {
    env: { DATA_DIR: folder, ...(redis && { ...PATIENT, REDIS_URL: redis.url }) },
  });
  const as = (who) => clientOf(url, keys[who]);
  const api = as('operator');

  for (const { who, method, path, body, headers, status, text } of exchanges) {
    const answer = await as(who).request(method, path, body, headers);
    const name = `${method} ${path} as ${who}`;
    // Other answers may have gained fields since.
    if (/result$|audit$/.test(path)) t.same([answer.status, answer.text], [status, text], name);
    else t.hasStrict(answer, { status, json: JSON.parse(text) }, name);
  }
  t.equal((await as('revoked').get('/v1/sessions')).status, 401);
  t.same(
    (await api.get('/v1/sessions')).json.sessions.map(({ id }) => id).sort(),
    [finished, open, queued].flatMap((day) => day?.id ?? []).sort(),
  );

  const at = `/v1/sessions/${finished.id}`;
  t.same(await verify(finished.session, (await api.get(`${at}/result`)).json), []);
  t.equal((await api.get(`${at}/bundle`)).status, 200);
  await api.post(`${at}/replay`);
  t.match((await api.until(finished.id, ({ replay }) => replay.finishedAt)).replay, { agrees: true });

  const { nemo, zone } = open.missing;
  const [line] = open.session.lines;
  line.backward = 120;
  const update = { lines: [{ id: line.id, backward: line.backward }] };
  t.equal((await as('Grid').patch(`/v1/sessions/${open.id}/network`, update)).status, 200);
  if (open.tsoData === 'separate') {
    const higher = { lines: [{ id: line.id, forward: line.forward + 1 }] };
    t.equal(
      (await as('Wire').patch(`/v1/sessions/${open.id}/network`, higher)).status,
      200,
      "under Grid's stored value",
    );
  }
  t.equal((await as(nemo).put(`/v1/sessions/${open.id}/order-books/${nemo}/${zone}`, open.missing)).status, 200);
  await api.post(`/v1/sessions/${open.id}/close`);
  for (const { id, session } of [open, queued].filter(Boolean)) {
    await api.finished(id);
    t.equal((await api.get(`/v1/sessions/${id}/result`)).text, await resultOf(session));
  }
}

for (const release of releases) {
  t.test(`${release}, embedded`, (t) => checkOpens(t, release, 'embedded'));
  t.test(`${release}, on Redis`, needsRedis, (t) => checkOpens(t, release, 'redis'));
}
