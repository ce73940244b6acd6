import t from 'tap';
import { readMarket } from '../../dist/market/read.js';
import { explain } from '../../dist/reports/explain/explain.js';
import { Outcome } from '../../dist/reports/outcome.js';
import { block, buy, complex, day, flexible, line, MAX, pricedAt, sell, storage } from '../support/orders.js';
import { startService } from '../support/service.js';
import { cleared, pointersOf } from '../support/tamper.js';
import { network, northBook, southBook } from '../support/trading-day.js';

const N2 = { nemo: 'N2' };
const leftOut = [
  sell('cheap', [[1, 1000]], N2),
  buy('needy', [[MAX, 5000]], N2),
  block('k', 'sell', 1, [10], N2),
  flexible('f', 'sell', 1, 10, N2),
  complex('x', 'sell', [[[1, 10]]], { ...N2, scheduledStopPeriods: 1 }),
  storage('s', 10, 10, { ...N2, initialLevel: 3 }),
];
const twoZones = (books) =>
  day(
    { A: pricedAt('a', [10]), B: [...pricedAt('b', [50]), ...leftOut] },
    { lines: [line('A', 'B', 100)], decoupled: { books } },
  );

t.test('a decoupled book takes no part, and its zone stays coupled', async (t) => {
  const session = twoZones([{ nemo: 'N2', zone: 'B' }]);
  const { result, broken, replaysAlike } = await cleared(session);
  t.match(result, { lines: [{ flow: [100] }], zones: [{ price: [10] }, { price: [50], curtailedBuy: [0] }] });
  t.match(result.orderBooks[2], {
    curves: [
      { id: 'cheap', matched: 0, unmatched: 1000 },
      { id: 'needy', matched: 0, unmatched: 5000 },
    ],
    blocks: [{ ratio: 0, status: /^rejected/ }],
    flexibleOrders: [{ period: null, status: /^rejected/ }],
    complexOrders: [{ matched: [0], status: /^rejected/ }],
    storageOrders: [{ charge: [0], level: [3] }],
  });
  t.ok(await replaysAlike());
  t.same(await broken(({ orderBooks }) => Object.assign(orderBooks[2].blocks[0], { ratio: 1 })), ['decoupled-book']);
  t.same(await broken(({ orderBooks }) => orderBooks[2].curves.pop()), ['completeness']);
  const outcome = new Outcome(readMarket(session), result);
  t.match(
    explain(outcome, { about: 'order', order: 'k' }, () => true),
    { status: /^rejected/, reason: 'decoupled' },
  );
});

t.test('only a book that is there can be decoupled', async (t) => {
  const books = [
    { nemo: 'N2', zone: 'A' },
    { nemo: 'N2', zone: 'C' },
  ];
  t.same(await pointersOf(twoZones(books)), ['/decoupled/books/0/nemo', '/decoupled/books/1/zone']);
});

t.test("a decoupled zone without orders may take its neighbours' price", async (t) => {
  const C = { decouplable: true, decoupledPrice: 'neighbours', maxPrice: 100 };
  const session = day(
    {
      A: pricedAt('a', [10, 20, 30, 40, 500, 500, 500, 500]),
      B: pricedAt('b', [50, 50, 50]),
      C: [sell('c', [[60, 5]], { period: 3 })],
      V: [],
    },
    {
      zones: { A: { mtuMinutes: 15 }, C, V: { virtual: true } },
      lines: [line('A', 'C', 100), line('C', 'V', 100)],
      flowBased: [{ id: 'R', zones: ['B', 'C'], borders: [['B', 'C']] }],
      decoupled: { zones: ['C'] },
    },
  );
  const { result, broken } = await cleared(session);
  t.same(result.zones[2].price.slice(0, 3), [(25 + 50) / 2, 100, (-500 + 60) / 2], 'a mean, its limit, and its own');
  const moved = ({ zones }) => {
    zones[2].price[0] = 40;
    zones[2].priceRounded[0] = 40;
  };
  t.same(await broken(moved), ['decoupled-price']);
  const outcome = new Outcome(readMarket(session), result);
  t.match(
    explain(outcome, { about: 'price', zone: 'C', period: 1 }, () => true),
    { reason: 'decoupled', steps: [{ value: 37.5 }] },
  );
});

t.test('in the service', async (t) => {
  const { api } = await startService(t);
  const [late, other] = [
    { nemo: 'GAMMA', zone: 'SOUTH' },
    { nemo: 'BETA', zone: 'SOUTH' },
  ];
  const zones = [...network().zones, { ...network().zones[0], id: 'WEST' }];
  const gate = { expectedBooks: [late, other], autoDecouple: 'empty-zones' };
  const id = await api.open({ ...network(), zones, gate, orderBooks: [northBook(), southBook()] });
  const { json: closed } = await api.post(`/v1/sessions/${id}/close`);
  t.same(closed.gate.autoDecoupled, ['WEST'], 'SOUTH lacks a book, but has one');
  await api.finished(id);

  const rerun = (books) => api.post(`/v1/sessions/${id}/rerun`, { decoupled: { books } });
  t.match((await rerun([{ nemo: 'NOBODY', zone: 'SOUTH' }])).json.errors, [{ pointer: '/decoupled/books/0/nemo' }]);
  const { json: again } = await rerun([late, other]);
  t.same((await api.finished(again.id)).decoupled, { zones: ['WEST'], lines: [], books: [late, other] });
  const { json: result } = await api.get(`/v1/sessions/${again.id}/result`);
  t.same([result.zones[1].matchedBuy[0], result.zones[1].price[0]], [0, 20]);
  const { rows } = (await api.get(`/v1/sessions/${again.id}/orders?nemo=BETA`)).json;
  t.same([...new Set(rows.map(({ status }) => status))], ['rejected']);
});
