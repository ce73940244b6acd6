import t from 'tap';
import { clientOf } from '../support/http-client.js';
import { stageService } from '../support/staged-service.js';

const earning = (total) => ({ welfare: { total, upperBound: total } });
const NO_RESULT = { code: 'no-result', message: '' };

t.test("a session's indicators and overview are there once it is completed, and never change", async (t) => {
  const { api, put, finish } = await stageService(t);
  const id = await put({});
  for (const name of ['kpis', 'overview']) {
    t.match(await api.get(`/v1/sessions/${id}/${name}`), { status: 409, json: { code: 'wrong-status' } });
    t.equal((await api.get(`/v1/sessions/unknown/${name}`)).status, 404);
  }
  await finish(id, {}, { ...earning(70), zones: { A: { price: [12.5] } } });
  const { json, headers } = await api.get(`/v1/sessions/${id}/kpis`);
  t.has(json, { formatVersion: 1, welfare: { finalEur: 70 } });
  t.equal((await api.get(`/v1/sessions/${id}/kpis`, { 'if-none-match': headers.get('etag') })).status, 304);
  t.equal((await api.get(`/v1/sessions/${id}/overview`)).json.zones[0].price[0], 12.5);
});

t.test('a day counts once, by its newest completed session', async (t) => {
  const { api, put, finish, complete, fail } = await stageService(t);
  const range = async () => (await api.get('/v1/kpis')).json;
  t.match(await range(), { totals: null, days: { length: 0 } });

  const day = { deliveryDay: '2026-03-11' };
  await complete({ deliveryDay: '2026-03-10' }, earning(1));
  const straggler = await put(day);
  const first = await complete(day, earning(10));
  await fail(day, NO_RESULT);
  const rerun = await put(day);
  await fail({ deliveryDay: '2026-03-12' }, NO_RESULT);
  t.has(await range(), {
    from: '2026-02-10',
    to: '2026-03-12',
    totals: { days: 2, welfare: { finalEur: 11 } },
    days: [
      { deliveryDay: '2026-03-10' },
      { sessionId: first, sessions: { open: 2, completed: 1, failed: 1, running: 0 } },
      { deliveryDay: '2026-03-12', sessionId: null, kpis: null },
    ],
  });

  await finish(rerun, day, earning(100));
  await finish(straggler, day, earning(1000));
  const after = await range();
  t.has(after.days[1], { sessionId: rerun, sessions: { completed: 3 } }, 'even though an older one ended later');
  t.equal(after.totals.welfare.finalEur, 101);
});

t.test('a range includes both ends, and either may be left out', async (t) => {
  const { api, complete } = await stageService(t);
  for (const day of ['01-01', '03-10', '03-11', '03-12']) await complete({ deliveryDay: `2026-${day}` });
  const days = async (query) => (await api.get(`/v1/kpis?${query}`)).json.days.map((day) => day.deliveryDay.slice(5));
  t.strictSame(await days('from=2026-03-10&to=2026-03-11'), ['03-10', '03-11']);
  t.strictSame(await days('from=2026-03-11'), ['03-11', '03-12']);
  t.strictSame(await days('to=2026-01-31'), ['01-01']);
  t.strictSame(await days('to=2026-02-01'), []);
  t.strictSame(await days('from=2027-01-01'), []);
  t.strictSame(await days('from=2026-01-01&to=2027-01-01'), ['01-01', '03-10', '03-11', '03-12']);

  for (const [query, pointer, detail] of [
    ['from=2026-02-30', '/from', /not a day/],
    ['to=yesterday', '/to', /in the query/],
    ['from=2026-03-12&to=2026-03-11', '/from', /after the last day/],
    ['from=2026-01-01&to=2027-01-02', '/from', /367 days.*at most 366/],
    ['day=2026-03-11', '/day', /in the query/],
  ]) {
    t.match(await api.get(`/v1/kpis?${query}`), { status: 400, json: { errors: [{ pointer, detail }] } }, query);
  }
});

t.test('polling a range that has not changed reads no session', async (t) => {
  const { api, service, complete } = await stageService(t);
  await complete({});
  const etag = (await api.get('/v1/kpis')).headers.get('etag');
  const listings = t.capture(service.store, 'list', service.store.list);
  t.equal((await api.get('/v1/kpis', { 'if-none-match': etag })).status, 304);
  t.equal(listings().length, 0);
  await complete({});
  t.equal((await api.get('/v1/kpis', { 'if-none-match': etag })).status, 200);
});

t.test('a result stored without indicators does not hide the others', async (t) => {
  const { api, service, complete, change } = await stageService(t);
  await complete({ deliveryDay: '2026-03-10' }, earning(5));
  const id = await complete({});
  await change(id, { output: { ...(await service.store.get(id)).output, artefacts: {} } });
  t.has((await api.get('/v1/kpis')).json, { totals: { days: 1 }, days: [{}, { sessionId: id, kpis: null }] });
  t.match((await api.get('/metrics')).text, /^dayahead_sessions\{status="completed"\} 2$/m);
});

t.test('indicators and metrics are for operators and monitors', async (t) => {
  const { url, clients, complete } = await stageService(t, { keys: true });
  const id = await complete({});
  const { operator, monitor, nemo, tso } = clients;
  for (const path of [`/v1/sessions/${id}/kpis`, `/v1/sessions/${id}/overview`, '/v1/kpis', '/metrics']) {
    const statuses = [];
    for (const client of [operator, monitor, nemo, tso, clientOf(url)]) statuses.push((await client.get(path)).status);
    t.strictSame(statuses, [200, 200, 403, 403, 401], path);
  }
});
