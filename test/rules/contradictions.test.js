import t from 'tap';
import { clear } from '../../dist/index.js';
import { block, day, line, pricedAt, region, startingWith } from '../support/orders.js';
import { worked } from '../support/worked.js';

/** Both zones can move 500 MW either way in periods 1 to 3, and nothing later. */
const pair = (cable, more) =>
  day(
    { A: pricedAt('A', [10, 10, 10]), B: pricedAt('B', [50, 50, 50]) },
    { lines: [line('A', 'B', 100, cable)], ...more },
  );
const inPeriod = (period, value, rest) => startingWith([], rest).with(period - 1, value);

/** `expected` lists the constraints as `kind id period`. The zones whose orders fall short may be named besides. */
function contradicts(name, session, expected) {
  t.test(name, async (t) => {
    const error = await clear(session).catch((thrown) => thrown);
    t.equal(error.code, 'contradictory-network');
    const named = error.conflicts.filter(({ kind }) => kind !== 'zone');
    t.same([...new Set(named.map(({ kind, id, period }) => `${kind} ${id} ${period}`))].sort(), expected);
    for (const { id, period } of named)
      t.match(error.message, new RegExp(`${id}.*period ${period}\\b|period ${period}\\b.*${id}`));
  });
}

contradicts('capacities that cross', pair({ forward: inPeriod(2, -120, 100) }), ['line AB 2']);
contradicts('a forced flow that no order can absorb', pair({ backward: inPeriod(7, -30, 100) }), ['line AB 7']);
contradicts('a ramp that cannot come down from yesterday', pair({ rampDown: 50, previousFlow: 200 }), ['line AB 1']);
contradicts(
  'a forced flow below the stable minimum',
  pair({ forward: inPeriod(2, 40, 100), backward: inPeriod(2, -10, 100), minStableFlow: 50 }),
  ['line AB 2'],
);

contradicts(
  'a set that asks more than its lines have',
  pair({}, { lineSets: [{ id: 'S', lines: { AB: 1 }, min: inPeriod(3, 150, 0) }] }),
  ['line AB 3', 'line-set S 3'],
);

contradicts(
  'a net position beyond the lines',
  pair({}, { zones: { A: { netPosition: { min: inPeriod(2, 150, 0) } } } }),
  ['line AB 2', 'net-position A 2'],
);

contradicts(
  'a forced flow out of a balancing area',
  pair({ backward: inPeriod(1, -30, 100) }, { balancingAreas: [{ id: 'G', zones: ['A'] }] }),
  ['balancing-area G 1', 'line AB 1'],
);

const empty = region(
  ['A', 'B'],
  [
    [-20, { A: 1 }],
    [500, { A: 0.3 }],
    [10, { A: -1 }],
  ],
);
contradicts('an empty flow-based domain', pair({}, { flowBased: [empty] }), ['flow-based R/X1 1', 'flow-based R/X3 1']);

const onlyBlock = (mw) =>
  day(
    { A: pricedAt('A', [10]), B: [block('k', 'buy', 20, [mw])] },
    { lines: [line('A', 'B', 100, { backward: inPeriod(1, -30, 100) })] },
  );
contradicts('a forced flow that only too large a block could take', onlyBlock(150), ['line AB 1']);
worked('a forced flow that a block can take is no contradiction', onlyBlock(60), {
  ratios: { k: 1 },
  flows: { AB: [60] },
});

t.test('a forced exchange that no selection makes intuitive is proven so', async (t) => {
  const forced = (...more) =>
    day(
      { A: pricedAt('a', [50]), B: [...pricedAt('b', [10]), ...more] },
      { flowBased: [region(['A', 'B'], [[-100, { A: -1 }]], { mode: 'intuitive' })] },
    );
  const message = /^No prices make the flows of hour 1 intuitive.*"R\/X1" in period 1/;
  await t.rejects(clear(forced(block('small', 'buy', 90, [50]))), { code: 'no-result', message });
  const { result } = await clear(forced(block('large', 'buy', 90, [600])));
  t.equal(result.orderBooks[1].blocks[0].ratio, 1, "this one takes B's price to A's");
});
