import t from 'tap';
import { findCases } from '../../dist/cli/cases/folder.js';
import { readMarket } from '../../dist/market/read.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { solveTextbook } from '../../dist-bench/textbook-model.js';
import { fromRoot } from '../support/cli.js';

const solver = await loadSolver();
const welfareOf = (session) => Math.round(solveTextbook(solver, readMarket(session)).welfare);
const cases = await findCases(fromRoot('test/cases'));
const sessionOf = async (name) => (await cases.find((each) => each.name === name).load()).session;

const zone = (id) => ({ id, mtuMinutes: 60, minPrice: -500, maxPrice: 4000 });
const curve = (side, period, price, mw) => ({ id: `${side}-${period}`, side, period, steps: [[price, mw]] });
const buyers = { nemo: 'N', zone: 'B', curves: [curve('buy', 1, 100, 100), curve('buy', 2, 100, 100)] };
const sellers = { nemo: 'N', zone: 'A', curves: [curve('sell', 1, 10, 500), curve('sell', 2, 10, 500)] };
const day = (more) => ({
  deliveryDay: '2026-03-11',
  zones: [zone('A'), zone('B')],
  orderBooks: [buyers, sellers],
  ...more,
});
const offering = (orders) => day({ orderBooks: [{ ...buyers, ...orders }] });

t.test('curves, across MTUs too', async (t) => {
  t.equal(welfareOf(await sessionOf('marginal-step')), 596_500);
  t.equal(welfareOf(await sessionOf('hourly-in-quarters')), 397_050);
});

t.test('lines and flow-based regions', async (t) => {
  const line = {
    id: 'BA',
    from: 'B',
    to: 'A',
    forward: 0,
    backward: 50,
    loss: 0.1,
    tariff: 2,
    rampDown: 20,
    previousFlow: 0,
  };
  t.equal(welfareOf(day({ lines: [line] })), (20 + 40) * (90 - 10 - 2));
  const region = { id: 'R', zones: ['A', 'B'], constraints: [{ id: 'X', period: 1, ram: 15, ptdf: { A: 0.5 } }] };
  t.equal(welfareOf(day({ flowBased: [region] })), (30 + 100) * 90);
});

t.test('on/off decisions are relaxed, but links, groups and fixed terms hold', async (t) => {
  const block = (id, price, quantities, more) => ({ id, side: 'sell', price, firstPeriod: 1, quantities, ...more });
  t.equal(welfareOf(offering({ blocks: [block('k', 20, [200])] })), 100 * 80);
  const family = [block('p', 110, [10]), block('c', 20, [10], { parents: ['p'] })];
  t.equal(welfareOf(offering({ blocks: family })), 800 - 100);
  const group = [block('x', 30, [10], { exclusiveGroup: 'G' }), block('y', 20, [0, 10], { exclusiveGroup: 'G' })];
  t.equal(welfareOf(offering({ blocks: group })), 800);
  const periods = [
    { period: 1, steps: [[20, 200]] },
    { period: 2, steps: [[110, 20]], minQuantity: 10 },
  ];
  const complexOrders = [{ id: 'c', side: 'sell', fixedTerm: 1000, periods }];
  t.equal(welfareOf(offering({ complexOrders })), 100 * 80 - (1000 + 10 * 10) / 2);
});

t.test('what it does not model is refused', async (t) => {
  await t.rejects(sessionOf('sloped').then(welfareOf), /no sloped segments/);
  await t.rejects(sessionOf('line-set').then(welfareOf), /no line sets/);
});
