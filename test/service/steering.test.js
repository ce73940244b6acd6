import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { eventually } from '../support/http-client.js';
import { isRunning, runCommand } from '../support/processes.js';
import { onBothBackends } from '../support/redis.js';
import { released } from '../support/released.js';
import { startService } from '../support/service.js';
import { temporaryDirectory } from '../support/temporary.js';
import { endlessSession, firstPrices, wholeSession } from '../support/trading-day.js';

async function replayOf(api, id) {
  const { headers } = await api.post(`/v1/sessions/${id}/replay`);
  await api.until(id, ({ replay }) => replay.finishedAt);
  return (await api.get(headers.get('location'))).json;
}

onBothBackends(t, 'steering', async (t, env) => {
  const { api, logs, completeWith } = await startService(t, { env });
  const id = await api.submit(wholeSession());
  const at = `/v1/sessions/${id}`;
  await api.finished(id);
  const result = await api.get(`${at}/result`);

  await t.test('a running session is extended, then published, and its events tell it all', async (t) => {
    const id = await api.submit(endlessSession());
    const at = `/v1/sessions/${id}`;
    const stream = api.get(`${at}/events`);
    await api.until(id, ({ progress }) => progress?.history.length > 0);
    const extend = (seconds) => api.post(`${at}/extend`, { seconds }, { 'idempotency-key': 'more' });
    t.same([(await extend(900)).json.timeLimitSeconds, (await extend(900)).json.timeLimitSeconds], [1500, 1500]);
    t.equal((await extend(5)).status, 422);
    t.match(await api.post(`${at}/extend`, { seconds: 2101 }), { status: 400, text: /MAX_TIME_LIMIT_SECONDS/ });
    t.equal((await api.post(`${at}/extend`, { seconds: '5' })).status, 400);
    t.equal((await api.post(`${at}/rerun`)).status, 409);
    await api.until(id, ({ progress }) => progress.secondsLeft > 600);

    t.equal((await api.post(`${at}/publish`)).status, 200);
    t.equal((await api.finished(id)).status, 'completed');
    t.match((await api.get(`${at}/audit`)).json, {
      stop: { reason: 'publish-now' },
      extensions: [{ seconds: 900, reason: 'requested' }],
    });

    const { headers, text } = await stream;
    const events = [...text.matchAll(/^event: status\ndata: (.*)\n\n/gm)].map(([, data]) => JSON.parse(data));
    t.equal(headers.get('content-type'), 'text/event-stream');
    t.ok(events.some(({ progress }) => progress?.phase));
    t.same(events.at(-1), (await api.get(at)).json, 'the stream ends with the final status');
  });

  await t.test('cancelling stops the solver, and frees its worker', async (t) => {
    const [running, queued] = [await api.submit(endlessSession()), await api.submit(endlessSession())];
    const { solverPid } = await eventually(() =>
      logs.map((line) => JSON.parse(line)).find((entry) => entry.sessionId === running && entry.solverPid),
    );
    for (const id of [queued, running, running])
      t.equal((await api.post(`/v1/sessions/${id}/cancel`)).json.status, 'cancelled');
    await eventually(() => !isRunning(solverPid), 'the solver to end');
    t.match(await api.finished(queued), { status: 'cancelled', attempts: 0 });
    t.equal((await api.get(`/v1/sessions/${running}/result`)).status, 409);
  });

  await t.test('a finished session cannot be steered', async (t) => {
    for (const [action, body] of [['cancel'], ['publish'], ['close'], ['extend', { seconds: 1 }]]) {
      t.match(await api.post(`${at}/${action}`, body), { status: 409, json: { code: 'wrong-status' } }, action);
    }
  });

  await t.test('a re-run is a new session that points to the old one', async (t) => {
    const rerun = () => api.post(`${at}/rerun`, { decoupled: { lines: ['N-S'] } }, { 'idempotency-key': 'split' });
    const { json } = await rerun();
    t.equal((await rerun()).json.id, json.id);
    t.match(await api.finished(json.id), { status: 'completed', rerunOf: id, decoupled: { lines: ['N-S'] } });
    const split = (await api.get(`/v1/sessions/${json.id}/result`)).json;
    t.same(
      [result.json.lines[0].flow[0], split.lines[0].flow[0], firstPrices(split)],
      [100, 0, { NORTH: 20, SOUTH: 70 }],
    );
    t.equal((await api.get(`${at}/result`)).text, result.text, 'the old result stands');
    const refused = await api.post(`${at}/rerun`, { decoupled: { zones: ['WEST'] } });
    t.match(refused, { status: 400, json: { errors: [{ pointer: '/decoupled/zones/0' }] } });
  });

  await t.test('a replay reports whether the bytes match', async (t) => {
    t.equal((await api.get(`${at}/replay`)).status, 404);
    t.match(await replayOf(api, id), { status: 'completed', kind: 'steps', matches: true, agrees: true });
    const audit = (await api.get(`${at}/audit`)).json;
    const otherResult = await completeWith(wholeSession(), { result: { ...result.json, status: 'feasible' }, audit });
    t.match(await replayOf(api, otherResult), {
      status: 'completed',
      matches: false,
      resultSha256: audit.resultSha256,
    });
    const otherInput = await completeWith(wholeSession({ capacity: 99 }), { result: result.json, audit });
    t.match(await replayOf(api, otherInput), { status: 'completed', matches: false, difference: String });
  });

  await t.test("an earlier release's session opens, and is replayed from its decisions", async (t) => {
    const { session, ...output } = released();
    const old = await completeWith(session, output);
    t.same((await api.get(`/v1/sessions/${old}/audit`)).json, output.audit);
    t.match((await api.get(`/v1/sessions/${old}/kpis`)).json, { search: { steps: output.audit.stop.step } });
    t.match(await replayOf(api, old), { status: 'completed', kind: 'decisions', matches: true, agrees: true });
    output.result.zones[0].price[5] += 1;
    t.match(await replayOf(api, await completeWith(session, { result: output.result, audit: output.audit })), {
      kind: 'decisions',
      matches: false,
      agrees: false,
      difference: '/zones/0/price/5',
    });
  });

  await t.test('a bundle verifies and replays offline', async (t) => {
    const folder = temporaryDirectory();
    const [archive, session, stored, audit] = ['bundle.tar.gz', 'session.json', 'result.json', 'audit.json'].map(
      (name) => join(folder, name),
    );
    t.equal((await runCommand(['export', id, '--out', archive], { env })).status, 0);
    const served = (await api.get(`${at}/bundle`)).bytes;
    t.ok(readFileSync(archive).equals(served), 'the command and the route give the same archive');
    execFileSync('tar', ['xzf', archive, '-C', folder]);
    t.match(JSON.parse(readFileSync(join(folder, 'manifest.json'))), {
      formatVersion: 1,
      id,
      receipts: [{ nemo: 'ALPHA' }, { nemo: 'BETA' }],
    });
    t.equal((await runCommand(['verify', session, stored])).status, 0);
    t.equal((await runCommand(['replay', session, audit])).stdout, result.text);
  });
});
