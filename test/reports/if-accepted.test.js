import t from 'tap';
import { tryOutWith } from '../../dist/auction/try-out.js';
import { explain } from '../../dist/reports/explain/explain.js';
import { Outcome } from '../../dist/reports/outcome.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { block, buy, complex, day, flexible, line, MAX, sell } from '../support/orders.js';
import { outcomeOf } from '../support/reported-day.js';

const solver = await loadSolver();
const ask = (outcome, order, nemo) =>
  explain(outcome, { about: 'order', order }, (book) => book.nemo === (nemo ?? book.nemo), tryOutWith(solver, outcome));

/** The price is 80. 70 MW more would take it to 21.37, the limit of a rival's step. */
const market = [
  buy(
    'b',
    [
      [100, 50],
      [21.37, 40],
    ],
    { nemo: 'N2' },
  ),
  sell('s', [[80, 60]], { nemo: 'N2' }),
];

t.test('a block, a flexible and a complex order that would each undo their own gain', async (t) => {
  const orders = [
    block('k', 'sell', 30, [70]),
    block('twin', 'sell', 30, [70]),
    flexible('f', 'sell', 30, 70, { periods: [1] }),
    complex('c', 'sell', [[[0, 70]]], { variableTerm: 20, fixedTerm: 700 }),
  ];
  const outcome = await outcomeOf(day({ A: [...market, ...orders] }));
  const moves = [{ zone: 'A', period: 1, price: 80, change: -58.63 }];
  for (const id of ['k', 'twin', 'f', 'c']) {
    // 70 × (21.37 − 30)
    t.match(ask(outcome, id).ifAccepted, { verdict: 'loses', estimate: false, surplus: -604.1 }, id);
    t.same(ask(outcome, id).ifAccepted.moves, moves, 'no other period moves');
  }
  t.equal(
    ask(outcome, 'k').summary,
    'The sell block k is rejected for 00:00–01:00 although it would gain 3500.00 EUR at the published prices, because accepting it would lower the price of A from 80.00 to 21.37 EUR/MWh, and it would then lose 604.10 EUR.',
  );
  t.equal(ask(outcome, 'c').breakEvenPrice, 30);

  // A price from −20 to 30 loses from 3,500 EUR to nothing.
  const banded = [{ zone: 'A', period: 1, price: 80, changeRange: [-100, -50] }];
  t.same(ask(outcome, 'k', 'N1').ifAccepted, {
    verdict: 'loses',
    estimate: false,
    moves: banded,
    surplusRange: [-3500, 0],
  });
  t.match(
    ask(outcome, 'k', 'N1').summary,
    'by 50 to 100 EUR/MWh in 00:00–01:00, and it would then lose up to 3500.00 EUR',
  );
  t.same(ask(outcome, 'c', 'N1').ifAccepted, { verdict: 'loses', estimate: false, moves: banded });
});

t.test("a decoupled zone that takes its neighbour's price moves with it, and only then", async (t) => {
  const zones = { B: { decouplable: true, decoupledPrice: 'neighbours' } };
  const more = { zones, lines: [line('A', 'B', 100)], decoupled: { zones: ['B'] } };
  const outcome = await outcomeOf(day({ A: [...market, block('k', 'sell', 30, [70])], B: [] }, more));
  t.same(
    ask(outcome, 'k').ifAccepted.moves.map(({ zone, period, change }) => `${zone} ${period} ${change}`),
    ['A 1 -58.63', 'B 1 -58.63'],
  );
});

t.test('an order that would make another lose names it only to its owner', async (t) => {
  const orders = [block('k', 'sell', 20, [60]), block('dear', 'sell', 25, [10], { nemo: 'N2' })];
  const session = day({ A: [...market, ...orders] });
  const outcome = await outcomeOf(session);
  t.match(ask(outcome, 'dear').summary, 'is rejected');
  // With the choice reversed, the cheaper block is the one that is left out.
  const without = structuredClone(session);
  without.orderBooks.find(({ nemo }) => nemo === 'N1').blocks[0].price = 90;
  const reversed = new Outcome(outcome.market, (await outcomeOf(without)).result);
  reversed.result.orderBooks[0].blocks[0].status = 'paradoxically-rejected';
  t.match(ask(reversed, 'k').summary, 'and make accepted order dear of A/N2 lose money');
  t.match(ask(reversed, 'k', 'N1').summary, 'and make another accepted order lose money');
  t.notMatch(JSON.stringify(ask(reversed, 'k', 'N1')), /dear|N2/);
});

t.test('more than the market can take; a child with its parent; the loser of a group', async (t) => {
  const orders = [
    block('flood', 'sell', 30, [500]),
    block('parent', 'sell', 85, [10]),
    block('child', 'sell', 30, [60], { parents: ['parent'] }),
    block('small', 'sell', 10, [20], { exclusiveGroup: 'G' }),
    block('large', 'sell', 30, [70], { exclusiveGroup: 'G' }),
  ];
  const outcome = await outcomeOf(day({ A: [...market, ...orders] }));
  t.match(ask(outcome, 'flood'), { summary: 'could not take its volume', ifAccepted: { verdict: 'infeasible' } });
  t.match(ask(outcome, 'child'), { reason: 'parent', ifAccepted: { verdict: 'loses' } });
  t.match(ask(outcome, 'large'), {
    reason: 'exclusive-group',
    summary: 'went to small, which earns 1400.00 EUR where it would earn 3500.00 EUR; they were not swapped',
    groupWinners: [{ order: 'small', ratio: 1, surplus: 1400 }],
    ifAccepted: { verdict: 'loses', surplus: -604.1 },
  });
});

t.test('the moves are those of a real clearing in which the block takes any price', async (t) => {
  const slope = (id, period, from, to) =>
    sell(`${id}${period}`, null, {
      period,
      points: [
        [from, 0],
        [to, 1000],
      ],
    });
  const session = (price) =>
    day(
      {
        A: [1, 2]
          .flatMap((period) => [slope('a', period, 0, 100), buy(`load${period}`, [[MAX, 450]], { period })])
          .concat(block('k', 'sell', price, [400, 200])),
        B: [1, 2].flatMap((period) => [
          slope('b', period, 20, 70 * period),
          buy(`town${period}`, [[MAX, 500]], { period }),
        ]),
      },
      { lines: [line('A', 'B', 150, { loss: 0.02 })] },
    );
  const [outcome, forced] = [await outcomeOf(session(42)), await outcomeOf(session(-500))];
  const { moves, surplus } = ask(outcome, 'k').ifAccepted;
  const real = forced.result.zones.flatMap(({ id, price }, zone) =>
    price
      .map((now, period) => [id, period + 1, now - outcome.result.zones[zone].price[period]])
      .filter((move) => Math.abs(move[2]) > 0.001),
  );
  t.ok(real.length >= 3);
  t.same(
    moves.map(({ zone, period, change }) => [zone, period, change.toFixed(4)]),
    real.map(([zone, period, change]) => [zone, period, change.toFixed(4)]),
  );
  const [first, second] = forced.result.zones[0].price;
  t.ok(Math.abs(surplus - (400 * first + 200 * second - 600 * 42)) < 0.01);
});
