import t from 'tap';
import { clear } from '../../dist/index.js';
import { explain } from '../../dist/reports/explain/explain.js';
import { buy, day, line, pricedAt, sell } from '../support/orders.js';
import { outcomeOf, rowsOf } from '../support/reported-day.js';
import { cleared, pointersOf } from '../support/tamper.js';
import { worked } from '../support/worked.js';

const limited = (netPosition, mw = 1000, mtuMinutes = 60) =>
  day(
    { A: pricedAt('a', [10]), B: pricedAt('b', [50]) },
    { zones: { A: { netPosition, mtuMinutes }, B: { mtuMinutes } }, lines: [line('A', 'B', mw)] },
  );

worked("an export cap's shadow price is the outside price less its own", limited({ max: 100 }, 1000, 15), {
  shadowPrices: { A: [40, 0], B: undefined },
});
worked(
  'a floor has a negative one',
  day(
    { A: pricedAt('a', [50]), B: pricedAt('b', [10]) },
    { zones: { A: { netPosition: { min: -100 } } }, lines: [line('A', 'B', 400)] },
  ),
  { shadowPrices: { A: [-40] } },
);
worked('where a full line explains the spread too, the least is 0', limited({ max: 100 }, 100), {
  shadowPrices: { A: [0] },
});
worked(
  'two caps share it',
  { ...limited({ max: 100 }), lineSets: [{ id: 'S', lines: { AB: 1 }, max: 100 }] },
  { shadowPrices: { A: [20], S: [20] }, setFlows: { S: [100] } },
);

const fork = day(
  { A: pricedAt('a', [10]), B: pricedAt('b', [50]), C: pricedAt('c', [80]) },
  { lines: [line('A', 'B', 100), line('A', 'C', 100)], lineSets: [{ id: 'S', lines: { AB: 1, AC: 1 }, max: 150 }] },
);
worked("a set's is the spread on its line that has room", fork, { shadowPrices: { S: [40] }, setFlows: { S: [150] } });

/** A sells at 10; B needs 100, 300 and 300 MW, which cost 50 at home. */
const ramping = (netPosition) =>
  day(
    {
      A: [1, 2, 3].map((period) => sell(`a${period}`, [[10, 1000]], { period })),
      B: [100, 300, 300].flatMap((mw, k) => [
        sell(`s${k}`, [[50, 1000]], { period: k + 1 }),
        buy(`b${k}`, [[100, mw]], { period: k + 1 }),
      ]),
    },
    { zones: { A: { netPosition } }, lines: [line('A', 'B', 1000)] },
  );
const daily = (threshold, allowance) => ({ threshold, allowance });
const rising = { previous: 0, dailyRampUp: daily(50, 100) };

worked('a daily ramp spends its allowance where it gains most', ramping(rising), {
  netPosition: { A: [100, 200, 250] },
  prices: { B: [10, 50, 50] },
  shadowPrices: { A: [0, 40, 40] },
  welfare: 57000,
});
worked('period 1 counts only with `previous`', ramping({ dailyRampUp: daily(50, 100) }), {
  netPosition: { A: [100, 250, 300] },
});
worked('falls have their own', ramping({ dailyRampDown: daily(100, 50) }), { netPosition: { A: [100, 250, 150, 0] } });

t.test('a daily ramp is never widened', async (t) => {
  const session = { ...ramping({ previous: 500, dailyRampDown: daily(50, 100) }), options: { rampSlack: true } };
  const { code, conflicts } = await clear(session).catch((error) => error);
  t.equal(code, 'contradictory-network');
  t.match(conflicts[0], { kind: 'net-position', id: 'A', period: 1, detail: /may fall by 100 MW a day beyond 50 MW/ });
  t.same(
    await pointersOf(ramping({ dailyRampUp: { threshold: -1 } })),
    ['allowance', 'threshold'].map((field) => `/zones/0/netPosition/dailyRampUp/${field}`),
  );
});

t.test('the verifier checks the allowance, and each shadow price', async (t) => {
  const { broken, replaysAlike } = await cleared(ramping(rising));
  const allowing = (mw) => broken(() => {}, ramping({ ...rising, dailyRampUp: daily(50, mw) }));
  t.ok(await replaysAlike());
  t.same(await allowing(90), ['net-position-daily-ramp']);
  t.same(await allowing(110), ['net-position-shadow-price', 'line-price']);
  t.same(await broken(({ zones }) => Object.assign(zones[0].netPositionShadowPrice, [0, 45])), [
    'net-position-shadow-price',
  ]);
  t.same(await broken(({ zones }) => delete zones[0].netPositionShadowPrice), [], 'release 0.1 published none');
  const set = await cleared(fork);
  t.same(await set.broken(({ lineSets }) => Object.assign(lineSets[0].shadowPrice, [70])), ['line-set-shadow-price']);
  t.same(await set.broken(({ lineSets }) => Object.assign(lineSets[0].flow, [140])), ['line-set-flow']);
});

t.test('the verifier refuses shadow prices that fit, but are not the least', async (t) => {
  const twice = await cleared({ ...limited({ max: 100 }), lineSets: [{ id: 'S', lines: { AB: 1 }, max: 100 }] });
  const shared = (mine, theirs) =>
    twice.broken(({ zones, lineSets }) => {
      [zones[0].netPositionShadowPrice[0], lineSets[0].shadowPrice[0]] = [mine, theirs];
    });
  t.same([await shared(21, 19), await shared(0, 40)], [['tie-shadow-price'], ['tie-shadow-price']]);
  const full = await cleared(limited({ max: 100 }, 100));
  t.same(await full.broken(({ zones }) => zones[0].netPositionShadowPrice.splice(0, 1, 5)), ['tie-shadow-price']);
  const nearly = await cleared(limited({ max: 100 }, 100.0005));
  t.same([nearly.result.zones[0].netPositionShadowPrice[0], nearly.refusals], [40, []], 'a line that is nearly full');
});

t.test('the verifier refuses an idle lossy line that a capped zone should import over', async (t) => {
  const importing = (mw) =>
    day(
      { A: pricedAt('a', [80]), B: pricedAt('b', [50]), C: pricedAt('c', [10]) },
      { zones: { A: { netPosition: { min: -100 } } }, lines: [line('B', 'A', 400), line('C', 'A', mw, { loss: 0.1 })] },
    );
  const { broken } = await cleared(importing(0));
  t.match(await broken((result) => delete result.warnings, importing(400)), ['line-price']);
});

t.test('the report and the explanations show them', async (t) => {
  t.match(rowsOf(await outcomeOf(fork), 'allocation-constraints')[0], {
    lineSet: 'S',
    flow: 150,
    max: 150,
    shadowPrice: 40,
  });
  const outcome = await outcomeOf(ramping(rising));
  t.match(
    explain(outcome, { about: 'flow', border: 'AB', period: 2 }, () => true).summary,
    /used up its daily allowance of 100 MW/,
  );
  t.match(explain(outcome, { about: 'price', zone: 'A', period: 2 }, () => true).steps.at(-1), {
    text: /shadow price of 40/,
    value: 50,
  });
});
