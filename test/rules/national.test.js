import t from 'tap';
import { buildModel } from '../../dist/clearing/model/build.js';
import { drawSubmarkets } from '../../dist/clearing/search/dispatch/submarkets.js';
import { problemOf } from '../../dist/clearing/search/problem.js';
import { solveRelaxation } from '../../dist/clearing/search/relaxation.js';
import { readMarket } from '../../dist/market/read.js';
import { explain } from '../../dist/reports/explain/explain.js';
import { Outcome } from '../../dist/reports/outcome.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { drawHour, searchHour } from '../support/national-search.js';
import { block, buy, day, line, MAX, sell, startingWith, storage } from '../support/orders.js';
import { range } from '../support/random.js';
import { cleared, pointersOf } from '../support/tamper.js';

const bid = (id, price, mw, more) => buy(id, [[price, mw]], { nationalPrice: 'PUN', ...more });
const italy = (N, S, lineMw, more) =>
  day({ N, S }, { lines: [line('N', 'S', lineMw)], nationalPrices: [{ id: 'PUN', zones: ['N', 'S'] }], ...more });
const example = (more = []) =>
  italy(
    [sell('n', [[20, 1000]]), bid('n1', 3000, 300), ...more],
    [sell('s', [[80, 1000]]), bid('s1', 3000, 100), bid('s2', 50, 400)],
    50,
  );
const matchedOf = ({ orderBooks }) =>
  Object.fromEntries(orderBooks.flatMap(({ curves }) => curves.map(({ id, matched }) => [id, matched])));

t.test('a bid at the national price is served as far as the money balances', async (t) => {
  const { result, replaysAlike } = await cleared(example());
  t.match(result, {
    welfare: { total: 1183000 },
    zones: [
      { price: [20], surplus: { consumer: 300 * 2950 } },
      { price: [80], surplus: { consumer: 100 * 2950 } },
    ],
    nationalPrices: [{ id: 'PUN', price: [50, 1750], imbalance: [0, 0] }],
  });
  t.equal(matchedOf(result).s2, 200);
  t.ok(await replaysAlike());
  const outcome = new Outcome(readMarket(example()), result);
  const why = (order) => explain(outcome, { about: 'order', order }, () => true);
  t.match([why('s2'), why('s1')], [{ reason: 'at-the-money' }, { reason: 'in-the-money', surplus: 295000 }]);
});

t.test('a zonal price that is free goes where the money balances', async (t) => {
  // At 100 MW S's price jumps from 20 to 200. The mean is the marginal bid's 50 where it is 80.
  const steps = [
    [20, 100],
    [200, 100],
  ];
  const { result } = await cleared(
    italy([sell('n', [[20, 1000]]), bid('a', 3000, 100)], [sell('s', steps), bid('b', 50, 150)], 0),
  );
  t.match(result, { zones: [{ price: [20] }, { price: [80], matchedBuy: [100] }], nationalPrices: [{ price: [50] }] });
});

t.test('a bid above it is curtailed only at the maximum price', async (t) => {
  const { result, replaysAlike } = await cleared(
    italy([sell('n', [[20, 1000]]), bid('a', 3000, 300)], [bid('b', 3000, 150)], 100),
  );
  t.match(result, {
    zones: [{ price: [20] }, { price: [MAX], curtailedBuy: [50] }],
    nationalPrices: [{ price: [1015] }],
  });
  t.ok(await replaysAlike());
});

t.test("with nothing served it is the zones' mean", async (t) => {
  const traded = (name, price) => [sell(`${name}1`, [[price, 100]]), buy(`${name}2`, [[MAX, 50]])];
  const { result } = await cleared(italy(traded('n', 20), [...traded('s', 80), bid('b', 60, 10)], 0));
  t.same([result.nationalPrices[0].price[0], matchedOf(result).b], [50, 0]);
});

t.test('hours that storage ties together are settled together', async (t) => {
  const later = { period: 2 };
  const N = [sell('n', [[10, 100]]), bid('early', 50, 100), bid('late', 60, 70, later), storage('store', 100, 100)];
  const { result } = await cleared(italy(N, [], 0));
  t.match(matchedOf(result), { early: 30, late: 70 });
});

t.test('a block counts at zonal prices, and the bound covers the result', async (t) => {
  const { result } = await cleared(example([block('k', 'sell', 15, [100])]));
  t.match(result, { welfare: { total: 1183500 }, orderBooks: [{ blocks: [{ ratio: 1 }] }] });
  t.ok(result.welfare.upperBound > result.welfare.total, 'the bound ignores the national price');
});

t.test('volumes and welfare agree with a brute-force search', async (t) => {
  for (const first of range(Number(process.env.DAYS ?? 3))) {
    const hours = range(24, 24 * first).map(drawHour);
    const [N, S] = [0, 1].map((zone) =>
      hours.flatMap(({ supply, bids }, k) => [
        sell(`s${k}`, supply[zone], { period: k + 1 }),
        ...bids
          .filter((own) => own.zone === zone)
          .map(({ price, mw, meritOrder }) => bid(`b${k}-${meritOrder}`, price, mw, { period: k + 1, meritOrder })),
      ]),
    );
    const { result, refusals } = await cleared(
      italy(
        N,
        S,
        hours.map(({ lineMw }) => lineMw),
      ),
    );
    const found = hours.map(searchHour);
    const differing = range(24).filter((k) =>
      found[k].demand.some((mw, zone) => Math.abs(mw - result.zones[zone].matchedBuy[k]) > 1e-3),
    );
    t.same([differing, refusals], [[], []]);
    t.ok(Math.abs(result.welfare.total - found.reduce((eur, { welfare }) => eur + welfare, 0)) < 0.05);
    t.ok(result.nationalPrices[0].imbalance.every((eur) => Math.abs(eur) < 0.01));
  }
});

t.test('the verifier refuses a wrong price, and the wrong bids', async (t) => {
  const { broken } = await cleared(example());
  const at = (price, imbalance) =>
    broken(({ nationalPrices: [own] }) => {
      own.price[0] = price;
      own.imbalance[0] = imbalance;
    });
  t.same(await at(50, 0.5), ['national-balance']);
  t.same(await at(49, -600), ['national-balance', 'national-bid']);
  t.same(await broken(({ nationalPrices }) => nationalPrices[0].price.splice(1, 1, 0)), ['national-balance']);
  t.same(await broken((result) => delete result.nationalPrices), ['completeness']);
  const queue = (...ranks) =>
    italy(
      [sell('n', [[20, 100]])],
      ranks.map((meritOrder, k) => bid(`b${k}`, 50, 80, { meritOrder })),
      500,
    );
  t.same(await (await cleared(queue(1, 2))).broken(() => {}, queue(2, 1)), ['national-merit-order']);
});

t.test('with nothing served, a zone without bids helps to keep the plain mean above the first', async (t) => {
  // N may clear at 90 to 100, and S at 10 to 100.
  const { result, refusals } = await cleared(
    day(
      { N: [sell('n', [[100, 100]]), bid('n1', 90, 50)], S: [sell('s', [[10, 100]]), buy('b', [[100, 100]])] },
      { nationalPrices: [{ id: 'PUN', zones: ['N', 'S'] }] },
    ),
  );
  t.same([result.zones.map(({ price }) => price[0]), result.nationalPrices[0].price[0], refusals], [[90, 90], 90, []]);
});

t.test('a balancing price may need a direction that the volumes do not', async (t) => {
  // S gets 40 MW, and balances at 300. That takes a price of −150 an hour before, at which the store could burn energy.
  const second = { period: 2 };
  const session = italy(
    [sell('n1', [[100, 1000]]), sell('n2', [[20, 300]], second), bid('n', 100, 100, { ...second, meritOrder: 1 })],
    [bid('s', 100, 100, second), storage('store', 50, 0, { efficiency: 0.8, maxDischarge: startingWith([50]) })],
    0,
    { lines: [line('N', 'S', 100, { backward: 0, loss: 0.2, rampUp: 50 })] },
  );
  const { result, replaysAlike } = await cleared(session);
  t.match(matchedOf(result), { n: 100, s: 40 });
  t.same([result.zones[1].price[1], result.nationalPrices[0].price[1], await replaysAlike()], [300, 100, true]);
});

t.test('a first bid in a zone at its maximum does not hold up those of another', async (t) => {
  const scarce = [sell('s', [[10, 100]]), buy('b', [[MAX, 200]]), bid('s1', 50, 50, { meritOrder: 1 })];
  const { result, replaysAlike } = await cleared(italy([sell('n', [[20, 300]]), bid('n1', 50, 200)], scarce, 0));
  t.match(matchedOf(result), { n1: 200, s1: 0, b: 100 });
  t.same([result.nationalPrices[0].price[0], result.zones[1].curtailedBuy[0], await replaysAlike()], [20, 150, true]);
});

t.test('bids go short in zones of different limits', async (t) => {
  const session = italy([bid('n1', 50, 100)], [bid('s1', 50, 300)], 300, { zones: { S: { maxPrice: 3000 } } });
  const { result } = await cleared(session);
  t.same(
    result.zones.map(({ price }) => price[0]),
    [MAX, 3000],
  );
});

t.test('the verifier refuses an imbalance that is allowed, but not needed', async (t) => {
  const nationalPrices = [{ id: 'PUN', zones: ['N', 'S'], imbalanceEur: 500 }];
  const { broken } = await cleared(italy([sell('n', [[20, 1000]]), bid('n1', 3000, 100)], [], 50, { nationalPrices }));
  const raise = ({ nationalPrices: [own] }) => {
    [own.price[0], own.imbalance[0]] = [23, 300];
  };
  t.same(await broken(raise), ['national-balance']);
});

t.test('a price without weight passes its limit, so that an hour tied to it by a ramp can balance', async (t) => {
  // A is short in hour 2, and imports from B as far as the ramp allows. That is worth nearly 4,000 EUR/MWh, which B's
  // price in hour 1 or 3 has to show. In hour 3 its bids pay π, and would not pay that much.
  const at = (period, orders) => orders.map((order) => ({ ...order, id: `${order.id}${period}`, period }));
  const session = day(
    {
      A: [
        ...at(1, [sell('s', [[50, 100]]), buy('b', [[150, 100]])]),
        ...at(2, [sell('s', [[20, 100]]), bid('n', 4000, 300)]),
      ],
      B: [
        ...at(1, [bid('n', 50, 200)]),
        ...at(2, [sell('s', [[20, 100]])]),
        ...at(3, [sell('s', [[80, 300]]), bid('n', 100, 300)]),
      ],
      C: [...at(2, [sell('s', [[10, 100]])]), ...at(3, [sell('s', [[50, 300]]), bid('n', 4000, 200)])],
    },
    {
      zones: { B: { maxPrice: 3000 } },
      lines: [line('A', 'B', 50, { backward: 300, rampUp: 50, rampDown: 50 }), line('A', 'C', 100)],
      nationalPrices: [{ id: 'PUN', zones: ['A', 'B', 'C'] }],
    },
  );
  const { result } = await cleared(session);
  t.ok(result.nationalPrices[0].price[2] <= 100);
  t.same(
    result.zones.map(({ matchedBuy }) => matchedBuy[2]),
    [0, 300, 200],
  );
});

t.test('bad terms are named', async (t) => {
  const curves = [
    bid('a', 1, 1, { side: 'sell' }),
    bid('b', 1, 1, { steps: [] }),
    bid('c', 1, 1, { nationalPrice: 'X' }),
  ];
  const nationalPrices = [{ id: 'PUN', zones: ['N', 'Q'], imbalanceEur: -1 }];
  const session = day({ N: curves, S: [bid('d', 1, 1)], Q: [] }, { nationalPrices, zones: { Q: { mtuMinutes: 15 } } });
  t.same((await pointersOf(session)).sort(), [
    '/nationalPrices/0/imbalanceEur',
    '/nationalPrices/0/zones/1',
    ...['0/curves/0', '0/curves/1', '0/curves/2', '1/curves/0'].map((at) => `/orderBooks/${at}/nationalPrice`),
  ]);
});

t.test("the heuristics' submarkets hold a bid that is at its zone's price", async (t) => {
  const model = buildModel(readMarket(example([bid('marginal', 20, 2000)])), true);
  const { workspace, point } = solveRelaxation(await loadSolver(), model);
  workspace.convex.dispose();
  const { all } = drawSubmarkets(problemOf(model), { ...point, box: model.program.box(), valid: false });
  t.equal(all.length, 24);
});
