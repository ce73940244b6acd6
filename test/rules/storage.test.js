import t from 'tap';
import { explain as explainResult } from '../../dist/index.js';
import { readMarket } from '../../dist/market/read.js';
import { explain } from '../../dist/reports/explain/explain.js';
import { Outcome } from '../../dist/reports/outcome.js';
import { block, buy, day, MAX, pricedAt, sell, startingWith, storage } from '../support/orders.js';
import { cleared, pointersOf } from '../support/tamper.js';

const scheduleOf = ({ orderBooks }, periods = 2) => {
  const { charge, discharge, level } = orderBooks.flatMap((book) => book.storageOrders ?? [])[0];
  return [charge, discharge, level].map((series) => series.slice(0, periods));
};
const between = (prices, order) => day({ A: [...pricedAt('a', prices), order] });
const later = (make, id, steps) => make(id, steps, { period: 2 });
const setting = day({
  A: [
    ...pricedAt('a', [20]),
    later(sell, 's', [
      [20, 50],
      [80, 100],
    ]),
    later(buy, 'b', [[MAX, 55]]),
    storage('battery', 10, 10, { efficiency: 0.8, spread: 5, nemo: 'N2' }),
  ],
});

t.test('rounded volumes are no loss, however high the price', async (t) => {
  // It breaks even on 1/30 MW in each of 23 hours at 4,000, and each is published a third of a millionth too low.
  const hours = [...Array(23).keys()].map((k) => k + 2);
  const session = day({
    A: [
      sell('s', [[2000, 100]]),
      ...hours.map((period) => buy(`b${period}`, [[MAX, 1]], { period })),
      storage('battery', 0, 23 / 30, { efficiency: 0.5, maxCharge: startingWith([100]), maxDischarge: 1 }),
    ],
  });
  const { result, refusals } = await cleared(session);
  t.same([refusals, scheduleOf(result)[1]], [[], [0, 0.033333]]);
});

t.test('it sets a price, and counts in volumes and positions', async (t) => {
  const { result, replaysAlike } = await cleared(setting);
  t.same(scheduleOf(result), [
    [6.25, 0],
    [0, 5],
    [5, 0],
  ]);
  t.match(result.zones[0], { price: [20, 30], matchedBuy: [506.25, 55], matchedSell: [506.25, 55] });
  t.same(result.hubs[1].netPosition.slice(0, 2), [-6.25, 5]);
  t.equal(result.orderBooks[0].storageOrders, undefined);
  t.ok(await replaysAlike());

  const outcome = new Outcome(readMarket(setting), result);
  const price = (sees) => explain(outcome, { about: 'price', zone: 'A', period: 2 }, sees);
  t.match(
    price(() => true),
    { reason: 'marginal-order', steps: [{ value: 25 }, { formula: '20 / 0.8 + 5' }] },
  );
  t.notMatch(JSON.stringify(price(({ nemo }) => nemo === 'N1')), /battery|storage|0\.8/);
  t.match(
    explain(outcome, { about: 'order', order: 'battery' }, () => true),
    { product: 'storage', reason: 'at-the-money', surplus: 0 },
  );
});

t.test("its profit is a producer's, and the day ends where it began", async (t) => {
  const { result } = await cleared(between([80, 20], storage('s', 10, 30, { initialLevel: 6, spread: 10 })));
  t.same(scheduleOf(result), [
    [0, 6],
    [6, 0],
    [0, 6],
  ]);
  t.same(result.zones[0].surplus, { consumer: 500 * (2 * MAX - 100), producer: 6 * (80 - 10 - 20) });
});

t.test('quarter-hours hold a quarter of the energy', async (t) => {
  const order = storage('s', 0, 5, {
    maxCharge: startingWith([100], 0, 96),
    maxDischarge: startingWith([0, 100], 0, 96),
  });
  const { result } = await cleared(
    day({ A: [...pricedAt('a', [10, 50]), order] }, { zones: { A: { mtuMinutes: 15 } } }),
  );
  t.same(scheduleOf(result)[0], [20, 0]);
});

t.test('where nothing is gained it is idle', async (t) => {
  const { result } = await cleared(between([40, 40], storage('s', 10, 10)));
  t.same(scheduleOf(result).flat(), [0, 0, 0, 0, 0, 0]);
});

t.test('it never burns energy by running both ways', async (t) => {
  const { result, refusals, replaysAlike } = await cleared(
    between([-100, -100], storage('s', 10, 4, { efficiency: 0.5 })),
  );
  t.same(scheduleOf(result), [
    [8, 0],
    [0, 4],
    [4, 0],
  ]);
  t.same([result.status, refusals, await replaysAlike()], ['optimal', [], true]);
});

t.test('it can carry a block that would otherwise lose', async (t) => {
  const orders = [
    buy('b', [[100, 50]]),
    sell('s', [[80, 60]]),
    block('k', 'sell', 30, [70]),
    ...pricedAt('a', [0, 60]).slice(2),
  ];
  const { result } = await cleared(day({ A: [...orders, storage('store', 30, 30)] }));
  t.match(result, { status: 'optimal', zones: [{ price: [60, 60] }], orderBooks: [{ blocks: [{ ratio: 1 }] }] });
});

t.test('it is off where a price held at a limit would make it lose', async (t) => {
  // B pays up to 6,000 for A's energy in period 2, where A's price is published at 4,000. Charging costs 3,000 / 0.6.
  const session = day(
    { A: [...pricedAt('a', [3000]), storage('s', 10, 10, { efficiency: 0.6 })], B: [later(buy, 'b', [[6000, 50]])] },
    { zones: { B: { maxPrice: 9000 } }, lines: [{ id: 'L', from: 'A', to: 'B', forward: 100, backward: 0 }] },
  );
  const { result, audit, replaysAlike } = await cleared(session);
  t.same([scheduleOf(result).flat(), audit.counts['schedule-stopped']], [[0, 0, 0, 0, 0, 0], 1]);
  t.ok(await replaysAlike());
});

t.test('it follows the prices in the trial of a rejected block', async (t) => {
  const orders = [buy('b', [[100, 50]]), sell('s', [[80, 60]]), buy('low', [[20, 40]]), block('k', 'sell', 30, [70])];
  const session = day({ A: [...orders, ...pricedAt('a', [0, 60]).slice(2), storage('store', 5, 5)] });
  const { result } = await cleared(session);
  const { ifAccepted } = await explainResult(session, result, { about: 'order', order: 'k' });
  t.match(ifAccepted, { verdict: 'loses', surplus: -700 });
});

t.test('the verifier refuses a schedule that is impossible, or not the best', async (t) => {
  const session = between([20, 80], storage('s', 10, 10));
  const { broken } = await cleared(session);
  const schedule = (result) => result.orderBooks[0].storageOrders[0];
  const against = (more) => broken(() => {}, between([20, 80], storage('s', 10, 10, more)));
  t.same(await broken((result) => delete result.orderBooks[0].storageOrders), ['completeness']);
  t.same(await broken((result) => schedule(result).level.splice(0, 1, 9)), ['storage-level']);
  t.same(await against({ capacity: 9 }), ['storage-limit']);
  t.same(await against({ capacity: 20, maxCharge: startingWith([20]), maxDischarge: startingWith([0, 20]) }), [
    'storage-schedule',
  ]);
  t.ok((await against({ spread: 70 })).includes('storage-loss'));
  t.ok((await broken((result) => schedule(result).discharge.splice(0, 1, 1))).includes('storage-direction'));
});

t.test('bad terms are named', async (t) => {
  const order = storage('s', 10, 10, { initialLevel: 11, efficiency: 0, spread: -1, maxCharge: [1, 2] });
  t.same((await pointersOf(day({ A: [order] }))).map((pointer) => pointer.split('/').at(-1)).sort(), [
    'efficiency',
    'initialLevel',
    'maxCharge',
    'spread',
  ]);
});
