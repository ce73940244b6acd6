import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { InputError } from '../../dist/market/errors.js';
import { readMarket } from '../../dist/market/read.js';
import { edited, everyField } from '../support/every-field.js';

const market = readMarket(everyField());
const ids = (list) => list.map(({ id }) => id);
const [A, B, C, V, a] = [0, 1, 2, 3, 4];

t.test('zones are sorted by code unit and take their defaults', async (t) => {
  t.strictSame(ids(market.zones), ['A', 'B', 'C', 'V', 'a']);
  t.hasStrict(market.zones[C], { priceTick: 0.01, volumeTick: 0.1, rounding: 'half-up', curtailment: 'share' });
  t.equal(market.zones[C].netPosition, undefined);
  t.hasStrict(market.zones[a], {
    priceTick: 0.1,
    volumeTick: 1,
    rounding: 'down',
    curtailment: 'local',
    decoupled: true,
  });
  const quarters = (mw) => Array(96).fill(mw);
  t.strictSame(market.zones[A].netPosition, {
    minMw: quarters(-900),
    maxMw: quarters(900),
    rampUpMw: quarters(50),
    rampDownMw: quarters(60),
    previousMw: 5,
    nominationMw: quarters(0),
    minStableMw: quarters(1),
  });
  t.strictSame(market.options, { timeLimitSeconds: 30, extensionSeconds: 0, gapEur: 2 });
  const defaults = readMarket(edited(everyField(), { '/options': undefined })).options;
  t.strictSame(defaults, { timeLimitSeconds: 600, extensionSeconds: 600, gapEur: 1 });
});

t.test('a line takes the coarser MTU, and its defaults where a capacity is null or missing', async (t) => {
  const [ac, ba] = market.lines;
  t.hasStrict(ba, { id: 'BA', from: B, to: A, mtu: 60, tsos: ['T1', 'T2'], linearCost: 2, quadraticCost: 0.01 });
  t.strictSame(ba.envelope.maxMw.slice(0, 3), [100, 70, 102]);
  assert.deepEqual(ba.envelope.minMw.slice(0, 3), [0, -1, -2]);
  t.hasStrict(ac, {
    mtu: 15,
    kind: 'ac',
    loss: 0,
    linearCost: 1,
    quadraticCost: 0.001,
  });
  t.strictSame([ac.envelope.minMw[95], ac.envelope.maxMw[95], ac.envelope.rampUpMw[95]], [10, 1e12, Infinity]);
});

t.test('decoupling closes a line, and drops a set of closed lines', async (t) => {
  const { decoupled, envelope } = market.lines[2];
  t.ok(decoupled);
  const { minMw, maxMw, rampUpMw, minStableMw, previousMw } = envelope;
  t.strictSame([minMw[0], maxMw[0], rampUpMw[0], minStableMw[0], previousMw], [0, 0, Infinity, 0, undefined]);
  t.strictSame(ids(market.lineSets), ['S']);
  const byName = readMarket(edited(everyField(), { '/decoupled': { lines: ['BA'] } }));
  t.strictSame(
    byName.lines.map((line) => line.decoupled),
    [false, true, false],
  );
});

t.test("a set takes the finest MTU, and the signed sum of its lines' nominations", async (t) => {
  const [set] = market.lineSets;
  t.hasStrict(set, {
    mtu: 15,
    members: [
      { line: 0, sign: 1 },
      { line: 1, sign: -1 },
    ],
  });
  t.strictSame(set.envelope.nominationMw.slice(3, 9), [0.5, -0.5, -0.5, -0.5, -0.5, -1.5]);
});

t.test('a region has dense PTDFs, a preload, and no border to a decoupled zone', async (t) => {
  t.strictSame(market.regions, [
    {
      id: 'R',
      mtu: 30,
      zones: [C, V, a],
      borders: [{ from: C, to: V, intuitive: true }],
      mode: 'intuitive',
      constraints: [
        { id: 'X', period: 0, ramMw: 100, preloadMw: 0, ptdf: [0, 0, 0] },
        { id: 'X', period: 47, ramMw: 200, preloadMw: 0, ptdf: [0, 0, -0.1] },
        { id: 'Y', period: 0, ramMw: 300, preloadMw: 25, ptdf: [0.25, 0.5, 0] },
      ],
    },
  ]);
  const flags = (edits) =>
    readMarket(edited(everyField(), { '/decoupled': {}, ...edits })).regions[0].borders.map(
      (border) => border.intuitive,
    );
  t.strictSame(flags({}), [true, false]);
  t.strictSame(flags({ '/flowBased/0/intuitiveBorders': undefined }), [true, true]);
  t.strictSame(flags({ '/flowBased/0/intuitiveBorders': undefined, '/flowBased/0/mode': 'plain' }), [false, false]);
});

t.test('books are sorted by zone and NEMO, and fall to the first area of a zone that has any', async (t) => {
  t.strictSame(
    market.books.map(({ zone, nemo, schedulingArea }) => [zone, nemo, schedulingArea]),
    [
      [A, 'N1', undefined],
      [A, 'N2', undefined],
      [B, 'N1', 'B2'],
      [B, 'N2', 'B1'],
    ],
  );
});

t.test('curves become merged segments in order of acceptance', async (t) => {
  const shape = ({ period, mtu, startPrice, endPrice, quantityMw }) => [period, mtu, startPrice, endPrice, quantityMw];
  t.strictSame(market.books[1].curves.map(shape), [
    [0, 15, [4000, 5], [4000, 5], [2, 1]],
    [23, 60, [0, 30], [10, 30], [40, 30]],
    [95, 15, [10, 20], [10, 20], [5, 0.1 + 0.2 + 0.3]],
  ]);
});

t.test('blocks, flexible and complex orders count periods from 0', async (t) => {
  const { blocks, flexibleOrders, complexOrders } = market.books[1];
  t.hasStrict(blocks[2], { id: 'k3', firstPeriod: 94, quantitiesMw: [0, 4], minRatio: 1, parents: [0, 1], loop: 'L' });
  t.strictSame(flexibleOrders[0].periods, [8, 9]);
  t.strictSame(flexibleOrders[1].periods, [...Array(24).keys()]);
  t.strictSame(complexOrders[0].periods, [
    { period: 0, minQuantityMw: 0, steps: [{ price: 30, quantityMw: 5 }] },
    {
      period: 2,
      minQuantityMw: 0.1 + 0.7,
      steps: [
        { price: 20, quantityMw: 0.1 },
        { price: 30, quantityMw: 0.7 },
      ],
    },
  ]);
  t.hasStrict(complexOrders[0], { fixedTermEur: 100, variableTerm: 25, gradientUpMw: 4, gradientDownMw: 6 });
});

t.test('shuffling lists, steps and keys changes no bit', async (t) => {
  const shuffled = (value, draw, key) => {
    if (typeof value !== 'object' || value === null) return value;
    const mix = (list) =>
      list
        .map((item) => [draw(), item])
        .sort(([x], [y]) => x - y)
        .map(([, item]) => item);
    if (!Array.isArray(value)) {
      return Object.fromEntries(mix(Object.entries(value)).map(([name, item]) => [name, shuffled(item, draw, name)]));
    }
    const ordered = key === 'points' || (key !== 'periods' && value.some((item) => typeof item === 'number'));
    return ordered ? value : mix(value).map((item) => shuffled(item, draw));
  };
  const property = fc.property(fc.infiniteStream(fc.noBias(fc.nat())), (draws) => {
    const other = readMarket(shuffled(everyField(), () => draws.next().value));
    assert.deepEqual(other, market);
    assert.equal(JSON.stringify(other), JSON.stringify(market));
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 100 }));
});

t.test('−0 reads as 0 wherever 0 is allowed', async (t) => {
  const pointers = (value, at = '') =>
    typeof value === 'object' && value !== null
      ? Object.entries(value).flatMap(([key, item]) => pointers(item, `${at}/${key}`))
      : typeof value === 'number'
        ? [at]
        : [];
  let compared = 0;
  for (const pointer of pointers(everyField())) {
    try {
      const withZero = readMarket(edited(everyField(), { [pointer]: 0 }));
      assert.deepEqual(readMarket(edited(everyField(), { [pointer]: -0 })), withZero, pointer);
      compared++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  t.ok(compared > 100);
});

t.test('ids that are special to JavaScript are only ids', async (t) => {
  const text = JSON.stringify(everyField()).replaceAll('"V"', '"__proto__"').replaceAll('"C"', '"constructor"');
  const { zones, regions } = readMarket(JSON.parse(text));
  t.strictSame(ids(zones), ['A', 'B', '__proto__', 'a', 'constructor']);
  t.strictSame(
    regions[0].constraints.map(({ ptdf }) => ptdf),
    [
      [0, 0, 0],
      [0, -0.1, 0],
      [0.5, 0, 0.25],
    ],
  );
});

t.test('the session is left as it was, valid or not', async (t) => {
  const valid = everyField();
  readMarket(valid);
  t.strictSame(valid, everyField());
  const broken = () => edited(everyField(), { '/orderBooks/0/curves/0/steps/0/0': null });
  const invalid = broken();
  t.throws(() => readMarket(invalid), InputError);
  t.strictSame(invalid, broken());
});

t.test('long curves and long chains of parents exhaust no stack', async (t) => {
  const steps = Array.from({ length: 200_000 }, (_, index) => [index / 100, 1]);
  const blocks = Array.from({ length: 50_000 }, (_, index) => ({
    id: `k${index}`,
    side: 'sell',
    price: 1,
    firstPeriod: 1,
    quantities: [1],
    parents: index < 49_999 ? [`k${index + 1}`] : [],
  }));
  const session = edited(everyField(), { '/orderBooks/0/blocks': blocks, '/orderBooks/0/curves/0/steps': steps });
  t.equal(readMarket(session).books[1].curves[2].quantityMw.length, 200_000);
  blocks[49_999].parents = ['k0'];
  t.throws(() => readMarket(session), /cycle of parents runs through "k0", "k1"/);
});
