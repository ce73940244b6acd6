import fc from 'fast-check';
import t from 'tap';
import { block, buy, complex, day, flexible, line, pricedAt, region, sell } from '../support/orders.js';
import { atPrices, brokenRules, judge, publish, violationsOf } from '../support/publish.js';

const orders = [
  block('k', 'sell', 5, [10]),
  flexible('f', 'sell', 900, 10, { periods: [1] }),
  complex('x', 'sell', [[[900, 5]]]),
];
const session = day(
  { A: [...pricedAt('A', [10]), ...orders], B: pricedAt('B', [50]), C: pricedAt('C', [70]) },
  {
    lines: [line('A', 'B', 100, { loss: 0.1, tariff: 2 })],
    flowBased: [region(['B', 'C'], [[20, { B: 0.5 }]])],
    referenceRegions: [{ id: 'G', zones: ['C'] }],
  },
);
const valid = publish(
  session,
  atPrices(
    { A: [[10, 590]], B: [[50, 450]], C: [[70, 460]] },
    {
      ratios: { k: 1 },
      flows: { AB: [100] },
      positions: { B: [40], C: [-40] },
      shadowPrices: { X1: 40 },
      exchanges: { BC: [40] },
      references: { G: [70] },
    },
  ),
);

function changed(pointer, change) {
  const result = structuredClone(valid);
  const keys = pointer.split('/').slice(1);
  const parent = keys.slice(0, -1).reduce((value, key) => value[key], result);
  parent[keys.at(-1)] = change(parent[keys.at(-1)]);
  return result;
}

function pointersIn(value, at = '') {
  if (value === null || typeof value !== 'object') return [];
  return Object.entries(value).flatMap(([key, child]) => [`${at}/${key}`, ...pointersIn(child, `${at}/${key}`)]);
}

t.test('a right result passes, with the welfare worked out on paper', async (t) => {
  t.same(violationsOf(session, valid), []);
  t.equal(valid.welfare.total, 1500 * 4000 - 590 * 10 - 10 * 5 - 450 * 50 - 460 * 70 - 100 * 2);
});

for (const [pointer, by, rule] of [
  ['/zones/0/matchedBuy/0', 0.002, 'matched-volume'],
  ['/zones/0/matchedSell/7', 0.002, 'matched-volume'],
  ['/zones/0/curtailedBuy/0', 0.002, 'curtailed-volume'],
  ['/zones/0/curtailedSell/0', 0.002, 'curtailed-volume'],
  ['/zones/0/netPosition/0', 0.002, 'balance zone-position'],
  ['/zones/0/priceRounded/0', 0.01, 'rounding'],
  ['/zones/0/netPositionRounded/0', 0.1, 'rounding'],
  ['/zones/0/surplus/consumer', 0.1, 'surplus'],
  ['/zones/1/surplus/producer', 0.1, 'surplus'],
  ['/hubs/0/netPosition/0', 0.002, 'hub-position'],
  ['/hubs/0/netPositionRounded/0', 0.1, 'rounding'],
  ['/lines/0/received/0', 0.002, 'line-loss'],
  ['/lines/0/congestionIncome/0', 0.1, 'congestion-income'],
  ['/flowBased/0/constraints/0/flow', 0.002, 'flow-based-flow'],
  ['/flowBased/0/constraints/0/remainingMargin', 0.002, 'flow-based-flow'],
  ['/flowBased/0/exchanges/0/flow/0', 0.002, 'flow-based-exchanges'],
  ['/flowBased/0/netPosition/C/3', 0.002, 'balance flow-based-balance'],
  ['/orderBooks/0/curves/0/unmatched', 0.002, 'curve-volume'],
  ['/welfare/total', -0.1, 'welfare'],
  ['/welfare/consumer', 0.1, 'welfare'],
  ['/welfare/producer', 0.1, 'welfare'],
  ['/welfare/congestionIncome', 0.1, 'welfare'],
  ['/welfare/upperBound', -0.1, 'upper-bound'],
]) {
  t.same(
    brokenRules(
      session,
      changed(pointer, (value) => value + by),
    ),
    rule.split(' '),
    `${pointer} off by ${by}`,
  );
}

t.test('a violation names the place, the period and both figures', async (t) => {
  t.same(
    violationsOf(
      session,
      changed('/zones/1/matchedBuy/2', () => 7),
    ),
    [{ rule: 'matched-volume', where: 'zone B, period 3', detail: 'matchedBuy is 7, but should be 0' }],
  );
});

t.test('every list must be whole and in order', async (t) => {
  const valueAt = (pointer) =>
    pointer
      .split('/')
      .slice(1)
      .reduce((value, key) => value[key], valid);
  const lists = pointersIn(valid).filter((pointer) => valueAt(pointer)?.length > 0 && Array.isArray(valueAt(pointer)));
  for (const pointer of lists) {
    t.same(
      brokenRules(
        session,
        changed(pointer, (list) => list.slice(0, -1)),
      ),
      ['completeness'],
      `${pointer} short`,
    );
    t.same(
      brokenRules(
        session,
        changed(pointer, (list) => [...list, list[0]]),
      ),
      ['completeness'],
      `${pointer} long`,
    );
  }
  t.match(
    violationsOf(
      session,
      changed('/zones', (zones) => zones.toReversed()),
    ),
    [{ where: '/zones/0', detail: 'expected A, found C' }],
  );
  t.same(
    brokenRules(
      session,
      changed('/zones/0/mtuMinutes', () => 15),
    ),
    ['completeness'],
  );
  t.same(
    brokenRules(
      session,
      changed('/flowBased/0/netPosition', ({ B }) => ({ B, A: B })),
    ),
    ['completeness'],
  );
  t.same(
    brokenRules(
      session,
      changed('/flowBased/0/exchanges', () => undefined),
    ),
    [],
    'exchanges may be left out',
  );
});

t.test('what is no result at all is reported, not thrown', async (t) => {
  for (const result of [
    null,
    undefined,
    5,
    'result',
    [],
    {},
    { ...valid, extra: 1 },
    changed('/zones/0/price/0', () => Number.NaN),
  ]) {
    t.same(brokenRules(session, result), ['shape']);
  }
});

t.test('no value in any place makes the verifier throw', async (t) => {
  const values = fc.oneof(fc.jsonValue(), fc.double(), fc.constantFrom(0, -1, 1e300, -1e300, 4000, -500));
  const property = fc.property(fc.constantFrom(...pointersIn(valid)), values, (pointer, value) =>
    violationsOf(
      session,
      changed(pointer, () => value),
    ).every(({ rule, where, detail }) => rule && where && detail),
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 1500 }));
  for (const value of [1e300, -1e300, 1e25]) {
    for (const pointer of [
      '/zones/1/price/0',
      '/flowBased/0/constraints/0/shadowPrice',
      '/orderBooks/0/blocks/0/ratio',
    ]) {
      t.not(
        brokenRules(
          session,
          changed(pointer, () => value),
        ).length,
        0,
        `${pointer} = ${value}`,
      );
    }
  }
});

t.test('rounding is in decimal, by the zone’s mode and tick', async (t) => {
  for (const [rounding, priceTick, price, right, wrong] of [
    ['half-up', 0.01, 1.005, 1.01, 1],
    ['half-up', 0.01, -1.005, -1.01, -1],
    ['half-up', 0.01, 1.004999, 1, 1.01],
    ['half-even', 0.01, 1.005, 1, 1.01],
    ['half-even', 0.01, 1.015, 1.02, 1.01],
    ['half-even', 0.05, 0.075, 0.1, 0.05],
    ['down', 0.01, -1.019, -1.01, -1.02],
    ['down', 0.1, 0.3, 0.3, 0.2],
  ]) {
    const ticked = day({ A: pricedAt('A', [price]) }, { zones: { A: { rounding, priceTick } } });
    const result = publish(ticked, atPrices({ A: [[price, 500]] }));
    const verdicts = [right, wrong].map((rounded) => {
      result.zones[0].priceRounded[0] = rounded;
      return brokenRules(ticked, result);
    });
    t.same(verdicts, [[], ['rounding']], `${price} ${rounding} to ${priceTick}`);
  }
});

t.test('a price stays within its zone’s limits', async (t) => {
  t.same(judge(day({ A: [] }), { prices: { A: [4000, -500] } }), []);
  t.same(judge(day({ A: [] }), { prices: { A: [4000.01] } }), ['price-limit']);
  t.same(judge(day({ A: [] }), { prices: { A: [-500.01] } }), ['price-limit']);
});

t.test('a reference price clears the region as one market', async (t) => {
  const split = day(
    {
      A: [
        sell('s', [
          [10, 100],
          [30, 100],
        ]),
      ],
      B: [buy('b', [[90, 150]])],
    },
    { lines: [line('A', 'B', 50)], referenceRegions: [{ id: 'G', zones: ['A', 'B'] }] },
  );
  const at = (...G) =>
    judge(split, { prices: { A: [10], B: [90] }, matched: { s: 50, b: 50 }, flows: { AB: [50] }, references: { G } });
  t.same(at(30), []);
  t.same(at(29), ['reference-price']);
  t.same(at(31), ['reference-price']);
  t.same(at(30, 4001), ['reference-price'], 'beyond the limits');
  t.same(at(30, 5), ['reference-price'], 'not the price that the zones share');
});
