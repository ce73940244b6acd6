// Reports, explanations and comparisons without a service, and tables sent to one.
import { unzipSync, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import t from 'tap';
import { clear, compare, explain, InvalidResult, report } from '../../dist/index.js';
import { formatsOf, REPORTS } from '../../dist/reports/report.js';
import { workbook } from '../support/files.js';
import { block, buy, day, line, MAX, sell } from '../support/orders.js';
import { reportedDay } from '../support/reported-day.js';
import { startService } from '../support/service.js';

const service = await startService(t, { env: { MAX_UPLOAD_BYTES: '100000', MAX_VALUES_PER_BOOK: '3000' } });
const { api } = service;
const session = reportedDay();
const cleared = await clear(session);
const { result, audit } = cleared;

t.test('every table, document, indicator and explanation has the bytes that the service gives', async (t) => {
  const sessionId = await service.completeWith(session, cleared);
  const served = async (path) => (await api.get(`/v1/sessions/${sessionId}${path}`)).text;
  const stored = { sessionId, createdAt: JSON.parse(await served('')).finishedAt };
  for (const name of Object.keys(REPORTS)) {
    for (const format of formatsOf(name, {})) {
      t.equal(
        await report(session, result, name, { format, ...stored }),
        await served(`/${name}?format=${format}`),
        `${name}.${format}`,
      );
    }
  }
  const filtered = await report(session, result, 'net-positions', { format: 'csv', nemo: ['N2'], zone: ['FR'] });
  t.equal(filtered, await served('/net-positions?format=csv&nemo=N2&zone=FR'));
  for (const name of ['kpis', 'overview'])
    t.equal(await report(session, result, name, { audit }), await served(`/${name}`));
  const explained = await explain(session, result, { about: 'order', order: 'rival-block' });
  t.equal(JSON.stringify(explained), await served('/explanations/order?order=rival-block'));
});

t.test('without the audit trail, the indicators leave out the run', async (t) => {
  const kpis = JSON.parse(await report(session, result, 'kpis'));
  t.strictSame(
    [kpis.time, kpis.search, kpis.welfare.firstEur, kpis.welfare.finalEur],
    [undefined, undefined, undefined, result.welfare.total],
  );
  t.match(await report(session, result, 'kpis', { format: 'csv' }), '\r\n/size/zones,2\r\n');
});

t.test('what the service would refuse is refused', async (t) => {
  for (const [name, options, message] of [
    ['constructor', {}, /unknown report "constructor"; there are prices, /],
    ['prices', { nemo: ['N1'] }, /nemo: prices does not take it; it takes zone/],
    ['prices', { zone: ['XX'] }, /unknown zone "XX"/],
    ['net-positions', { level: 'towns' }, /"towns" is not allowed/],
    ['orders', { format: 'xml' }, /comes only as json or csv or xlsx/],
    ['kpis', { audit: { ...audit, resultSha256: '0' } }, /another result's/],
  ]) {
    await t.rejects(report(session, result, name, options), { name: 'InputError', message });
  }
  const wrong = structuredClone(result);
  wrong.zones[0].price[0] += 1;
  await t.rejects(report(session, wrong, 'prices'), InvalidResult);
});

t.test("users' text stays text in a workbook and in CSV", async (t) => {
  const ids = ['<b>', '=1+1', '@x', '_x0041_', 'a\u0007&b'];
  const odd = day({ A: [buy('z', [[MAX, 5]]), ...ids.map((id) => sell(id, [[10, 2]]))] });
  const own = (await clear(odd)).result;
  const bytes = await report(odd, own, 'all');
  const sheets = await readWorkbook(bytes);
  t.strictSame(
    sheets.map(({ sheet }) => sheet),
    Object.keys(REPORTS),
  );
  const [header, ...rows] = sheets.find(({ sheet }) => sheet === 'orders').data;
  const cellsOf = (column) => rows.slice(0, ids.length).map((row) => row[header.indexOf(column)]);
  t.strictSame([cellsOf('order'), cellsOf('matchedEnergy')], [ids, [1, 1, 1, 1, 1]]);
  t.notMatch(Buffer.concat(Object.values(unzipSync(bytes))).toString(), /<f[ >]/);
  t.match(await report(odd, own, 'orders', { format: 'csv' }), ",'=1+1,");
});

t.test('a comparison holds what changed, and only that', async (t) => {
  const pair = async (theLine, more = []) => {
    const one = day(
      { A: [sell('cheap', [[10, 500]]), ...more], B: [buy('load', [[100, 300]]), sell('dear', [[50, 500]])] },
      { lines: [theLine] },
    );
    return { session: one, result: (await clear(one)).result };
  };
  const before = await pair(line('A', 'B', 100, { id: 'l' }));
  // The line is named the other way round, and no longer full.
  const after = await pair(line('B', 'A', 400, { id: 'l' }), [block('new', 'sell', 5, [20])]);
  const { welfare, prices, flows, orders } = await compare(before, after);
  t.equal(welfare.total.change, 200 * 40 + 20 * 5);
  t.strictSame(welfare.congestionIncome, { before: 4000, after: 0, change: -4000 });
  t.strictSame(
    prices.map(({ zone, periods }) => [zone, periods]),
    [['B', [{ period: 1, localStart: '2026-03-11T00:00:00+01:00', before: 50, after: 10, change: -40 }]]],
  );
  t.match(flows, [{ from: 'A', to: 'B', line: 'l', periods: [{ before: 100, after: 300 }] }]);
  t.strictSame(
    orders.map(({ order, status, matchedMwh }) => [order, status.before, status.after, matchedMwh.change]),
    [
      ['cheap', 'accepted', 'accepted', 180],
      ['new', null, 'accepted', null],
      ['dear', 'accepted', 'rejected', -200],
    ],
  );
  const same = await compare(before, before);
  t.strictSame([same.prices, same.netPositions, same.flows, same.orders], [[], [], [], []]);
});

t.test('the service takes an orders table as a book', async (t) => {
  const book = `/v1/sessions/${await api.open({ ...session, orderBooks: [] })}/order-books/N1/DE`;
  const put = (body, query = '', type = 'text/csv') => api.put(book + query, body, { 'content-type': type });
  const expected = {
    nemo: 'N1',
    zone: 'DE',
    curves: [{ id: 'sell-1', side: 'sell', period: 1, steps: [[10.5, 1200]] }],
  };

  const stored = await put('Side;Period;Preis;Quantity;Größe\nsell;1;10,5;1.200;x', '?column=price=Preis');
  t.strictSame([stored.status, stored.headers.get('dayahead-ignored')], [200, 'Gr%C3%B6%C3%9Fe']);
  t.strictSame((await api.get(book)).json, expected);
  const titles = ['zone', 'side', 'period', 'price', 'quantity'];
  t.equal(
    (await put(await workbook({ S: [titles, ['DE', 'sell', 1, 10.5, 1200]] }), '', 'application/octet-stream')).status,
    200,
  );

  for (const [body, status, cause] of [
    [`${titles}\nFR,sell,1,1,1`, 400, /row 2, column "zone": the row is of "N1" in "FR"/],
    [`${titles},nemo\nDE,sell,1,1,1,N2`, 400, /row 2, column "nemo"/],
    [`${titles.join(';')}\nDE;sell;1;1;1.200`, 400, /ambiguous.*\?decimal=point/],
    ['from,to,capacity\nDE,FR,1', 400, /only those make a book/],
    [`${titles}${'\n'.repeat(1001)}`, 400, /too many rows; at most 1000/],
    [zipSync({ 'a.csv': new Uint8Array(100_001) }), 413, /at most 100000 bytes/],
  ]) {
    const { json } = await put(body);
    t.match([json.status, json.errors[0].detail], [status, cause]);
  }
  t.strictSame((await api.get(book)).json, expected, 'a refusal leaves the book as it was');
});
