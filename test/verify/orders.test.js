import t from 'tap';
import { block, buy, complex, day, flexible, MAX, pricedAt, sell } from '../support/orders.js';
import { atPrices, judge, publish, violationsOf } from '../support/publish.js';

const PARADOX = 'paradoxically-rejected';

/** Judges orders in a zone priced at 40 and then 80, whose supply makes room for the `netMw` that they sell. */
function beside(orders, netMw, decisions) {
  const session = day({ A: [...pricedAt('A', [40, 80]), ...orders] });
  return judge(session, atPrices({ A: [40, 80].map((price, k) => [price, 500 - (netMw[k] ?? 0)]) }, decisions));
}

t.test('steps', async (t) => {
  const session = day({
    A: [
      sell('s', [
        [10, 100],
        [50, 100],
      ]),
      buy('b', [[80, 150]]),
    ],
  });
  const at = (price, mw) => judge(session, { prices: { A: [price] }, matched: { s: mw, b: mw } });
  t.same(at(50, 150), []);
  t.same(at(50.0009, 150), [], 'within the tolerance');
  t.same(at(49.998, 150), ['curve-out-of-the-money']);
  t.same(at(50.002, 150), ['curve-in-the-money']);
  t.same(at(50, 140), ['curve-in-the-money']);
  t.same(at(50, 160), ['curve-volume']);
  t.same(judge(session, { prices: { A: [50] }, matched: { s: 160, b: 150 } }), ['balance', 'welfare']);
});

t.test('a sloped segment is met on the true curve', async (t) => {
  const session = day({
    A: [
      sell('s', null, {
        points: [
          [0, 0],
          [100, 1000],
        ],
      }),
      buy('b', [[MAX, 333]]),
    ],
  });
  const at = (price) => judge(session, { prices: { A: [price] }, matched: { s: 333, b: 333 } });
  t.same([33.3, 33.29, 33.31].map(at), [[], ['curve-out-of-the-money'], ['curve-in-the-money']]);
});

t.test('a coarser curve sees the mean price, and may be passed over only at a limit', async (t) => {
  const at = (first, order, mw) => {
    const session = day({ A: [...pricedAt('A', [first, 20]), order] }, { zones: { A: { mtuMinutes: 30 } } });
    const supplied = 500 + (order.side === 'buy' ? mw : -mw);
    return judge(
      session,
      atPrices(
        {
          A: [
            [first, supplied],
            [20, supplied],
          ],
        },
        { matched: { h: mw } },
      ),
    );
  };
  const hourly = (order, price) => order('h', [[price, 10]], { mtuMinutes: 60 });
  t.same(at(40, hourly(buy, 31), 10), []);
  t.same(at(40, hourly(buy, 31), 0), ['curve-in-the-money']);
  t.same(at(40, hourly(buy, 29), 10), ['curve-out-of-the-money']);
  t.same(at(MAX, hourly(buy, 3000), 0), []);
  t.same(at(MAX, hourly(sell, 3000), 10), ['curve-out-of-the-money']);
});

t.test('blocks', async (t) => {
  const one = (price, ratio, more, statuses) =>
    beside([block('k', 'sell', price, [30, 10], more)], [30 * ratio, 10 * ratio], { ratios: { k: ratio }, statuses });
  t.same(one(50, 1), [], 'at the volume-weighted price');
  t.same(one(50.01, 1), ['block-loss']);
  t.same(one(50, 0.5), ['block-ratio']);
  t.same(one(50, 1.1), ['block-ratio']);
  t.same(one(50, 0.6, { minRatio: 0.5 }), []);
  t.same(one(49, 0.6, { minRatio: 0.5 }), ['block-partial']);
  t.same(one(49, 0.5, { minRatio: 0.5 }), ['block-partial'], 'a minimum does not hold it down');
  t.same(one(49, 0), ['status']);
  t.same(one(49, 0, {}, { k: PARADOX }), []);
  t.same(one(51, 0, {}, { k: PARADOX }), ['status']);
  t.same([one(50, 0), one(50, 0, {}, { k: PARADOX })], [[], []], 'at the money either status is right');
  t.same(one(50, 0, {}, { k: 'accepted' }), ['status']);
  t.same(one(50, 1, {}, { k: 'rejected' }), ['status']);
  t.same(beside([block('k', 'buy', 39, [10])], [-10], { ratios: { k: 1 } }), ['block-loss']);
});

/** Sell blocks of 10 MW in period 1, each given as [id, surplus at a ratio of 1, ratio, more]. */
function family(...members) {
  const orders = members.map(([id, eur, , more]) => block(id, 'sell', 40 - eur / 10, [10], more));
  const ratios = Object.fromEntries(members.map(([id, , ratio]) => [id, ratio]));
  return beside(orders, [members.reduce((mw, [, , ratio]) => mw + 10 * ratio, 0)], { ratios });
}

t.test('links', async (t) => {
  const of = (...parents) => ({ parents, minRatio: 0.1 });
  t.same(family(['p', -100, 1], ['c', 100, 1, of('p')]), []);
  t.same(family(['p', -100, 1], ['c', 99, 1, of('p')]), ['block-loss']);
  t.same(family(['p', 500, 1], ['c', -1, 1, of('p')]), ['block-loss'], 'a parent never covers a child');
  t.same(family(['p', -100, 1], ['c', -50, 1, of('p')], ['g', 150, 1, of('c')]), [], 'a grandchild covers both');
  t.same(family(['p', -100, 0], ['c', 100, 1, of('p')]), ['block-link']);
  t.same(family(['p', -60, 1], ['q', -60, 1], ['c', 120, 1, of('p', 'q')]), []);
  t.same(family(['p', -60, 1], ['q', -60, 1], ['c', 100, 1, of('p', 'q')]), ['block-loss'], 'counted once');
  t.same(
    family(['p', -90, 1], ['a', 0, 1, of('p')], ['b', 0, 1, of('p')], ['g', 50, 1, of('a', 'b')]),
    ['block-loss'],
    'a diamond',
  );
  t.same(family(['p', -100, 0.5, of()], ['c', 100, 0.5, of('p')]), [], 'at the money together');
  t.same(family(['p', -100, 0.5, of()], ['c', 150, 0.5, of('p')]), ['block-partial']);
  t.same(family(['p', 0, 0.8, of()], ['c', 100, 0.5, of('p')]), ['block-partial'], 'the link is slack');
});

t.test('the loss is laid at the block that makes it', async (t) => {
  const session = day({
    A: [...pricedAt('A', [40]), block('p', 'sell', 50, [10]), block('c', 'sell', 37, [10], { parents: ['p'] })],
  });
  const violations = violationsOf(session, publish(session, atPrices({ A: [[40, 480]] }, { ratios: { p: 1, c: 1 } })));
  t.match(violations, [{ where: 'block p of A/N1', detail: /loss of 69\.98 EUR/ }]);
  t.equal(violations.length, 1);
});

t.test('loops and exclusive groups', async (t) => {
  const loop = { loop: 'l' };
  t.same(family(['a', -100, 1, loop], ['b', 100, 1, loop]), []);
  t.same(family(['a', -100, 1, loop], ['b', 90, 1, loop]), ['block-loss']);
  t.same(family(['a', 100, 1, loop], ['b', -100, 0, loop]), ['block-loop']);
  t.same(family(['a', -100, 0, loop], ['b', 90, 0, loop]), [], 'rejected together is no paradox');
  const group = { exclusiveGroup: 'g', minRatio: 0.1 };
  t.same(family(['a', 100, 1, group], ['b', 100, 1, group]), ['block-group']);
  t.same(family(['a', 100, 0.4, group], ['b', 100, 0.6, group]), []);
  t.same(family(['a', 100, 0.4, group], ['b', 50, 0.6, group]), ['block-partial']);
  t.same(family(['a', 100, 0.4, group], ['b', 100, 0.5, group]), ['block-partial']);
});

t.test('flexible orders', async (t) => {
  const filled = (period, more, statuses) =>
    beside(
      [flexible('f', 'sell', 60, 10, more)],
      [1, 2].map((k) => (k === period ? 10 : 0)),
      { periods: { f: period }, statuses },
    );
  t.same(filled(2), []);
  t.same(filled(1), ['flexible-loss']);
  t.same(filled(2, { periods: [1] }), ['flexible-period']);
  t.same(filled(2, {}, { f: 'rejected' }), ['status']);
  t.same(filled(null), ['status']);
  t.same(filled(null, {}, { f: PARADOX }), []);
  t.same(filled(null, { periods: [1] }), []);
});

t.test('complex orders', async (t) => {
  const steps = [
    [20, 10],
    [60, 10],
  ];
  const seller = (more, mw, status) =>
    beside([complex('x', 'sell', [steps, steps], more)], mw ?? [], { matched: { x: mw }, statuses: { x: status } });
  t.same(seller({ fixedTerm: 1000 }, [10, 20]), []);
  t.same(seller({ fixedTerm: 1001 }, [10, 20]), ['complex-condition']);
  t.same(seller({ fixedTerm: 500, variableTerm: 50 }, [10, 20]), []);
  t.same(seller({ fixedTerm: 500, variableTerm: 51 }, [10, 20]), ['complex-condition']);
  t.same(seller({}, [10, 15]), ['complex-step']);
  t.same(seller({}, [15, 20]), ['complex-step']);
  t.same(seller({}, [10, 25]), ['complex-volume']);
  t.same(seller({ minQuantity: 15 }, [15, 20]), []);
  t.same(seller({ minQuantity: 15 }, [10, 20]), ['complex-volume']);
  t.same(seller({ gradientUp: 5 }, [10, 20]), ['complex-gradient']);
  t.same(seller({ gradientDown: 15 }, [10, 20]), ['complex-gradient'], 'into a period left out');
  t.same(
    [
      [10, 15],
      [15, 20],
    ].map((mw) => seller({ gradientUp: 5 }, mw)),
    [[], []],
    'a gradient holds a step',
  );
  t.same(seller({ gradientUp: 5 }, [5, 10]), ['complex-step'], 'but cannot hold both periods back');
  t.same(seller({ fixedTerm: 1100 }), []);
  t.same(seller({ fixedTerm: 900 }), ['status']);
  t.same(seller({ fixedTerm: 900 }, undefined, PARADOX), []);
  t.same(seller({ fixedTerm: 1100 }, undefined, PARADOX), ['status']);
  const stopping = { fixedTerm: 1100, scheduledStopPeriods: 1 };
  t.same(seller(stopping, [10], 'rejected'), []);
  t.same(seller(stopping, [], 'rejected'), ['complex-step']);
  t.same(seller(stopping, [10, 10], 'rejected'), ['complex-volume']);
  const buyer = (more) => beside([complex('x', 'buy', [[[60, 10]]], more)], [-10], { matched: { x: [10] } });
  t.same(
    [200, 201].map((fixedTerm) => buyer({ fixedTerm })),
    [[], ['complex-condition']],
  );
  t.same(
    [40, 39].map((variableTerm) => buyer({ variableTerm })),
    [[], ['complex-condition']],
  );
});
