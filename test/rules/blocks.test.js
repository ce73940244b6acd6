import t from 'tap';
import { clear } from '../../dist/index.js';
import { block, buy, day, flexible, pricedAt, sell } from '../support/orders.js';
import { worked } from '../support/worked.js';

const PARADOX = 'paradoxically-rejected';
const beside = (...orders) => day({ A: [...pricedAt('A', [40, 80]), ...orders] });
const secondHour = pricedAt('A', [40, 80]).filter(({ period }) => period === 2);
/** Sells 10 MW in period 1, where the price is 40, or in period 2, where it is 80. */
const early = (id, price, more) => block(id, 'sell', price, [10], more);
const late = (id, price, more) => block(id, 'sell', price, [10], { firstPeriod: 2, ...more });

worked(
  'a block is judged at its volume-weighted price',
  beside(block('in', 'sell', 49, [30, 10]), block('out', 'sell', 51, [30, 10]), block('buyer', 'buy', 71, [10, 30])),
  { ratios: { in: 1, out: 0, buyer: 1 }, statuses: { in: 'accepted', out: 'rejected', buyer: 'accepted' } },
);

worked(
  'a block that would push the price below its own is paradoxically rejected',
  day({
    A: [
      buy('b', [
        [100, 50],
        [20, 40],
      ]),
      sell('s', [[80, 60]]),
      block('k', 'sell', 30, [70]),
    ],
  }),
  { prices: { A: [80] }, statuses: { k: PARADOX }, welfare: 1000 },
);

const curtailable = (minRatio) =>
  day({ A: [buy('b', [[100, 60]]), sell('s', [[80, 100]]), block('k', 'sell', 30, [100], { minRatio })] });
worked('a partly accepted block sets the price', curtailable(0.5), {
  ratios: { k: 0.6 },
  prices: { A: [30] },
  welfare: 4200,
});
worked('below its minimum ratio it is rejected', curtailable(0.7), {
  statuses: { k: PARADOX },
  prices: { A: [80] },
  welfare: 1200,
});

worked(
  'an hourly block in a half-hourly zone, with a gap',
  day(
    { A: [...pricedAt('A', [10, 30, 0, 0, 50, 70]), block('k', 'sell', 39, [10, 0, 10], { mtuMinutes: 60 })] },
    { zones: { A: { mtuMinutes: 30 } } },
  ),
  { ratios: { k: 1 }, matched: { 'A-supply-2': 490, 'A-supply-3': 500, 'A-supply-6': 490 } },
);

worked('a child covers its parent', beside(early('p', 50), late('c', 60, { parents: ['p'] })), {
  ratios: { p: 1, c: 1 },
});
worked('a child too poor for that falls with it', beside(early('p', 50), late('c', 75, { parents: ['p'] })), {
  statuses: { p: 'rejected', c: PARADOX },
});

worked(
  'a parent never covers its child',
  // With the child the price would be 20: the family would gain, and so would welfare.
  day({
    A: [
      buy('b', [
        [100, 50],
        [20, 40],
      ]),
      sell('s', [[80, 60]]),
      ...secondHour,
      block('p', 'sell', 0, [100], { firstPeriod: 2 }),
      block('c', 'sell', 30, [70], { parents: ['p'] }),
    ],
  }),
  { ratios: { p: 1, c: 0 }, prices: { A: [80, 80] } },
);

const twoParents = (price) => beside(early('p', 50), early('q', 50), late('c', price, { parents: ['p', 'q'] }));
worked('a child covers both its parents', twoParents(55), { ratios: { p: 1, q: 1, c: 1 } });
worked('but not each with the same money', twoParents(65), { ratios: { p: 0, q: 0, c: 0 } });

worked(
  'a child’s ratio is at most its parent’s',
  day({
    A: [
      buy('b', [[100, 60]]),
      ...secondHour,
      block('p', 'sell', 30, [100], { minRatio: 0.1 }),
      late('c', 60, { minRatio: 0.1, parents: ['p'] }),
    ],
  }),
  // Together at the money: 100 × (28 − 30) + 10 × (80 − 60) = 0.
  { ratios: { p: 0.6, c: 0.6 }, prices: { A: [28, 80] } },
);

const battery = (price) =>
  beside(block('charge', 'buy', 30, [10], { loop: 'l' }), late('release', price, { loop: 'l' }));
worked('a loop is accepted on its joint surplus', battery(65), { ratios: { charge: 1, release: 1 } });
worked('and rejected on its joint loss', battery(75), { statuses: { charge: 'rejected', release: 'rejected' } });

worked(
  'an exclusive group takes its best block',
  beside(early('a', 10, { exclusiveGroup: 'g' }), late('b', 40, { exclusiveGroup: 'g' })),
  {
    ratios: { a: 0, b: 1 },
    statuses: { a: PARADOX },
  },
);

const shared = { exclusiveGroup: 'g', minRatio: 0.1 };
worked(
  'a group’s ratios may share the 1',
  day({ A: [buy('d', [[100, 60]]), ...secondHour, block('a', 'sell', 30, [100], shared), late('b', 60, shared)] }),
  // Each earns 200 EUR at a ratio of 1.
  { ratios: { a: 0.6, b: 0.4 }, prices: { A: [32, 80] } },
);

worked('a flexible seller goes to the dearest period', beside(flexible('s', 'sell', 30, 10)), { periods: { s: 2 } });
worked('a flexible buyer goes to the cheapest', beside(flexible('b', 'buy', 90, 10)), { periods: { b: 1 } });
worked(
  'a flexible order keeps to its own periods',
  beside(flexible('in', 'sell', 30, 20, { periods: [1] }), flexible('out', 'sell', 50, 15, { periods: [1] })),
  { periods: { in: 1, out: null }, statuses: { in: 'accepted', out: 'rejected' } },
);

worked(
  'a flexible order is never filled in part',
  day({ A: [buy('b', [[100, 60]]), sell('s', [[80, 100]]), flexible('f', 'sell', 30, 70, { periods: [1] })] }),
  { periods: { f: null }, statuses: { f: PARADOX }, prices: { A: [80] } },
);

t.test('among identical blocks neither the NEMO nor the place in the input decides', async (t) => {
  const winner = async (first, second) => {
    const twins = [block(first, 'sell', 30, [60]), block(second, 'sell', 30, [60], { nemo: 'N2' })];
    const { result } = await clear(day({ A: [buy('b', [[100, 100]]), sell('s', [[80, 100]]), ...twins] }));
    return result.orderBooks.flatMap(({ blocks }) => blocks.filter(({ ratio }) => ratio > 0).map(({ id }) => id));
  };
  const firstWins = [];
  for (const name of 'abcdefghijkl') {
    const [one, other] = [`${name}1`, `${name}2`];
    const winners = await winner(one, other);
    t.equal(winners.length, 1);
    t.same(await winner(other, one), winners, 'the same block wins from the other hub');
    firstWins.push(winners[0] === one);
  }
  t.equal(new Set(firstWins).size, 2, 'nor does the lower id always win');
});
