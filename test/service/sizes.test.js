// The limits on a session's dimensions, and the count that enforces them before parsing.

import fc from 'fast-check';
import { zipSync } from 'fflate';
import t from 'tap';
import { allowanceOf } from '../../dist/service/access/shares.js';
import { readConfig } from '../../dist/service/config.js';
import { readBookUpload } from '../../dist/service/intake/book.js';
import { countValues } from '../../dist/service/intake/counting.js';
import { readPostedSession } from '../../dist/service/intake/session.js';
import { BOOK_PLAN } from '../../dist/service/intake/sizes.js';
import { pack } from '../../dist/service/storage/blob.js';
import { runCommand } from '../support/processes.js';
import { refusalOf } from '../support/reported-day.js';
import { startService } from '../support/service.js';
import { temporaryDirectory } from '../support/temporary.js';
import { network, northBook, wholeSession } from '../support/trading-day.js';

const { limits } = readConfig({});
const several = (length, make) => Array.from({ length }, (_, k) => make(`x${k}`, k));
const zone = (id) => ({ id, mtuMinutes: 60, minPrice: 0, maxPrice: 1 });
const inBook = (orders) => ({ orderBooks: [{ nemo: 'N', zone: 'NORTH', ...orders }] });
const steps = (count) => several(count, () => [1, 0]);
const region = (id, count) => ({
  id,
  zones: [id],
  constraints: several(count, (id) => ({ id, period: 1, ram: 1, ptdf: {} })),
});
const block = (id, parents) => ({ id, side: 'buy', price: 1, firstPeriod: 1, quantities: [1], parents });
const twoRegions = (n) => ({ flowBased: [region('NORTH', 2), region('SOUTH', n - 2)] });

/** A setting, the place that is blamed, and the fields of a session that has `n` of the thing. */
const DIMENSIONS = [
  ['MAX_ZONES', '/zones', (n) => ({ zones: several(n, zone), lines: [] })],
  ['MAX_LINES', '/lines', (n) => ({ lines: several(n, (id) => ({ ...network().lines[0], id })) })],
  ['MAX_LINE_SETS', '/lineSets', (n) => ({ lineSets: several(n, (id) => ({ id, lines: { 'N-S': 1 } })) })],
  ['MAX_ZONE_GROUPS', '/balancingAreas', (n) => ({ balancingAreas: several(n, (id) => ({ id, zones: ['NORTH'] })) })],
  [
    'MAX_SCHEDULING_AREAS',
    '/zones',
    (n) => ({ lines: [], zones: [{ ...zone('Z'), schedulingAreas: several(n, (id) => ({ id })) }] }),
  ],
  [
    'MAX_BORDERS',
    '/',
    (n) => ({ flowBased: [{ id: 'R', zones: ['NORTH', 'SOUTH'], borders: several(n, () => ['NORTH', 'SOUTH']) }] }),
  ],
  ['MAX_CONSTRAINTS', '/flowBased', twoRegions],
  ['MAX_PTDFS', '/flowBased', twoRegions],
  [
    'MAX_EXPECTED_BOOKS',
    '/gate/expectedBooks',
    (n) => ({ gate: { expectedBooks: several(n, (nemo) => ({ nemo, zone: 'NORTH' })) } }),
  ],
  [
    'MAX_STEPS_PER_CURVE',
    '/orderBooks/0/curves/0/points',
    (n) => inBook({ curves: [{ id: 'c', side: 'buy', period: 1, points: steps(n) }] }),
  ],
  [
    'MAX_STEPS_PER_CURVE',
    '/orderBooks/0/complexOrders/0/periods/0/steps',
    (n) => inBook({ complexOrders: [{ id: 'c', side: 'buy', periods: [{ period: 1, steps: steps(n) }] }] }),
  ],
  [
    'MAX_LINKS_PER_BOOK',
    '/orderBooks/0',
    (n) => inBook({ blocks: [block('p'), ...several(n, (id) => block(id, ['p']))] }),
  ],
  [
    'MAX_STORAGE_ORDERS_PER_BOOK',
    '/orderBooks/0/storageOrders',
    (n) => inBook({ storageOrders: several(n, (id) => ({ id, maxCharge: 1, maxDischarge: 1, capacity: 1 })) }),
  ],
  [
    'MAX_FIELDS_PER_OBJECT',
    '/lineSets/0/lines',
    (n) => ({
      lines: several(n, (id) => ({ ...network().lines[0], id })),
      lineSets: [{ id: 'S', lines: Object.fromEntries(several(n, (id) => [id, 1])) }],
    }),
  ],
  ['MAX_LIST_LENGTH', '/lines/0/tsos', (n) => ({ lines: [{ ...network().lines[0], tsos: several(n, String) }] })],
];

const post = (session, env) =>
  refusalOf(() => readPostedSession(Buffer.from(JSON.stringify(session, null, 1)), true, readConfig(env).limits));

t.test('each dimension is admitted up to its setting, and then refused by its name', async (t) => {
  for (const [variable, pointer, fieldsOf] of DIMENSIONS) {
    const [fitting, beyond] = [100, 101].map((n) => post({ ...network(), ...fieldsOf(n) }, { [variable]: '100' }));
    t.equal(fitting, 'nothing was refused', variable);
    t.match(beyond, new RegExp(`^${pointer}: .*at most 100 are allowed \\(${variable}\\)`));
  }
  for (const whole of ['VALUES_PER_BOOK', 'VALUES_PER_NETWORK', 'VALUES_PER_SESSION', 'BOOK_BYTES_PER_SESSION']) {
    t.match(post(wholeSession(), { [`MAX_${whole}`]: '20' }), `(MAX_${whole})`);
  }
});

t.test('a table is no way round the limits', async (t) => {
  const frame = pack(JSON.stringify(network()));
  const tight = { ...limits, curvesPerBook: 2, blocksPerBook: 1, linksPerBook: 2, valuesPerBook: 90 };
  const read = (body) => readBookUpload(Buffer.from(body), { nemo: 'N', zone: 'NORTH' }, frame, tight, {});
  const table = (...rows) => `id,type,period,side,price,quantity\n${rows.map((row) => `${row},sell,1,1`).join('\n')}`;
  const { book } = await read(table('a,step,1', 'a,step,1', 'a,step,2', 'b,block,1', 'b,block,2'));
  t.match(book.orders, { curves: 2, blocks: 1 });
  await t.rejects(read(table('a,step,1', 'b,step,1', 'c,step,1', 'never read')), /^\/curves: .*MAX_CURVES_PER_BOOK\)$/);
  await t.rejects(read(table('a,block,1', 'b,block,1')), /MAX_BLOCKS_PER_BOOK/);
  const linked = 'id,type,period,side,price,quantity,parent\nb,block,1,sell,1,1,x|y|z';
  await t.rejects(read(linked), /MAX_LINKS_PER_BOOK/, 'before its parents are looked for');
  await t.rejects(read(table(...Array(40).fill('a,step,1'))), /MAX_VALUES_PER_BOOK/);
  for (const text of ['{"curves":[{}]}', '<?xml version="1.0"?><a/>']) {
    for (const body of [text, zipSync({ a: Buffer.from(text) })])
      await t.rejects(read(body), /JSON or XML, not a table/);
  }
  await t.rejects(read(zipSync({ a: Buffer.from(table('a,step,1')), b: Buffer.from(table('b,step,1')) })), /one table/);
});

t.test('no spelling gets past the count', async (t) => {
  const counted = (text, more) =>
    refusalOf(() => countValues(text, BOOK_PLAN, { ...limits, curvesPerBook: 2, ...more }));
  t.match(counted('{"c\\u0075rves" :\n[1,2,3]}'), '/curves: too many curves per book');
  t.match(counted('{"a":"\\\\","curves":[1,2,3]}'), 'MAX_CURVES_PER_BOOK');
  t.match(counted('{"curves":[1,2,3'), 'MAX_CURVES_PER_BOOK');
  t.match(counted(`{"${'~'.repeat(2000)}":1}`), 'is too long');
  t.equal(counted('{"curves":["a,\\",b,c",[1,2,3]]}'), 'nothing was refused');
  t.equal(counted('{"curves":[ \r\n]}', { curvesPerBook: 0 }), 'nothing was refused');
});

t.test('the count is that of the parsed value, and any text is safe to count', async (t) => {
  // Each entry and each field's name is one, and so is an empty list or object.
  const within = (value) => {
    if (typeof value !== 'object' || value === null) return 0;
    const parts = Object.values(value).map((part) => within(part) + (Array.isArray(value) ? 1 : 2));
    return Math.max(
      1,
      parts.reduce((sum, count) => sum + count, 0),
    );
  };
  const agrees = (text) => countValues(text, BOOK_PLAN, limits) === within(JSON.parse(text));
  t.doesNotThrow(() => fc.assert(fc.property(fc.json({ maxDepth: 5 }), agrees), { seed: 1, numRuns: 300 }));
  const scraps = fc.string({ unit: fc.constantFrom(...'[]{}",:\\1 ', '"curves"'), maxLength: 40 });
  const isSafe = (text) => typeof refusalOf(() => countValues(text, BOOK_PLAN, limits)) === 'string';
  t.doesNotThrow(() => fc.assert(fc.property(scraps, isSafe), { seed: 1, numRuns: 1000 }));
});

t.test('whatever others take, each party can still have its share within the limit', async (t) => {
  const parties = ['a', 'b', 'c'];
  const wishes = fc.array(fc.tuple(fc.constantFrom(...parties), fc.nat(200)));
  const holds = (wished) => {
    const usage = new Map(parties.map((party) => [party, 0]));
    for (const [party, amount] of wished) usage.set(party, Math.min(amount, allowanceOf(party, usage, 160)));
    const claimed = parties.reduce((sum, party) => sum + Math.max(20, usage.get(party)), 0);
    return claimed <= 140 && parties.every((party) => allowanceOf(party, usage, 160) >= 20);
  };
  t.doesNotThrow(() => fc.assert(fc.property(wishes, holds), { seed: 1, numRuns: 200 }));
});

t.test('limits that were lowered bind what is sent, and not what is stored', async (t) => {
  const env = { DATA_DIR: temporaryDirectory() };
  const before = await startService(t, { env });
  const id = await before.api.open(wholeSession());
  await before.close();

  const lowered = { MAX_ZONES: '1', MAX_BOOKS_PER_SESSION: '1', MAX_EXPECTED_BOOKS: '0', MAX_XML_NODES: '2' };
  const { api } = await startService(t, { env: { ...env, ...lowered } });
  const at = `/v1/sessions/${id}`;
  t.match(await api.post('/v1/sessions', network()), { status: 400, json: { detail: 'MAX_ZONES' } });
  t.match(
    (await api.patch(`${at}/gate`, { expectedBooks: [{ nemo: 'N', zone: 'NORTH' }] })).json.detail,
    'MAX_EXPECTED',
  );
  const xml = await api.post(`${at}/capacities`, '<a><a/><a/></a>', { 'content-type': 'text/xml' });
  t.match(xml.json.detail, 'MAX_XML_NODES');
  t.equal((await api.put(`${at}/order-books/ALPHA/NORTH`, northBook())).status, 200);
  t.equal((await api.patch(`${at}/network`, { lines: [{ id: 'N-S', forward: 5 }] })).status, 200);
  await api.post(`${at}/close`);
  t.equal((await api.finished(id)).status, 'completed');
  t.equal((await api.post(`${at}/rerun`)).status, 202);
});

t.test('the command line refuses an absurd size', async (t) => {
  const input = JSON.stringify({ deliveryDay: '2027-01-15', zones: several(100_000, zone) });
  for (const command of ['clear', 'check']) {
    t.match(await runCommand([command, '-'], { input }), { status: 2, stderr: '10000 are allowed (MAX_ZONES)' });
  }
});
