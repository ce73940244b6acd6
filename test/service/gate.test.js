import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { eventually } from '../support/http-client.js';
import { onBothBackends } from '../support/redis.js';
import { startService } from '../support/service.js';
import { firstPrices, network, northBook, southBook } from '../support/trading-day.js';

const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const pointers = ({ json }) => json.errors.map(({ pointer }) => pointer);
const NORTH = { nemo: 'ALPHA', zone: 'NORTH' };
const SOUTH = { nemo: 'BETA', zone: 'SOUTH' };

async function openDay(api, session = network()) {
  const id = await api.open(session);
  const at = `/v1/sessions/${id}`;
  return { id, at, north: `${at}/order-books/ALPHA/NORTH`, south: `${at}/order-books/BETA/SOUTH` };
}

onBothBackends(t, 'an open session', async (t, env) => {
  const { api, as } = await startService(t, { env, keys: true });

  await t.test('books are put, replaced and withdrawn, each with a receipt', async (t) => {
    const { id, at, north } = await openDay(api);
    const text = JSON.stringify(northBook(), null, 1);
    const first = await api.put(north, gzipSync(text), { 'content-encoding': 'gzip' });
    t.match(first.json, { sessionId: id, kind: 'order-book', ...NORTH, sha256: sha256(text), sequence: 2 });
    t.same((await api.get(north)).json, northBook());

    const { curves } = northBook();
    const second = await api.put(north, Buffer.from(`\ufeff${JSON.stringify({ curves })}`, 'utf16le'));
    t.same((await api.get(north)).json, { ...NORTH, curves }, 'the address names the hub; UTF-16 is read');
    const orders = { curves: 48, blocks: 0, flexibleOrders: 0, complexOrders: 0 };
    t.same((await api.get(`${at}/order-books`)).json.orderBooks, [{ ...NORTH, orders, receipt: second.json }]);

    t.match((await api.delete(north)).json, { kind: 'withdrawal', sha256: second.json.sha256, sequence: 4 });
    t.same([(await api.get(north)).status, (await api.delete(north)).status], [404, 404]);
  });

  await t.test('a bad book is refused at once, and the good one stays', async (t) => {
    const { at, north, south } = await openDay(api);
    await api.put(north, northBook());
    const bad = northBook();
    bad.curves[3].steps[0][0] = null;
    bad.curves[5].period = 25;
    bad.blocks[0].parents = ['alpha-block'];
    t.same(pointers(await api.put(north, bad)), ['/curves/3/steps/0/0', '/curves/5/period', '/blocks/0/parents/0']);
    t.same(pointers(await api.put(south, northBook())), ['/nemo', '/zone']);
    t.same(pointers(await api.put(`${at}/order-books/ALPHA/WEST`, {})), ['/zone']);
    for (const body of ['', '[]', 'null', '{"curves":'])
      t.equal((await api.put(north, body)).status, 400, `body ${body}`);
    t.same((await api.get(north)).json, northBook());
  });

  await t.test('any text can be an id', async (t) => {
    const { at } = await openDay(api);
    for (const nemo of ['__proto__', 'a/b c%?', 'é'.repeat(128)]) {
      t.match((await api.put(`${at}/order-books/${encodeURIComponent(nemo)}/NORTH`, {})).json, { nemo });
    }
  });

  await t.test('a TSO updates its own part of the network', async (t) => {
    const session = {
      ...network(),
      flowBased: [{ id: 'FB', zones: ['NORTH', 'SOUTH'], borders: [['NORTH', 'SOUTH']] }],
    };
    const { at } = await openDay(api, session);
    const [grid, other] = [await as('tso', 'GRID'), await as('tso', 'OTHER')];
    const constraints = [{ id: 'c', period: 1, ram: 40, ptdf: { NORTH: 0.5 } }];
    const updates = [
      { lines: [{ id: 'N-S', forward: 150 }] },
      { lines: [{ id: 'N-S', backward: 60 }] },
      { flowBased: [{ id: 'FB', constraints }] },
      { zones: [{ id: 'SOUTH', netPosition: { min: -90 } }] },
    ];
    const answers = await Promise.all(updates.map((update) => grid.patch(`${at}/network`, update)));
    t.match(
      answers.map(({ json }) => json),
      updates.map((update) => ({ tso: 'GRID', sha256: sha256(JSON.stringify(update)) })),
    );
    const { json: updated } = await grid.get(`${at}/network`);
    const wanted = {
      lines: [{ forward: 150, backward: 60 }],
      flowBased: [{ constraints }],
      zones: [{}, { netPosition: { min: -90 } }],
    };
    t.match(updated, wanted, 'no concurrent update is lost');
    t.equal((await grid.get(`${at}/network/receipts`)).json.receipts.length, 4);

    t.match(await other.patch(`${at}/network`, updates[0]), {
      status: 403,
      json: { errors: [{ detail: /belongs to "GRID"/ }] },
    });
    const refused = [
      [{ lines: [{ id: 'N-S', forward: [1, 2] }] }, '/lines/0/forward'],
      [{ lines: [{ id: 'N-W', forward: 1 }] }, '/lines/0/id'],
      [{ lines: [{ id: 'N-S', to: 'NORTH' }] }, '/lines/0/to'],
      [{ zones: [{ id: 'SOUTH', netPosition: { min: [1] } }] }, '/zones/0/netPosition/min'],
      [{}, ''],
    ];
    for (const [update, pointer] of refused) t.same(pointers(await grid.patch(`${at}/network`, update)), [pointer]);
    t.same((await grid.get(`${at}/network`)).json, updated);
  });

  await t.test('an upload that races the closure is in the auction or refused', async (t) => {
    const { id, at } = await openDay(api);
    const nemos = Array.from({ length: 40 }, (_, index) => `N${100 + index}`);
    const put = (nemo) => api.put(`${at}/order-books/${nemo}/NORTH`, { curves: northBook().curves });
    const racing = nemos.map(put);
    await Promise.race(racing);
    await api.post(`${at}/close`);
    const statuses = (await Promise.all(racing)).map(({ status }) => status);
    t.same(
      statuses.filter((status) => status !== 200 && status !== 409),
      [],
    );
    t.match(await put('LATE'), { status: 409, json: { code: 'gate-closed' } });
    await api.finished(id);
    const cleared = (await api.get(`${at}/result`)).json.orderBooks.map(({ nemo }) => nemo);
    t.same(
      cleared,
      nemos.filter((_, index) => statuses[index] === 200),
    );
  });

  await t.test('after closure nothing changes, but a retry gets its receipt', async (t) => {
    const { id, at, north, south } = await openDay(api);
    const key = { 'idempotency-key': 'north-1' };
    const { json: receipt } = await api.put(north, northBook(), key);
    await api.put(south, southBook());
    t.same([(await api.post(`${at}/close`)).status, (await api.post(`${at}/close`)).status], [200, 200]);
    t.same((await api.put(north, northBook(), key)).json, receipt);
    t.equal((await api.put(north, {}, key)).status, 422);
    const late = [
      api.put(north, northBook()),
      api.delete(south),
      api.patch(`${at}/network`, {}),
      api.patch(`${at}/gate`, {}),
    ];
    t.same(
      (await Promise.all(late)).map(({ json }) => json.code),
      Array(4).fill('gate-closed'),
    );
    await api.finished(id);
    t.same(firstPrices((await api.get(`${at}/result`)).json), { NORTH: 20, SOUTH: 70 });
  });

  await t.test('the gate closes at its time, and a zone without its book is decoupled', async (t) => {
    const gate = { expectedBooks: [NORTH, SOUTH], autoDecouple: true, closesAt: '2999-01-01T12:00:00+01:00' };
    const { id, at, north } = await openDay(api, { ...network(), gate });
    await api.put(north, northBook());
    t.match((await api.get(at)).json, {
      status: 'open',
      gate: { closesAt: '2999-01-01T11:00:00.000Z', missingBooks: [SOUTH] },
    });
    const closesAt = await eventually(async () => {
      const soon = new Date(Date.now() + 300).toISOString();
      return (await api.patch(`${at}/gate`, { closesAt: soon })).status === 200 && soon;
    });
    const done = await api.finished(id);
    t.match(done, { status: 'completed', gate: { closedAt: closesAt } });
    t.same([done.gate.missingBooks, done.gate.autoDecoupled, done.decoupled.zones], [[SOUTH], ['SOUTH'], ['SOUTH']]);
  });

  await t.test('only a decouplable zone is decoupled, and only if asked', async (t) => {
    const firm = network();
    firm.zones[1].decouplable = false;
    for (const session of [{ ...firm, gate: { autoDecouple: true } }, network()]) {
      const { at, north } = await openDay(api, { ...session, gate: { ...session.gate, expectedBooks: [SOUTH] } });
      await api.put(north, northBook());
      const { gate, decoupled } = (await api.post(`${at}/close`)).json;
      t.same([gate.missingBooks, decoupled.zones], [[SOUTH], []]);
    }
  });

  await t.test('bad gate settings are refused', async (t) => {
    const post = (gate, query = '?open=true') => api.post(`/v1/sessions${query}`, { ...network(), gate });
    for (const closesAt of [
      '2999-01-01T12:00:00',
      '2999-02-30T12:00:00Z',
      '2999-13-01T12:00:00Z',
      '2001-01-01T12:00:00Z',
      5,
    ]) {
      t.same(pointers(await post({ closesAt })), ['/gate/closesAt'], String(closesAt));
    }
    t.same(pointers(await post({ expectedBooks: [{ nemo: 'A', zone: 'WEST' }] })), ['/gate/expectedBooks/0/zone']);
    t.same(pointers(await post({}, '')), ['/gate']);
  });
});

t.test('the gate is shut from its time on, even before a sweep', async (t) => {
  const { api } = await startService(t, { env: { SWEEP_SECONDS: '1000' } });
  const { at, north } = await openDay(api);
  await eventually(
    async () => (await api.patch(`${at}/gate`, { closesAt: new Date(Date.now() + 100).toISOString() })).status === 200,
  );
  const refused = await eventually(async () => {
    const answer = await api.put(north, northBook());
    return answer.status !== 200 && answer;
  });
  const { status, gate } = (await api.get(at)).json;
  t.same([refused.json.code, status], ['gate-closed', 'open']);
  const late = (await api.get(`${at}/order-books`)).json.orderBooks.filter(
    ({ receipt }) => receipt.receivedAt > gate.closesAt,
  );
  t.same(late, []);
});
