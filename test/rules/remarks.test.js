// Time priority, the reasons for paradoxical rejections, and warnings.
import t from 'tap';
import { summarise } from '../../dist/cli/summary.js';
import { block, buy, complex, day, line, MAX, pricedAt, region, sell } from '../support/orders.js';
import { cleared, pointersOf } from '../support/tamper.js';

const at = (time) => (time ? { modifiedAt: `2026-03-10T${time}` } : {});
const needing = (mw, ...orders) => day({ A: [buy('b', [[100, mw]]), sell('s', [[80, 100]]), ...orders] });
const twins = (mw, times, more) =>
  needing(mw, ...times.map((time, k) => block(`k${k}`, 'sell', 30, [50], { ...at(time), ...more })));
const ratiosOf = async (session) => (await cleared(session)).result.orderBooks[0].blocks.map(({ ratio }) => ratio);

t.test('of identical orders the earliest is accepted first, and one without a time last', async (t) => {
  const pairs = [
    ['10:00:00+02:00', '09:00:00Z'],
    ['09:00:00.0001Z', '09:00:00.00011Z'],
    ['23:59:60Z', undefined],
  ];
  for (const pair of pairs) {
    t.same([await ratiosOf(twins(60, pair)), await ratiosOf(twins(60, pair.toReversed()))].flat(), [1, 0, 0, 1]);
  }
  t.same(await ratiosOf(twins(60, ['11:00:00Z', '09:00:00Z'], { minRatio: 0 })), [0.2, 1]);
  t.same(await ratiosOf(twins(60, ['11:00:00Z', '09:00:00Z'], { minRatio: 0.4 })), [0.4, 0.8]);
  const siblings = twins(70, ['11:00:00Z', '09:00:00Z'], { minRatio: 0, parents: ['parent'] });
  siblings.orderBooks[0].blocks.push({ id: 'parent', side: 'sell', price: 5, firstPeriod: 1, quantities: [10] });
  t.same(await ratiosOf(siblings), [0.2, 1, 1], 'among the children of one parent too');
  for (const times of [pairs[0], pairs[0].toReversed()]) {
    const orders = times.map((time, k) => complex(`x${k}`, 'sell', [[[30, 50]]], { minQuantity: 50, ...at(time) }));
    const { complexOrders } = (await cleared(needing(60, ...orders))).result.orderBooks[0];
    t.equal(complexOrders[times.indexOf(pairs[0][0])].status, 'accepted');
  }
  const { broken } = await cleared(twins(60, pairs[0]));
  t.same(await broken(() => {}, twins(60, pairs[0].toReversed())), ['tie-time']);
  t.same(
    await pointersOf(twins(60, ['09:00:00', '24:00:00Z'])),
    [0, 1].map((k) => `/orderBooks/0/blocks/${k}/modifiedAt`),
  );
});

t.test('a block that the market did not pass over has a reason', async (t) => {
  const seller = (id, price, more, mw = 10) => block(id, 'sell', price, [mw], more);
  const blocks = [
    seller('best', 10, { exclusiveGroup: 'g' }),
    seller('child', 40, { parents: ['parent'] }),
    seller('grandchild', 35, { parents: ['child'] }),
    seller('huge', 45, {}, 900),
    seller('huge-child', 45, { parents: ['huge'] }),
    seller('parent', 90),
    seller('rival', 20, { exclusiveGroup: 'g' }),
  ];
  const { result, audit, broken } = await cleared(day({ A: [...pricedAt('a', [50]), ...blocks] }));
  t.same(
    result.orderBooks[0].blocks.map(({ reason }) => reason),
    [undefined, 'parent', 'parent', undefined, undefined, undefined, 'exclusive-group'],
  );
  t.match(summarise(result, audit), /paradoxically rejected +held by a parent or group\nblocks +1 +1 +2 +3\n/);
  const giving = (k, reason) => broken(({ orderBooks }) => Object.assign(orderBooks[0].blocks[k], { reason }));
  for (const [k, reason] of [
    [4, 'parent'],
    [1, 'exclusive-group'],
    [0, 'parent'],
    [6, undefined],
  ]) {
    t.same(await giving(k, reason), ['reason']);
  }
});

t.test('a result warns of what is probably not meant', async (t) => {
  const orders = [...pricedAt('a', new Array(24).fill(50)), buy('more', [[MAX, 600]], { period: 2 })];
  const { result, audit, broken } = await cleared(day({ A: orders }, { deliveryDay: '2026-10-25' }));
  t.same(
    result.warnings.map(({ code, id, periods }) => [code, id, periods]),
    [
      ['no-orders', 'A', [25]],
      ['price-limit', 'A', [2]],
      ['curtailment', 'A', [2]],
    ],
  );
  t.match(summarise(result, audit), /warning curtailment: A, period 2: Up to 100 MW/);
  t.same(await broken(({ warnings }) => warnings.pop()), ['warning']);
  t.same(await broken(({ warnings }) => warnings[0].periods.push(3)), ['warning']);
  t.same(await broken((copy) => delete copy.warnings), [], 'as release 0.1 published it');
  t.notOk('warnings' in (await cleared(day({ A: orders.slice(0, -1) }))).result);
});

t.test('the verifier holds a warning to what it says', async (t) => {
  const session = day(
    { A: pricedAt('a', [10]), B: [], C: [], D: [] },
    { zones: { D: { mtuMinutes: 15 } }, lines: [line('A', 'B', 100)], flowBased: [region(['C', 'D'], [])] },
  );
  const { broken } = await cleared(session);
  const repriced = (period) =>
    broken(({ zones }) => {
      for (const { price, priceRounded } of zones.slice(0, 2)) [price[period], priceRounded[period]] = [1000, 1000];
    });
  t.same(await repriced(5), ['tie-price'], 'a price without orders is the middle');
  t.same(await broken(({ warnings }) => warnings.pop()), ['warning'], 'region-mtu is missing');
  t.same(await broken(({ warnings }) => warnings.push({ ...warnings[0], id: 'Z', periods: [] })), ['warning']);
});
