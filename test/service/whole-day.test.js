// A day as it is run: two NEMOs, a TSO, two API processes, two workers and a Redis, over real HTTP.
import t from 'tap';
import { clientOf } from '../support/http-client.js';
import { commandLineResult, runCommand, spawnApi, spawnWorker } from '../support/processes.js';
import { needsRedis, startRedis } from '../support/redis.js';
import { temporaryDirectory } from '../support/temporary.js';
import { firstPrices, network, northBook, southBook, wholeSession } from '../support/trading-day.js';

t.test('a whole day', needsRedis, async (t) => {
  const env = {
    REDIS_URL: (await startRedis(t)).url,
    API_KEYS_FILE: `${temporaryDirectory()}/keys.json`,
    LOCK_SECONDS: '30',
  };
  const holders = [
    ['operator', 'desk'],
    ['nemo', 'ALPHA'],
    ['nemo', 'BETA'],
    ['tso', 'GRID'],
  ];
  const keys = await Promise.all(
    holders.map(async ([role, name]) =>
      (await runCommand(['key', 'create', '--role', role, '--name', name], { env })).stdout.trim(),
    ),
  );
  const processes = await Promise.all([spawnApi(t, env), spawnApi(t, env), spawnWorker(t, env), spawnWorker(t, env)]);
  const [operator, alpha, beta, tso] = keys.map((key) => processes.slice(0, 2).map(({ url }) => clientOf(url, key)));

  const expectedBooks = [
    { nemo: 'ALPHA', zone: 'NORTH' },
    { nemo: 'BETA', zone: 'SOUTH' },
  ];
  const id = await operator[0].open({ ...network(), gate: { expectedBooks } });
  const at = `/v1/sessions/${id}`;
  const stream = beta[1].get(`${at}/events`);

  const morning = await Promise.all([
    alpha[0].put(`${at}/order-books/ALPHA/NORTH`, { curves: northBook().curves.slice(0, 3) }),
    alpha[1].put(`${at}/order-books/ALPHA/SOUTH`, { curves: northBook().curves }),
    tso[0].patch(`${at}/network`, { lines: [{ id: 'N-S', forward: 240 }] }),
    tso[1].patch(`${at}/network`, { lines: [{ id: 'N-S', backward: 240 }] }),
  ]);
  t.same(morning.map(({ json }) => json.sequence).sort(), [2, 3, 4, 5], 'uploads through both APIs take their turns');
  t.same((await operator[1].get(at)).json.gate.missingBooks, expectedBooks.slice(1));
  await alpha[1].put(`${at}/order-books/ALPHA/NORTH`, northBook());
  await alpha[0].delete(`${at}/order-books/ALPHA/SOUTH`);
  await beta[0].put(`${at}/order-books/BETA/SOUTH`, southBook());

  const [late] = await Promise.all([beta[1].put(`${at}/order-books/BETA/NORTH`, {}), operator[0].post(`${at}/close`)]);
  t.ok([200, 409].includes(late.status));
  t.match(await operator[1].finished(id), { status: 'completed', attempts: 1 });
  t.match((await stream).text, /"status":"open"[\s\S]*"status":"completed"/);

  const session = wholeSession({ capacity: 240 });
  if (late.status === 200) session.orderBooks.push({ nemo: 'BETA', zone: 'NORTH' });
  const expected = await commandLineResult(session);
  for (const client of operator) t.equal((await client.get(`${at}/result`)).text, expected);
  const seenByAlpha = (await alpha[1].get(`${at}/result`)).json;
  t.same(
    [firstPrices(seenByAlpha), seenByAlpha.orderBooks.map(({ nemo }) => nemo)],
    [{ NORTH: 20, SOUTH: 20 }, ['ALPHA']],
  );
  const seenByTso = (await tso[0].get(`${at}/result`)).json;
  t.same([seenByTso.lines[0].flow[0], seenByTso.orderBooks], [200, []]);

  await operator[0].post(`${at}/replay`);
  const { json: rerun } = await operator[1].post(`${at}/rerun`, { decoupled: { zones: ['SOUTH'] } });
  await operator[0].finished(rerun.id);
  t.same(firstPrices((await beta[0].get(`/v1/sessions/${rerun.id}/result`)).json), { NORTH: 20, SOUTH: 70 });
  t.equal((await operator[1].until(id, ({ replay }) => replay.finishedAt)).replay.matches, true);

  // A rush through both APIs, with the gate closing in the middle of it.
  const rush = `/v1/sessions/${await operator[0].open(network())}`;
  const nemos = Array.from({ length: 60 }, (_, index) => `N${100 + index}`);
  const uploads = nemos.map((nemo, index) => operator[index % 2].put(`${rush}/order-books/${nemo}/NORTH`, {}));
  await uploads[10];
  const { json: closed } = await operator[1].post(`${rush}/close`);
  const statuses = (await Promise.all(uploads)).map(({ status }) => status);
  await operator[0].finished(closed.id);
  const cleared = (await operator[0].get(`${rush}/result`)).json.orderBooks.map(({ nemo }) => nemo);
  t.same(
    statuses,
    nemos.map((nemo) => (cleared.includes(nemo) ? 200 : 409)),
    `${cleared.length} of 60 are in, the rest refused`,
  );

  t.same(await Promise.all(processes.map(({ stop }) => stop('SIGTERM'))), [0, 0, 0, 0]);
  t.notMatch(JSON.stringify(processes.map(({ logs, errors }) => [logs, errors()])), /dak_|alpha-|beta-/);
});
