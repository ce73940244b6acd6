import t from 'tap';
import { block, buy, day, line, MAX, pricedAt, sell } from '../support/orders.js';
import { outcomeOf, refusalOf, rowsOf } from '../support/reported-day.js';

const corners = (outcome, zone, side) =>
  rowsOf(outcome, 'curves', { zone: [zone], period: ['1'] })
    .filter((row) => row.side === side)
    .map(({ price, volume }) => `${volume}@${price}`)
    .join(' ');

t.test('curves add up steps, slopes, accepted blocks and the net position', async (t) => {
  const points = [
    [20, 0],
    [60, 200],
  ];
  const A = [
    sell('slope', null, { points }),
    sell('step', [[30, 100]], { nemo: 'N2' }),
    block('on', 'sell', 5, [40]),
    block('off', 'sell', 500, [70]),
    buy('load', [[MAX, 190]]),
  ];
  const outcome = await outcomeOf(day({ A, B: [buy('b', [[90, 80]])] }, { lines: [line('A', 'B', 50)] }));
  // 240 MW are needed: 40 of the block, 100 of the step, and 100 of the slope, at 40.
  t.equal(outcome.result.zones[0].price[0], 40);
  t.equal(corners(outcome, 'A', 'sell'), '0@-500 40@-500 40@20 90@30 190@30 340@60 340@4000');
  t.equal(corners(outcome, 'A', 'buy'), '0@4000 240@4000 240@-500');
  t.equal(corners(outcome, 'B', 'sell'), '0@-500 50@-500 50@4000');
  t.equal(corners(outcome, 'B', 'buy'), '0@4000 0@90 80@90 80@-500');
  t.match(
    refusalOf(() => rowsOf(outcome, 'curves', { period: ['25'] })),
    '/period: unknown period "25"',
  );
});

t.test('peak is 08:00 to 20:00 on the clock, also on the day that has 25 hours', async (t) => {
  const prices = Array.from({ length: 25 }, (_, period) => period + 1);
  const outcome = await outcomeOf(day({ A: pricedAt('a', prices) }, { deliveryDay: '2026-10-25' }));
  // 02:00 comes twice, so 08:00 starts period 10.
  t.match(rowsOf(outcome, 'base-peak'), [{ zone: 'A', base: 13, peak: 15.5, offPeak: 10.692308 }]);
});
