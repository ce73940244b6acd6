import t from 'tap';
import { block, buy, day, line, sell } from '../support/orders.js';
import { judge } from '../support/publish.js';

t.test('a free price is the middle of its interval', async (t) => {
  const at = (price, { mw = 100, orders = [], ratios } = {}) => {
    const session = day({
      A: [
        sell('s', [
          [10, 100],
          [50, 100],
        ]),
        buy('b', [[80, mw]]),
        ...orders,
      ],
    });
    return judge(session, { prices: { A: [price] }, matched: { s: ratios ? 100 : mw, b: mw }, ratios });
  };
  t.same(
    [30, 10, 30.01, 50].map((price) => at(price)),
    [[], ['tie-price'], ['tie-price'], ['tie-price']],
  );
  t.same(
    [30, 50].map((price) => at(price, { mw: 100.0005 })),
    [[], []],
    'a residue may count or not',
  );
  t.same(at(45, { mw: 110, orders: [block('k', 'sell', 45, [10])], ratios: { k: 1 } }), [], 'unless a block moves it');
});

t.test('lines narrow the interval', async (t) => {
  const at = (capacityMw, A, B) => {
    const orders = {
      A: [
        sell('s', [
          [10, 100],
          [70, 100],
        ]),
      ],
      B: [
        buy('b', [
          [90, 100],
          [20, 100],
        ]),
      ],
    };
    const decisions = { prices: { A: [A], B: [B] }, matched: { s: 100, b: 100 }, flows: { AB: [100] } };
    return judge(day(orders, { lines: [line('A', 'B', capacityMw)] }), decisions);
  };
  t.same([at(500, 45, 45), at(500, 47.5, 47.5)], [[], ['tie-price']]);
  t.same([at(100, 40, 55), at(100, 45, 45)], [[], ['tie-price']]);
});

t.test('flows take the routes of least cost', async (t) => {
  const routed = (directMw, capacityMw = 900) => {
    const lines = [line('A', 'B', 900), line('B', 'C', 900), line('A', 'C', capacityMw)];
    const flows = { AC: [directMw], AB: [800 - directMw], BC: [800 - directMw] };
    const session = day({ A: [sell('s', [[10, 1000]])], B: [], C: [buy('b', [[90, 800]])] }, { lines });
    return judge(session, { prices: { A: [10], B: [10], C: [10] }, matched: { s: 800, b: 800 }, flows });
  };
  t.same([routed(700), routed(700.1), routed(699.9), routed(800)], [[], ['tie-flow'], ['tie-flow'], ['tie-flow']]);
  t.same(routed(600, 600), [], 'as far as capacity allows');
});

t.test('tied curves', async (t) => {
  const split = (ranks, a, b, bought = a + b) => {
    const sellers = [sell('a', [[20, 100]], ranks[0]), sell('b', [[20, 300]], { nemo: 'N2', ...ranks[1] })];
    return judge(day({ A: [...sellers, buy('d', [[20, 200]])] }), {
      prices: { A: [20] },
      matched: { a, b, d: bought },
    });
  };
  t.same(split([], 50, 150), []);
  t.same(split([], 51, 149), ['tie-pro-rata']);
  t.same(split([], 25, 75), ['tie-volume']);
  t.same(split([{ meritOrder: 1 }, { meritOrder: 2 }], 100, 100), []);
  t.same(split([{ meritOrder: 1 }, { meritOrder: 2 }], 50, 150), ['tie-merit-order']);
  t.same(split([{}, { meritOrder: 2 }], 50, 150), ['tie-merit-order'], 'no number comes last');
});
