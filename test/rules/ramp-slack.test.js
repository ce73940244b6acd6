import t from 'tap';
import { check, clear } from '../../dist/index.js';
import { explain } from '../../dist/reports/explain/explain.js';
import { block, buy, day, line, pricedAt, sell, startingWith, storage } from '../support/orders.js';
import { outcomeOf } from '../support/reported-day.js';
import { cleared, pointersOf } from '../support/tamper.js';
import { worked } from '../support/worked.js';

const slack = { options: { rampSlack: true } };
const cable = (a, b, more, rest = slack) =>
  day({ A: pricedAt('a', a), B: pricedAt('b', b) }, { lines: [line('A', 'B', 400, more)], ...rest });
const outage = { forward: 0, backward: 0, previousFlow: 700, rampUp: 300, rampDown: 300 };
/** From 400 MW to no capacity in period 2, by 100 a period: 200 MW of widening, in either period. */
const closing = { forward: startingWith([400]), backward: 0, previousFlow: 400, rampDown: 100 };

worked(
  'a ramp is widened to the change of the nominations',
  cable([10, 10], [50, 50], { forward: startingWith([3, 400]), nomination: startingWith([0], 30), rampUp: 11 }),
  { flows: { AB: [3, 3] } },
);
worked('also from yesterday', cable([10], [50], { nomination: 300, previousFlow: 0, rampUp: 100 }), {
  flows: { AB: [0] },
});
worked(
  'a ramp that the volumes can keep is kept, at any cost',
  cable([50], [10], { previousFlow: 400, rampDown: 300 }),
  { flows: { AB: [100] } },
);
worked('a cable that trips at midnight', cable([10], [50], outage), {
  flows: { AB: [0] },
  prices: { A: [10], B: [50] },
});
worked('welfare has it fall late', cable([10], [50], closing), { flows: { AB: [300, 0] } });
worked('or early', cable([50], [10], closing), { flows: { AB: [100, 0] } });
worked(
  "a set's ramp gives way too",
  cable(
    [10],
    [50],
    { forward: 50 },
    { ...slack, lineSets: [{ id: 'S', lines: { AB: 1 }, previousFlow: 700, rampDown: 300 }] },
  ),
  { setFlows: { S: [50, 0] } },
);
worked(
  'a minimum stable flow can need more than the relaxation',
  cable([10], [50], { forward: 40, minStableFlow: 50, previousFlow: 100, rampDown: 70 }),
  { flows: { AB: [0] } },
);

const absorbing = (mw) =>
  day(
    { A: pricedAt('a', [10]), B: [block('b', 'buy', 90, [mw])] },
    { lines: [line('A', 'B', 400, { previousFlow: 300, rampDown: startingWith([100], 400) })], ...slack },
  );
worked('a block that absorbs some of the flow lessens it', absorbing(150), { flows: { AB: [150] }, ratios: { b: 1 } });
worked('one that does not fit does not', absorbing(450), { flows: { AB: [0] }, ratios: { b: 0 } });

// B's buyer takes 100 of the 200 MW that the ramp forces. Storage could take 50 more, but would sell for less than its spread.
const wasting = day(
  {
    A: pricedAt('a', [10]),
    B: [
      buy('b', [[40, 100]]),
      buy('later', [[5, 100]], { period: 2 }),
      sell('s', [[5, 200]], { period: 2 }),
      storage('st', 50, 100, { efficiency: 0.5, spread: 20 }),
    ],
  },
  {
    zones: { B: { minPrice: 0 } },
    lines: [
      line('A', 'B', startingWith([400]), { backward: 0, previousFlow: 300, rampDown: startingWith([100], 400) }),
    ],
    ...slack,
  },
);
t.test('storage that would lessen it only at a loss is off, and the ramp gives way', async (t) => {
  const { result, audit, replaysAlike } = await cleared(wasting);
  t.match(result, { lines: [{ flow: [100, 0] }], orderBooks: [{}, { storageOrders: [{ charge: [0, 0] }] }] });
  t.equal(audit.decisions.rampSlackMw, 100);
  t.ok(await replaysAlike());
});

t.test("without the option, or against a zone's ramp, the contradiction stands", async (t) => {
  const ofZone = { ...slack, zones: { A: { netPosition: { previous: 700, rampDown: 300 } } } };
  for (const session of [cable([10], [50], outage, {}), cable([10], [50], outage, ofZone)]) {
    await t.rejects(clear(session), { code: 'contradictory-network' });
    t.equal((await check(session)).ok, false);
  }
  t.equal((await check(cable([10], [50], outage))).ok, true);
  t.same(await pointersOf(cable([], [], {}, { options: { rampSlack: 1 } })), ['/options/rampSlack']);
});

t.test('the trail records it, and the verifier allows no more than the least', async (t) => {
  const { audit, broken, replaysAlike } = await cleared(cable([10], [50], closing));
  t.hasStrict(audit, { options: { rampSlack: true }, decisions: { rampSlackMw: 200 } });
  t.ok(await replaysAlike());
  t.ok((await broken(() => {}, cable([10], [50], closing, {}))).includes('line-ramp'));
  const against = async (a, b, loose, strict) =>
    (await cleared(cable(a, b, { ...strict, ...loose }))).broken(
      (result) => delete result.warnings,
      cable(a, b, strict),
    );
  t.same(await against([10], [50], { rampDown: 400 }, closing), ['ramp-slack'], '300 MW, where 200 would do');
  t.same(
    await against([10], [50], { rampDown: startingWith([300], 100) }, closing),
    ['line-price'],
    'in the worse period',
  );
});

t.test('each use is a warning', async (t) => {
  const warned = ({ warnings }) => warnings.filter(({ code }) => code === 'ramp-slack');
  const session = cable([10], [50], { ...outage, nomination: startingWith([0, 0], 320) });
  const { result, broken } = await cleared(session);
  t.match(warned(result), [{ id: 'AB', periods: [1, 3], detail: /by up to 400 MW/ }]);
  t.same(warned(await check(session))[0].periods, [3], 'that of the nominations needs no result');
  t.same(await broken((copy) => warned(copy)[0].periods.pop()), ['warning']);
});

t.test('the explanation names it', async (t) => {
  const outcome = await outcomeOf(cable([50], [10], closing));
  t.match(
    explain(outcome, { about: 'flow', border: 'AB', period: 1 }, () => true),
    { reason: 'ramp', summary: /falls by 300 MW, to which ramp slack has widened/ },
  );
});

t.test('a ramp is widened where the hourly curve that could keep it would lose money', async (t) => {
  // With 10 in the other quarters, it gets its 3,000 only from a first quarter beyond the limit.
  const cheap = [2, 3, 4].map((period) => sell(`a${period}`, [[10, 500]], { period }));
  const session = day(
    {
      A: [sell('hourly', [[3000, 100]], { mtuMinutes: 60 }), ...cheap],
      B: [1, 2, 3, 4].map((period) => buy(`b${period}`, [[20, 500]], { period })),
    },
    {
      zones: { A: { mtuMinutes: 15 }, B: { mtuMinutes: 15 } },
      lines: [line('A', 'B', 200, { previousFlow: 100, rampDown: startingWith([0], 1000, 96) })],
      ...slack,
    },
  );
  const { result, audit, replaysAlike } = await cleared(session);
  t.same([result.lines[0].flow.slice(0, 2), audit.decisions.rampSlackMw], [[0, 200], 100]);
  t.ok(await replaysAlike());
});

t.test('a ramp is widened where the block that could keep it would lose money', async (t) => {
  // With the block on, B's bid keeps A's price at 20 or less. Without it, A has 50 of the 100 MW.
  const session = day(
    { A: [block('dear', 'sell', 3000, [100]), sell('a', [[10, 50]])], B: [buy('b', [[20, 500]])] },
    { lines: [line('A', 'B', 200, { previousFlow: 100, rampDown: startingWith([0], 1000) })], ...slack },
  );
  const { result, audit, replaysAlike } = await cleared(session);
  t.same([result.lines[0].flow[0], audit.decisions.rampSlackMw, result.welfare.total], [50, 50, 500]);
  t.ok(await replaysAlike());
});
