import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { a61, EIC, reportedDay } from '../support/reported-day.js';
import { startService } from '../support/service.js';

const service = await startService(t, { keys: true, env: { SENDER_EIC: '10X1001A1001A450' } });
const { api } = service;
const id = await api.submit(reportedDay());
const at = `/v1/sessions/${id}`;
const [nemo, tso, monitor] = [
  await service.as('nemo', 'N1'),
  await service.as('tso', 'T3'),
  await service.as('monitor'),
];
await api.finished(id);

t.test('Accept chooses the format', async (t) => {
  const typeFor = async (accept, path = 'prices') => {
    const { status, headers } = await api.get(`${at}/${path}`, { accept });
    return status === 200 ? headers.get('content-type').split(';')[0] : status;
  };
  t.equal(await typeFor('*/*'), 'application/json');
  t.equal(await typeFor('text/csv'), 'text/csv');
  t.equal(await typeFor('application/json;q=0.5, application/xml; charset=UTF-8'), 'application/xml');
  t.equal(await typeFor('text/html,application/xml;q=0.9,*/*;q=0.8'), 'application/json');
  t.equal(await typeFor('*/*', 'prices?format=csv'), 'text/csv');
  t.equal(await typeFor('image/png'), 406);
  t.equal(await typeFor('application/xml', 'orders'), 406);
  t.equal(await typeFor('application/xml', 'net-positions?level=hubs'), 406);
  t.match((await api.get(`${at}/prices?format=xml`)).text, '>10X1001A1001A450</sender_MarketParticipant.mRID>');
});

t.test('a report is filtered, and cached by its ETag', async (t) => {
  const { json, headers } = await api.get(`${at}/prices?zone=FR`);
  t.match(json, {
    sessionId: id,
    deliveryDay: '2026-03-11',
    rows: [{ zone: 'FR', eic: EIC.FR, period: 1, price: 60 }],
  });
  t.equal(json.rows.length, 24);
  const held = { 'if-none-match': headers.get('etag') };
  t.equal((await api.get(`${at}/prices?zone=FR`, held)).status, 304);
  t.equal((await api.get(`${at}/prices?zone=FR`, { ...held, accept: 'text/csv' })).status, 200);
  t.equal((await api.get(`${at}/prices?zone=FR&zone=DE`, held)).json.rows.length, 48);
});

t.test('bad requests name their cause', async (t) => {
  t.match(await api.get(`${at}/prices?zone=XX`), {
    status: 400,
    json: { errors: [{ pointer: '/zone', detail: 'XX' }] },
  });
  t.equal((await api.get(`${at}/prices?border=cable`)).status, 400);
  t.equal((await api.get(`${at}/explanations/price?zone=DE`)).status, 400);
  t.equal((await api.get('/v1/sessions/none/prices')).status, 404);
  t.equal((await api.get('/v1/days/2026-03-12/prices')).status, 404);
  t.equal((await api.get('/v1/days/2026-02-30/prices')).status, 400);
  t.equal((await api.get(`/v1/sessions/${await api.open(reportedDay())}/prices`)).status, 409);
});

t.test('a delivery day answers from its newest completed session', async (t) => {
  const deliveryDay = '2026-04-01';
  await api.finished(await api.submit(reportedDay({ deliveryDay })));
  const newer = await api.submit({ ...reportedDay({ deliveryDay }), decoupled: { lines: ['cable'] } });
  await api.finished(newer);
  await api.open(reportedDay({ deliveryDay }));
  const { json, headers } = await tso.get(`/v1/days/${deliveryDay}/allocated-capacities?border=DE-FR`);
  t.match(json, { sessionId: newer, rows: [{ flow: 0 }] });
  t.equal(headers.get('dayahead-session-id'), newer);
});

t.test('each role reads what is its own', async (t) => {
  const statuses = {
    prices: [200, 200, 200],
    'scheduled-exchanges?level=areas': [200, 200, 200],
    'scheduled-exchanges?level=hubs': [200, 200, 403],
    'net-positions?nemo=N2': [403, 200, 403],
    volumes: [200, 200, 403],
    blocks: [200, 200, 403],
    orders: [200, 403, 403],
    'orders?hub=FR/N2': [400, 403, 403],
    'explanations/price?zone=FR&period=1': [200, 200, 403],
    'explanations/flow?border=cable&period=1': [200, 200, 200],
    'explanations/order?order=must-run': [200, 403, 403],
    'explanations/order?order=lignite&nemo=N2': [403, 403, 403],
  };
  for (const [path, expected] of Object.entries(statuses)) {
    const answers = await Promise.all([nemo, tso, monitor].map((client) => client.get(`${at}/${path}`)));
    t.same(
      answers.map(({ status }) => status),
      expected,
      path,
    );
    t.notMatch(answers.map(({ text }) => text).join(), /rival/i, 'no order of N2 shows');
  }
  t.match((await api.get(`${at}/orders`)).text, 'Rival Retail');
  t.same([...new Set((await tso.get(`${at}/volumes`)).json.rows.map(({ zone }) => zone))], ['FR']);
  t.match((await nemo.get(`${at}/explanations/order?order=must-run`)).json, { reason: 'in-the-money', surplus: 500 });
});

t.test("curves are the operator's unless the gate publishes them", async (t) => {
  const statuses = async (session) => {
    await api.finished(session);
    const path = `/v1/sessions/${session}/curves?zone=FR&period=1`;
    return Promise.all([api, nemo, tso, monitor].map(async (client) => (await client.get(path)).status));
  };
  t.same(await statuses(id), [200, 403, 403, 403]);
  const published = await api.submit({ ...reportedDay({ deliveryDay: '2026-05-01' }), gate: { publishCurves: true } });
  t.same(await statuses(published), [200, 200, 200, 200]);
  t.same(await statuses((await api.post(`/v1/sessions/${published}/rerun`, {})).json.id), [200, 200, 200, 200]);
  const withdrawn = await api.open({ ...reportedDay({ deliveryDay: '2026-05-02' }), gate: { publishCurves: true } });
  t.match((await api.patch(`/v1/sessions/${withdrawn}/gate`, { publishCurves: false })).json.gate, {
    publishCurves: false,
  });
  await api.post(`/v1/sessions/${withdrawn}/close`);
  t.same(await statuses(withdrawn), [200, 403, 403, 403]);
});

t.test("an ETag is the hash of the answer's text, so no release can change one without the other", async (t) => {
  for (const path of ['prices?format=xml', 'orders?format=csv', 'explanations/price?zone=FR&period=1']) {
    const { bytes, headers } = await nemo.get(`${at}/${path}`);
    t.equal(headers.get('etag'), `"${createHash('sha256').update(bytes).digest('hex')}"`, path);
    t.equal((await nemo.get(`${at}/${path}`, { 'if-none-match': headers.get('etag') })).status, 304);
  }
});

t.test('an A61 upload reaches the auction', async (t) => {
  const session = reportedDay();
  session.lines[0].tsos = ['T3'];
  const open = `/v1/sessions/${await api.open(session)}`;
  const xml = a61([{ end: '2026-03-11T00:00Z', points: [[1, 200]] }]);
  const upload = (client, body, headers) =>
    client.post(`${open}/capacities`, body, { 'content-type': 'application/xml', ...headers });

  t.equal((await upload(nemo, xml)).status, 403);
  t.equal((await upload(await service.as('tso', 'T1'), xml)).status, 403, 'the line is not T1’s');
  t.equal((await upload(tso, xml, { 'content-type': 'application/json' })).status, 415);
  t.match(await upload(tso, xml.replace('200', 'x')), {
    status: 400,
    json: { errors: [{ pointer: /Point\/0\/quantity/ }] },
  });
  const utf16 = Buffer.from(`\ufeff${xml.replaceAll('\n', '\r\n')}`, 'utf16le');
  for (const body of [xml, utf16, gzipSync(xml)])
    t.match(await upload(tso, body), { status: 200, json: { kind: 'network', tso: 'T3' } });
  t.same(
    (await tso.get(`${open}/network`)).json.lines[0].forward.slice(0, 2),
    [200, 400],
    'the other hours keep theirs',
  );

  await api.post(`${open}/close`);
  await api.finished(open.split('/').at(-1));
  t.match((await tso.get(`${open}/allocated-capacities`)).json.rows[0], { flow: 200, received: 190 });
  t.equal((await upload(tso, xml)).status, 409);
});
