import { parse } from 'csv-parse/sync';
import t from 'tap';
import { toCsv } from '../../dist/reports/csv.js';
import { buy, day, line, MAX, pricedAt, region, sell } from '../support/orders.js';
import { outcomeOf, refusalOf, render, reportedDay, rowsOf } from '../support/reported-day.js';

const outcome = await outcomeOf(reportedDay());

/** The named columns of the rows of period 1, or of all rows where there are no periods. */
const first = (name, columns, query, reader, from = outcome) =>
  rowsOf(from, name, query, reader)
    .filter(({ period = 1 }) => period === 1)
    .map((row) =>
      columns
        .split(' ')
        .map((column) => row[column])
        .join(' '),
    );

t.test('prices and net positions at each level', async (t) => {
  t.same(first('prices', 'zone price start end'), [
    'DE 20 2026-03-10T23:00:00Z 2026-03-11T00:00:00Z',
    'FR 60 2026-03-10T23:00:00Z 2026-03-11T00:00:00Z',
  ]);
  t.same(first('net-positions', 'zone netPosition'), ['DE 400', 'FR -380']);
  t.same(first('net-positions', 'area tso netPosition', { level: 'areas', zone: ['DE'] }), [
    'north T1 700',
    'south T2 -300',
  ]);
  t.same(first('net-positions', 'zone area netPosition', { nemo: ['N2'] }), ['DE south -300', 'FR france -380']);
});

t.test('the hour that occurs twice has two timestamps', async (t) => {
  const rows = rowsOf(await outcomeOf(reportedDay({ deliveryDay: '2026-10-25' })), 'prices', { zone: ['FR'] });
  t.equal(rows.length, 25);
  t.match(rows[2], { period: 3, start: '2026-10-25T00:00:00Z', localStart: '2026-10-25T02:00:00+02:00' });
  t.match(rows[3], { period: 4, start: '2026-10-25T01:00:00Z', localStart: '2026-10-25T02:00:00+01:00' });
  t.equal(rows[24].end, '2026-10-25T23:00:00Z');
});

t.test('flows in and out of a border, and its income with the TSOs on both sides', async (t) => {
  for (const border of ['cable', 'DE-FR', 'FR-DE']) {
    t.same(first('allocated-capacities', 'line kind flow received loss forwardCapacity', { border: [border] }), [
      'cable dc 400 380 20 400',
    ]);
  }
  t.same(first('congestion-income', 'from to tsos congestionIncome'), [`DE FR T1,T2,T3 ${380 * 60 - 400 * 20}`]);
});

t.test('parallel lines net to one border, whichever way each is drawn', async (t) => {
  const lines = [line('A', 'B', 100), line('B', 'A', 50, { loss: 0.1, tsos: ['T'] })];
  const two = await outcomeOf(day({ A: pricedAt('a', [10]), B: pricedAt('b', [50]) }, { lines }));
  t.same(first('allocated-capacities', 'line flow received', {}, {}, two), ['AB 100 100', 'BA -50 -45']);
  t.same(first('allocated-capacities', 'from to flow received tsos', { level: 'borders' }, {}, two), ['A B 150 145 T']);
  t.same(first('congestion-income', 'congestionIncome', {}, {}, two), [String(145 * 50 - 150 * 10)]);
});

t.test('flow-based constraints, and the income of their region', async (t) => {
  const flowBased = [
    region(
      ['A', 'B'],
      [
        [50, { A: 0.5 }],
        [900, { A: 1 }],
      ],
    ),
  ];
  const meshed = await outcomeOf(day({ A: pricedAt('a', [10]), B: pricedAt('b', [50]) }, { flowBased }));
  t.same(first('flow-based', 'constraint ram flow remainingMargin shadowPrice', {}, {}, meshed), [
    'X1 50 50 0 80',
    'X2 900 100 800 0',
  ]);
  t.same(first('congestion-income', 'region congestionIncome', { level: 'regions' }, {}, meshed), ['R 4000']);
});

t.test('a reference price has the capacities within its region lifted', async (t) => {
  const more = { lines: [line('A', 'B', 100)], referenceRegions: [{ id: 'AB', zones: ['A', 'B'] }] };
  const session = day(
    { A: [sell('cheap', [[10, 900]])], B: [buy('load', [[MAX, 500]]), sell('dear', [[50, 900]])] },
    more,
  );
  t.same(first('reference-prices', 'referenceRegion price', {}, {}, await outcomeOf(session)), ['AB 10']);
});

t.test('scheduled exchanges, bilateral and multilateral', async (t) => {
  t.same(first('scheduled-exchanges', 'fromArea toArea flow received', { level: 'areas' }), [
    'north france 300 285',
    'south france 100 95',
    'north south 400 400',
  ]);
  t.same(first('scheduled-exchanges', 'fromNemo toArea flow', { hub: ['DE/N1'] }), ['N1 france 300', 'N1 south 400']);
  t.same(first('scheduled-exchanges', 'fromZone flow', { kind: 'multilateral' }), ['DE 400', 'FR -380']);
});

t.test('blocks, volumes and orders', async (t) => {
  const columns = 'zone side matchedCount matchedEnergy paradoxicallyRejectedCount paradoxicallyRejectedEnergy';
  t.same(first('blocks', columns), ['DE buy 0 0 0 0', 'DE sell 1 50 0 0', 'FR buy 0 0 0 0', 'FR sell 0 0 1 600']);
  t.same(first('volumes', 'zone nemo matchedBuy unmatchedBuy matchedSell unmatchedSell'), [
    'DE N1 0 0 700 350',
    'DE N2 300 0 0 0',
    'FR N2 500 0 120 1480',
  ]);
  t.same(first('orders', 'order participant product matchedEnergy price surplus', { nemo: ['N1'] }), [
    'lignite Generator curve 650 20 0',
    'must-run  block 50 20 500',
  ]);
});

t.test('a NEMO reads its own hubs, and a TSO those of its zones', async (t) => {
  t.same(first('orders', 'order', {}, { nemo: 'N1' }), ['lignite', 'must-run']);
  t.same(first('blocks', 'zone submittedCount', {}, { nemo: 'N1' }), ['DE 0', 'DE 1']);
  t.same(first('scheduled-exchanges', 'fromNemo', { level: 'hubs' }, { nemo: 'N1' }), ['N1', 'N1']);
  t.same(first('volumes', 'zone nemo', {}, { tso: 'T2' }), ['DE N1', 'DE N2']);
  t.same(first('volumes', 'zone nemo', {}, { tso: 'T3' }), ['FR N2']);
  t.same(first('orders', 'order', {}, { nemo: 'absent' }), []);
});

t.test('a filter that names nothing, or does not fit, is refused', async (t) => {
  const refusal = (name, query, reader) => refusalOf(() => rowsOf(outcome, name, query, reader));
  t.equal(refusal('prices', { zone: ['DE', 'de'] }), '/zone: unknown zone "de"; there are "DE", "FR"');
  t.equal(refusal('orders', { hub: ['FR/N2'] }, { nemo: 'N1' }), '/hub: unknown hub "FR/N2"; there are "DE/N1"');
  t.match(refusal('net-positions', { level: 'zones', nemo: ['N1'] }), '/level: ');
  t.match(refusal('scheduled-exchanges', { kind: 'multilateral', border: ['cable'] }), '/kind: ');
});

t.test('CSV has the same rows as JSON', async (t) => {
  const rows = parse(render(outcome, 'net-positions', 'csv'), { bom: true, columns: true });
  const asText = (row) => Object.fromEntries(Object.entries(row).map(([key, cell]) => [key, String(cell ?? '')]));
  t.same(rows, rowsOf(outcome, 'net-positions').map(asText));
});

t.test('CSV gives a spreadsheet no formula, and keeps negative numbers', async (t) => {
  const cells = ['=1+1', '+1', '-1', '@SUM(A1)', ' =1', 'a;=1', 'a\n=1', 'a,"b"', 'Île-1', -12.5, ['=a', 'b'], null];
  const text = toCsv(
    ['cell', 'n'],
    cells.map((cell) => ({ cell, n: 0 })),
  );
  t.ok(text.startsWith('\ufeffcell,n\r\n'));
  t.same(
    parse(text, { bom: true, columns: true }).map(({ cell }) => cell),
    ["'=1+1", "'+1", "'-1", "'@SUM(A1)", "' =1", "a;'=1", "a\n'=1", 'a,"b"', 'Île-1', '-12.5', "'=a|b", ''],
  );
});
