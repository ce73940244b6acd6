// Rivals on one service: none can crowd out another, overwrite it, or be undone by its own late retry.
import { once } from 'node:events';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { BlobCache } from '../../dist/service/storage/blob-cache.js';
import { clientOf, eventually } from '../support/http-client.js';
import { keysFileWith } from '../support/keys.js';
import { spawnApi } from '../support/processes.js';
import { onBothBackends } from '../support/redis.js';
import { a61, EIC } from '../support/reported-day.js';
import { startService } from '../support/service.js';
import { stageService } from '../support/staged-service.js';
import { firstPrices, network, northBook, southBook } from '../support/trading-day.js';

const MIB = 2 ** 20;
const HOLDERS = {
  operator: 'operator',
  alpha: 'nemo ALPHA',
  alphaToo: 'nemo ALPHA',
  beta: 'nemo BETA',
  grid: 'tso GRID',
  wire: 'tso WIRE',
  screen: 'monitor screen',
};
const SETTINGS = {
  MAX_FLEXIBLE_ORDERS_PER_SESSION: '60',
  MAX_STORAGE_ORDERS_PER_SESSION: '6',
  MAX_EVENT_STREAMS: '28',
  MAX_WAITING_BYTES: String(MIB),
  MAX_WAITING_UPLOADS: '20',
  GATE_GRACE_SECONDS: '600',
  SWEEP_SECONDS: '0.05',
};

const statusesOf = async (answers) => (await Promise.all(answers)).map(({ status }) => status);
const etagOf = ({ headers }) => headers.get('etag');
const priced = (price) => ({ curves: [{ id: 'c', side: 'sell', period: 1, steps: [[price, 1]] }] });

function sharedLine(gate) {
  const session = { ...network({ deliveryDay: '2026-03-11', capacity: 10 }), gate };
  session.lines[0].tsos = ['GRID', 'WIRE'];
  [session.zones[0].eic, session.zones[1].eic] = [EIC.DE, EIC.FR];
  return session;
}

onBothBackends(t, 'parties', async (t, backend) => {
  const { path, keys } = await keysFileWith(...Object.values(HOLDERS));
  const env = { ...backend, ...SETTINGS, API_KEYS_FILE: path };
  const clientsOf = ({ url }) =>
    Object.fromEntries(Object.keys(HOLDERS).map((name, k) => [name, clientOf(url, keys[k])]));
  // On Redis `far` is another process, which shares only the store with `near`.
  const [here, there] = await Promise.all([startService(t, { env }), backend.REDIS_URL && spawnApi(t, env)]);
  const [near, far] = [clientsOf(here), clientsOf(there || here)];

  // What does not touch the store is tried once.
  const testOnRedis = backend.REDIS_URL ? (name, test) => t.test(name, test) : () => undefined;

  async function openDay(session = network()) {
    const id = await near.operator.open(session);
    const at = `/v1/sessions/${id}`;
    return { id, at, north: `${at}/order-books/ALPHA/NORTH`, south: `${at}/order-books/BETA/SOUTH` };
  }

  /** Occupies a party's turn at `near`, for small bodies or large ones, until the function returned is called. */
  function occupy(party, storedBytes = 0) {
    const stop = new AbortController();
    const stopped = once(stop.signal, 'abort');
    here.service.intake.take({ party, storedBytes }, () => stopped);
    return () => stop.abort();
  }

  function startPut({ url, key }, route, length) {
    const headers = { authorization: `Bearer ${key}`, 'content-length': length };
    return request(url + route, { method: 'PUT', headers, agent: false }).on('error', () => undefined);
  }

  await testOnRedis('gzip bombs are refused by a count, and a rival passes them', async (t) => {
    const { north, south } = await openDay();
    const bomb = gzipSync(`{"curves":[${'{},'.repeat(5_000_000)}{}]}`);
    const bombs = [far.alpha, far.alphaToo].map((client) => client.put(north, bomb));
    t.equal((await far.beta.put(south, southBook())).status, 200);
    const refusal = { status: 400, json: { errors: [{ pointer: '/curves', detail: 'MAX_CURVES_PER_BOOK' }] } };
    t.match(await Promise.all(bombs), [refusal, refusal]);
  });

  await testOnRedis("a party's queue holds up no one else, nor large bodies any small one", async (t) => {
    const { at, north, south } = await openDay();
    const large = gzipSync(JSON.stringify(southBook()).padEnd(2 * MIB));
    const releases = [occupy('nemo ALPHA'), occupy('tso GRID', 2 * MIB)];
    const queued = [1, 2, 3].map((price) => near[price === 2 ? 'alphaToo' : 'alpha'].put(north, priced(price)));
    t.same(await statusesOf([near.beta.put(south, large), near.beta.put(south, southBook())]), [200, 200]);
    t.equal((await near.grid.patch(`${at}/network`, { lines: [{ id: 'N-S', forward: 1 }] })).status, 200);
    t.equal((await near.alpha.get(north)).status, 404, 'both keys of the party wait');
    for (const release of releases) release();
    t.same(await statusesOf(queued), [200, 200, 200]);
  });

  await testOnRedis('beyond its bytes a party is not read, and beyond its requests it is refused', async (t) => {
    const { north, south } = await openDay();
    const sockets = [];
    const note = (socket) => sockets.push(socket);
    here.app.server.on('connection', note);
    const release = occupy('nemo ALPHA', 2 * MIB);
    const body = Buffer.from('{}'.padEnd(2 * MIB));
    const puts = Array.from({ length: 21 }, () => startPut(near.alpha, north, body.length).end(body));
    const answers = puts.map(async (put) => (await once(put, 'response'))[0].resume().statusCode);
    t.equal(await Promise.race(answers), 429);
    here.app.server.off('connection', note);
    t.equal((await near.beta.put(south, southBook())).status, 200);
    const readMib = sockets.reduce((sum, { bytesRead }) => sum + bytesRead, 0) / MIB;
    t.ok(readMib < 12, `${readMib} of 42 MiB were read`);
    release();
    t.same((await Promise.all(answers)).sort(), [...Array(20).fill(200), 429]);
  });

  await testOnRedis('senders that stall hold no bytes, and those that leave free their place', async (t) => {
    const { north } = await openDay();
    const stall = () => {
      const put = startPut(far.alpha, north, 60 * MIB);
      put.write('{');
      return put;
    };
    const stalled = Array.from({ length: 19 }, stall);
    t.equal((await far.alpha.put(north, '{}'.padEnd(2 * MIB))).status, 200);
    stalled.push(stall());
    await eventually(async () => (await far.alpha.delete(north)).status === 429 || !stalled.push(stall()));
    for (const put of stalled) put.destroy();
    await eventually(async () => {
      const statuses = await statusesOf(Array.from({ length: 20 }, () => far.alpha.delete(north)));
      return !statuses.includes(429);
    }, 'all places to be free');
  });

  await t.test('a book that arrived before the gate is in the auction, and one after it is not', async (t) => {
    const { id, at, north, south } = await openDay();
    const release = occupy('nemo ALPHA');
    const waiting = near.alpha.put(north, northBook());
    await far.beta.put(south, southBook());
    const closesAt = await eventually(async () => {
      const soon = new Date(Date.now() + 1500).toISOString();
      return (await far.operator.patch(`${at}/gate`, { closesAt: soon })).status === 200 && soon;
    });
    await eventually(() => Date.now() > Date.parse(closesAt) + 200);
    t.match(await far.beta.delete(south), { status: 409, json: { code: 'gate-closed' } });
    t.equal((await far.operator.get(at)).json.status, 'open', 'no sweep has closed it');
    release();
    t.ok((await waiting).json.receivedAt < closesAt);
    t.match(await far.operator.finished(id), { status: 'completed', gate: { closedAt: closesAt } });
    t.same(firstPrices((await far.operator.get(`${at}/result`)).json), { NORTH: 20, SOUTH: 70 });
  });

  await t.test("each NEMO keeps a share of a product's quota, and the operator too", async (t) => {
    const { at, north, south } = await openDay();
    const order = (_, k) => ({ id: `f${k}`, side: 'sell', price: 1, quantity: 1 });
    const orders = (length) => ({ flexibleOrders: Array.from({ length }, order) });
    // Two NEMOs and a spare make a share 60 / 6.
    const refused = await near.alpha.put(north, orders(41));
    t.match(refused, { status: 400, json: { detail: /MAX_FLEXIBLE_ORDERS_PER_SESSION.*share/ } });
    t.equal((await near.alpha.put(north, orders(40))).status, 200);
    t.equal((await far.alphaToo.put(`${at}/order-books/ALPHA/SOUTH`, orders(1))).status, 400);
    t.same(
      [(await far.beta.put(south, orders(11))).status, (await far.beta.put(south, orders(10))).status],
      [400, 200],
    );
    const third = (count) => near.operator.put(`${at}/order-books/GAMMA/NORTH`, orders(count));
    t.same([(await third(11)).status, (await third(10)).status], [400, 200]);
    t.equal((await near.alpha.put(north, orders(39))).status, 200, 'a book can always shrink');
    const storage = (_, k) => ({ id: `s${k}`, maxCharge: 1, maxDischarge: 1, capacity: 1 });
    const stored = await near.alpha.put(north, { storageOrders: Array.from({ length: 4 }, storage) });
    t.match(stored.json.detail, /MAX_STORAGE_ORDERS_PER_SESSION.*share/);
  });

  await testOnRedis('each party keeps a share of the event streams', async (t) => {
    const { at } = await openDay();
    const stop = new AbortController();
    t.teardown(() => stop.abort());
    const streams = [];
    async function granted({ url, key }, count) {
      const open = () => fetch(`${url}${at}/events`, { headers: { 'x-api-key': key }, signal: stop.signal });
      streams.push(...(await Promise.all(Array.from({ length: count }, open))));
      return streams.slice(-count).filter(({ ok }) => ok).length;
    }
    // Six parties and a spare make a share 28 / 14.
    t.same([await granted(far.alpha, 20), await granted(far.alphaToo, 1)], [16, 0]);
    for (const name of ['screen', 'beta', 'grid', 'wire', 'operator']) t.equal(await granted(far[name], 3), 2, name);
  });

  await testOnRedis('an absurd dimension is refused by the name of its setting', async (t) => {
    const { at, north } = await openDay();
    const many = (length) => Array(length).fill(0);
    const post = (fields) => far.operator.post('/v1/sessions?open=true', { ...network(), ...fields });
    const refusals = {
      MAX_ZONES: post({ zones: many(100_000) }),
      MAX_LINES: post({ lines: many(100_000) }),
      MAX_EXPECTED_BOOKS: post({ gate: { expectedBooks: many(100_000) } }),
      MAX_CONSTRAINTS: far.grid.patch(`${at}/network`, { flowBased: [{ id: 'R', constraints: many(400_001) }] }),
      MAX_STEPS_PER_CURVE: far.alpha.put(north, { curves: [{ steps: many(100_000) }] }),
    };
    for (const [setting, answer] of Object.entries(refusals)) t.match(await answer, { status: 400, text: setting });
  });

  await t.test("a party's downloads share one copy, even one too large for the cache", async (t) => {
    const { north } = await openDay();
    await near.alpha.put(north, priced(77));
    const reads = t.capture(here.service.store, 'blob', here.service.store.blob);
    t.same(await statusesOf(Array.from({ length: 20 }, () => near.alpha.get(north))), Array(20).fill(200));
    t.equal(reads().length, 1);
    const [cache, blob] = [new BlobCache(1), { sha256: 'x', gzip: Buffer.alloc(2) }];
    cache.set('x', blob);
    t.equal(cache.get('x').gzip, blob.gzip);
  });

  await t.test('a late retry restores no book', async (t) => {
    const { north } = await openDay();
    const failed = { status: 412, json: { code: 'precondition-failed' } };
    t.match(await near.alpha.put(north, priced(1), { 'if-match': '*' }), failed);
    const create = () => near.alpha.put(north, priced(1), { 'if-none-match': '*' });
    const first = etagOf(await create());
    t.equal(etagOf(await far.alpha.get(north)), first);
    t.match(await create(), failed);
    t.match(await near.alpha.put(north, priced(2), { 'if-match': `W/${first}` }), failed);

    const racers = [near.alpha, far.alpha, near.operator, far.operator];
    const answers = await Promise.all(racers.map((one, k) => one.put(north, priced(10 + k), { 'if-match': first })));
    t.same((await statusesOf(answers)).sort(), [200, 412, 412, 412]);
    const winner = answers.findIndex(({ status }) => status === 200);
    t.match((await near.alpha.get(north)).json, priced(10 + winner));

    const retried = { 'if-match': `"other", ${etagOf(answers[winner])}`, 'idempotency-key': 'k' };
    const [sent, again] = [
      await near.alpha.put(north, priced(3), retried),
      await far.alpha.put(north, priced(3), retried),
    ];
    t.same(
      [sent.status, again.json, etagOf(again)],
      [200, sent.json, etagOf(sent)],
      'a retry with its key is no conflict',
    );
    t.match(await far.alpha.delete(north, { 'if-match': first }), failed);
    t.equal((await far.alpha.delete(north, { 'if-match': etagOf(sent) })).status, 200);
  });

  await t.test('by default the last TSO wins, and is told whose value it replaced', async (t) => {
    const { at } = await openDay(sharedLine());
    const offer = (client, forward, headers) =>
      client.patch(`${at}/network`, { lines: [{ id: 'N-S', forward }] }, headers);
    const first = await offer(near.grid, 50);
    t.same([first.json.warnings, etagOf(first)], [undefined, etagOf(await far.wire.get(`${at}/network`))]);
    t.equal((await offer(far.wire, 1, { 'if-none-match': '*' })).status, 412);
    const racing = [near.wire, far.wire].map((client) => offer(client, 900, { 'if-match': etagOf(first) }));
    t.same((await statusesOf(racing)).sort(), [200, 412]);
    const { receipts } = (await near.grid.get(`${at}/network/receipts`)).json;
    t.match(receipts[1], { tso: 'WIRE', warnings: [{ code: 'replaced', tso: 'GRID', detail: 'forward of "N-S"' }] });
    t.equal((await near.grid.get(`${at}/network`)).json.lines[0].forward, 900);
    t.match((await near.operator.patch(`${at}/gate`, { tsoData: 'separate' })).json.detail, 'before the first update');
  });

  await t.test('with separate data the lowest capacity reaches the auction', async (t) => {
    const { id, at, north, south } = await openDay(sharedLine({ tsoData: 'separate' }));
    const offer = (client, forward, headers) =>
      client.patch(`${at}/network`, { lines: [{ id: 'N-S', forward }] }, headers);
    const post = (revision, mw) => {
      const heading = `<mRID>d</mRID><revisionNumber>${revision}</revisionNumber><type>`;
      const xml = a61([{ points: [[1, mw]] }]).replace('<type>', heading);
      return far.grid.post(`${at}/capacities`, xml, { 'content-type': 'application/xml' });
    };
    await Promise.all([post(2, 50), offer(near.wire, 900)]);
    t.match(await post(1, 5), {
      status: 400,
      json: { errors: [{ pointer: '/revisionNumber', detail: 'revision 2' }] },
    });
    const held = { 'if-match': etagOf(await near.wire.get(`${at}/network`)) };
    t.equal((await offer(near.wire, 800, held)).status, 200);
    t.equal((await offer(far.wire, 900, held)).status, 412, 'the ETag covers a value that a lower one hides');

    await Promise.all([near.alpha.put(north, northBook()), far.beta.put(south, southBook())]);
    t.equal((await far.operator.post(`${at}/close`)).json.gate.tsoData, 'separate');
    await near.operator.finished(id);
    t.same((await near.operator.get(`${at}/result`)).json.lines[0].flow, Array(24).fill(50));
    const filtered = await far.wire.get(`${at}/scheduled-exchanges?out_Domain=${EIC.DE}&in_Domain=${EIC.FR}`);
    t.equal(filtered.text.match(/<TimeSeries>/g).length, 1);
  });

  await testOnRedis("with separate data a line is its ends' TSOs', and constraints are joined", async (t) => {
    const session = { ...network(), flowBased: [{ id: 'R', zones: ['SOUTH', 'EAST'] }], gate: { tsoData: 'separate' } };
    session.zones.push({ ...session.zones[0], id: 'EAST' });
    for (const zone of session.zones)
      zone.schedulingAreas = [{ id: zone.id, tso: zone.id === 'EAST' ? 'WIRE' : 'GRID' }];
    delete session.lines[0].tsos;
    const at = `${(await openDay(session)).at}/network`;
    const offer = { lines: [{ id: 'N-S', forward: 1 }] };
    t.same(await statusesOf([far.grid.patch(at, offer), far.wire.patch(at, offer)]), [200, 403]);
    const give = (client, ram) =>
      client.patch(at, { flowBased: [{ id: 'R', constraints: [{ id: 'c', period: 1, ram, ptdf: { EAST: 1 } }] }] });
    await Promise.all([give(near.grid, 50), give(far.wire, 900)]);
    await give(far.grid, 60);
    t.same(
      (await far.alpha.get(at)).json.flowBased[0].constraints.map(({ id, ram }) => `${id} ${ram}`),
      ['c@GRID 60', 'c@WIRE 900'],
    );
  });

  await testOnRedis('ordinary capacity documents are read, and doubtful ones change nothing', async (t) => {
    const { at } = await openDay(sharedLine());
    const daily = (mw, type, fields) => a61([{ points: [[1, mw]], ...fields }], type);
    const coded = (name, code) => daily(1, 'A31', { more: `<${name}>${code}</${name}>` });
    const exchanged = `<CapacityDocument><DocumentType v="A31"/><CapacityTimeSeries>
      <InArea v="${EIC.FR}"/><OutArea v="${EIC.DE}"/><MeasureUnit v="MAW"/>
      <Period><TimeInterval v="2026-03-10T23:00Z/2026-03-11T23:00Z"/><Resolution v="P1D"/>
      <Interval><Pos v="1"/><Qty v="44"/></Interval></Period></CapacityTimeSeries></CapacityDocument>`;
    for (const [xml, mw, cause] of [
      [daily(11, 'A31').replace('A27', 'A31'), 11],
      [daily(22, 'A93').replace('A27', 'B06'), 22],
      [daily(33, 'A61', { resolution: 'P1D', curveType: 'A01' }), 33],
      [Buffer.from(daily(5).replace('UTF-8"?>', 'ISO-8859-1"?><!-- Übertragung -->'), 'latin1'), 5],
      [exchanged, 44],
      [daily(500_000).replace('MAW', 'KWT').replaceAll('Measure_', 'Measurement_'), 44, 'kilowatts'],
      [daily(1).replace('A27', 'A29'), 44, 'already allocated'],
      [coded('contract_MarketAgreement.type', 'A04'), 44, 'a yearly contract'],
      [coded('type_MarketAgreement.type', 'A03'), 44, 'a monthly contract'],
      [exchanged.replace('<Period>', '<ContractType v="A04"/><Period>'), 44, 'a yearly contract'],
    ]) {
      const answer = await far.grid.post(`${at}/capacities`, xml, { 'content-type': 'application/xml' });
      t.match(answer, cause ? { status: 400, text: cause } : { status: 200 });
      t.same((await far.grid.get(`${at}/network`)).json.lines[0].forward, Array(24).fill(mw));
    }
  });
});

t.test("a party's requests for one view of a result take one thread, once", async (t) => {
  const { clients, service, complete } = await stageService(t, { keys: true });
  const at = `/v1/sessions/${await complete({})}`;
  const runs = t.capture(service.reporting, 'run', service.reporting.run);
  t.same(await statusesOf([1, 2, 3].map(() => clients.nemo.get(`${at}/portal`))), [200, 200, 200]);
  t.equal(runs().length, 1);
});

t.test("a session's streams share their reads of its record", async (t) => {
  const { url, service, put, change } = await stageService(t);
  const id = await put({});
  const streams = await Promise.all(Array.from({ length: 16 }, () => fetch(`${url}/v1/sessions/${id}/events`)));
  const reads = t.capture(service.store, 'get', service.store.get);
  const startedMs = performance.now();
  await sleep(600);
  const [count, ms] = [reads().length, performance.now() - startedMs];
  t.ok(count <= 2 + ms / 125, `${count} reads in ${ms} ms`);
  await change(id, { status: 'cancelled' });
  for (const stream of streams) t.match(await stream.text(), /"open".*"cancelled"/s);
});

t.test('a gate waits no longer than its grace', async (t) => {
  const { api, service } = await startService(t, { env: { GATE_GRACE_SECONDS: '0.2', SWEEP_SECONDS: '0.05' } });
  const id = await api.open(network());
  const closed = api.until(id, ({ status }) => status !== 'open');
  service.intake.take({ party: 'operator' }, () => closed);
  const waiting = api.put(`/v1/sessions/${id}/order-books/ALPHA/NORTH`, northBook());
  const soon = () => ({ closesAt: new Date(Date.now() + 500).toISOString() });
  await eventually(async () => (await api.patch(`/v1/sessions/${id}/gate`, soon())).status === 200);
  t.match(await waiting, { status: 409, json: { code: 'gate-closed' } });
});
