import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { availableParallelism } from 'node:os';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { LIMITS, readConfig, TUNING } from '../../dist/service/config.js';
import { eventually } from '../support/http-client.js';
import { onBothBackends } from '../support/redis.js';
import { startService } from '../support/service.js';
import { network } from '../support/trading-day.js';

const ORDERS = {
  curves: { period: 1, steps: [[1, 1]] },
  blocks: { price: 1, firstPeriod: 1, quantities: [1] },
  flexibleOrders: { price: 1, quantity: 1 },
  complexOrders: { periods: [{ period: 1, steps: [[1, 1]] }] },
};
const variableOf = (product, scope) => `MAX_${product.replace('Orders', '_orders').toUpperCase()}_PER_${scope}`;

function bookOf(nemo, product, count) {
  const orders = Array.from({ length: count }, (_, index) => ({ id: `o${index}`, side: 'sell', ...ORDERS[product] }));
  return { nemo, zone: 'NORTH', [product]: orders };
}

t.test('limits on what is sent', async (t) => {
  const counts = Object.keys(ORDERS).flatMap((product) => [
    [variableOf(product, 'BOOK'), '4'],
    [variableOf(product, 'SESSION'), '6'],
  ]);
  const sizes = { MAX_BODY_BYTES: '5000', MAX_UPLOAD_BYTES: '2000', MAX_NESTING: '9', MAX_BOOKS_PER_SESSION: '2' };
  const env = { ...Object.fromEntries(counts), ...sizes, MAX_FAMILY_DEPTH: '3', MAX_TIME_LIMIT_SECONDS: '50' };
  const { api } = await startService(t, { env });
  const post = (fields) => api.post('/v1/sessions?open=true', { ...network(), ...fields });
  const refusal = (variable, pointer) => ({ status: 400, json: { errors: [{ pointer, detail: variable }] } });

  for (const product of Object.keys(ORDERS)) {
    const [perBook, perSession] = [variableOf(product, 'BOOK'), variableOf(product, 'SESSION')];
    const books = (...sizes) => ({ orderBooks: sizes.map((size, index) => bookOf(`N${index}`, product, size)) });
    t.match(await post(books(5)), refusal(perBook, `/orderBooks/0/${product}`));
    t.match(await post(books(4, 3)), refusal(perSession, '/orderBooks'));
    const { json } = await post(books(4, 2));
    const put = (nemo, size) =>
      api.put(`/v1/sessions/${json.id}/order-books/${nemo}/NORTH`, bookOf(nemo, product, size));
    t.match(await put('N0', 5), refusal(perBook, `/${product}`));
    t.match(await put('N1', 3), refusal(perSession, ''));
    t.equal((await put('N0', 4)).status, 200, 'a replaced book does not count twice');
    t.match(await put('N2', 0), refusal('MAX_BOOKS_PER_SESSION', ''));
  }

  const family = (...parents) => {
    const book = bookOf('N', 'blocks', 4);
    for (const [index, ids] of parents.entries()) book.blocks[index].parents = ids;
    return post({ orderBooks: [book] });
  };
  t.equal((await family(['o1', 'o2'], ['o3'], ['o3'])).status, 202);
  t.match(await family(['o3', 'o1'], ['o2'], ['o3']), refusal('MAX_FAMILY_DEPTH', '/orderBooks/0/blocks/0/parents'));

  for (const name of ['timeLimitSeconds', 'extensionSeconds']) {
    t.match(await post({ options: { [name]: 51 } }), refusal('MAX_TIME_LIMIT_SECONDS', `/options/${name}`));
  }
  const at = `/v1/sessions/${await api.open(network())}`;
  t.equal((await api.get(at)).json.timeLimitSeconds, 50, 'the default yields to the limit');

  const padded = (value, bytes) => JSON.stringify(value).padEnd(bytes);
  for (const [send, value, bytes] of [
    [(body) => api.post('/v1/sessions?open=true', body), network(), 5000],
    [(body) => api.put(`${at}/order-books/N/NORTH`, body), {}, 2000],
    [(body) => api.patch(`${at}/network`, body), { lines: [{ id: 'N-S' }] }, 2000],
  ]) {
    const tooLarge = { status: 413, json: { code: 'too-large', detail: `${bytes} bytes` } };
    t.ok((await send(gzipSync(padded(value, bytes)))).status < 300);
    t.match(await send(padded(value, bytes + 1)), tooLarge);
    t.match(await send(gzipSync(padded(value, bytes + 1))), tooLarge, 'the size after decompression counts');
    t.match(await send(gzipSync(gzipSync(padded(value, bytes + 1)))), { status: 400, json: { detail: /twice/ } });
    t.match(await send('['.repeat(10)), { status: 400, json: { detail: /9 levels/ } });
  }
  t.equal(
    (await api.put(`${at}/order-books/N/NORTH`, { curves: [{ id: '"\\[[[[[[[[[[', side: 'buy', ...ORDERS.curves }] }))
      .status,
    200,
  );
});

t.test('a client that reads nothing until it has sent everything still gets its 413', async (t) => {
  const { url } = await startService(t, { env: { MAX_BODY_BYTES: '1000' } });
  const body = ' '.repeat(0x2000000);
  for (const rest of [
    `Content-Length: ${body.length}\r\n\r\n${body}`,
    `Transfer-Encoding: chunked\r\n\r\n2000000\r\n${body}\r\n0\r\n\r\n`,
  ]) {
    const socket = connect(new URL(url).port, '127.0.0.1');
    if (!socket.write(`POST /v1/sessions HTTP/1.1\r\nHost: localhost\r\n${rest}`)) await once(socket, 'drain');
    t.match(String(await once(socket, 'data')), /^HTTP\/1.1 413 /);
    socket.destroy();
  }
});

onBothBackends(t, 'a full queue refuses new sessions', async (t, env) => {
  const { api } = await startService(t, { env: { ...env, MAX_QUEUED_SESSIONS: '3' } });
  const post = (key) => api.post('/v1/sessions?open=true', network(), { 'idempotency-key': key });
  const { json: first } = await post('first');
  const answers = await Promise.all(['a', 'b', 'c', 'd', 'e'].map(post));
  t.same(answers.map(({ status }) => status).sort(), [202, 202, 429, 429, 429]);
  const refused = await post('f');
  t.match(
    [refused.json, refused.headers.get('retry-after')],
    [{ code: 'queue-full', detail: /MAX_QUEUED_SESSIONS/ }, '1'],
  );
  t.same((await post('first')).json, first, 'but not a retry');
  await api.post(`/v1/sessions/${first.id}/cancel`);
  t.equal((await post('f')).status, 202);
});

t.test('each key has its own request rate', async (t) => {
  const { api, as } = await startService(t, { keys: true, env: { RATE_LIMIT: '20', RATE_WINDOW_SECONDS: '3600' } });
  const monitor = await as('monitor');
  const answers = await Promise.all(Array.from({ length: 23 }, () => api.get('/v1/sessions')));
  const refused = answers.filter(({ status }) => status === 429);
  t.match(
    refused.map(({ json }) => json.code),
    Array(3).fill('rate-limited'),
  );
  t.ok(Number(refused[0].headers.get('retry-after')) > 3000);
  t.same([(await monitor.get('/v1/sessions')).status, (await api.get('/readyz')).status], [200, 200]);
});

t.test('event streams are limited, and a client that leaves makes room', async (t) => {
  const { api, url } = await startService(t, { env: { MAX_EVENT_STREAMS: '1' } });
  const events = `${url}/v1/sessions/${await api.open(network())}/events`;
  const first = await fetch(events);
  t.same([first.status, (await fetch(events)).status], [200, 429]);
  await first.body.cancel();
  t.ok(await eventually(async () => (await fetch(events)).ok));
});

t.test('a bad setting is refused by name', async (t) => {
  const env = {
    PORT: 'http',
    MAX_BLOCKS_PER_BOOK: '1.5',
    RETENTION_DAYS: '0',
    REDIS_URL: 'secret@host',
    LOG_LEVEL: 'loud',
  };
  for (const [name, value] of Object.entries(env))
    t.throws(() => readConfig({ [name]: value }), { message: new RegExp(`^${name} `) });
});

t.test('every setting is documented with its default', async (t) => {
  const page = (name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8').split('\n');
  const rows = [...page('operations'), ...page('redis')];
  for (const { variable, fallback } of Object.values({ ...LIMITS, ...TUNING })) {
    const fixed = variable !== 'WORKER_PROBE_PORT' && Number.isFinite(fallback) ? fallback : 'none';
    const value = variable === 'SOLVER_THREADS' && fallback === availableParallelism() ? 'the cores available' : fixed;
    t.ok(
      rows.some((row) => row.replace(/ +/g, ' ').includes(`\`${variable}\` | ${value} `)),
      variable,
    );
  }
});
