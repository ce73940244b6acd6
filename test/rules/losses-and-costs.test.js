import t from 'tap';
import { hashMarket } from '../../dist/auction/trail.js';
import { readMarket } from '../../dist/market/read.js';
import { buy, day, line, pricedAt, region, sell, startingWith } from '../support/orders.js';
import { cleared, pointersOf } from '../support/tamper.js';
import { worked } from '../support/worked.js';

const lossy = (a, b, more) => day({ A: pricedAt('a', a), B: pricedAt('b', b) }, { lines: [line('A', 'B', 100, more)] });
const varying = { loss: startingWith([0.1, 0.5, 0]), lossBackward: 0.2 };

worked('a loss may differ by period and direction', lossy([10, 30, 10, 50], [50, 50, 50, 10], varying), {
  flows: { AB: [100, 0, 100, -100] },
  received: { AB: [90, 0, 100, -80] },
  congestionIncome: { AB: [3500, 0, 4000, 3000] },
});
worked(
  'at negative prices the line runs the way that loses more',
  lossy([-100], [-100], { loss: 0.02, lossBackward: 0.05 }),
  { flows: { AB: [-100] } },
);
worked('a line with a loss one way only never runs both ways', lossy([-100], [-100], { lossBackward: 0.05 }), {
  flows: { AB: [-100] },
  received: { AB: [-95] },
});

t.test('the verifier takes the loss of the direction and the period', async (t) => {
  const { broken } = await cleared(lossy([10, 50], [50, 10], varying));
  t.same(await broken(({ lines }) => Object.assign(lines[0].received, [90, -50])), ['line-loss']);
  t.ok(
    (await broken(({ scheduledExchanges }) => Object.assign(scheduledExchanges.zones[0].received, [90, -50]))).includes(
      'exchange-loss',
    ),
  );
});

const triangle = (direct, more) =>
  day(
    { A: [sell('a', [[10, 1000]])], B: [], C: [buy('c', [[80, 800]])] },
    {
      flowBased: [
        region(['A', 'B', 'C'], [], { borders: [['A', 'B'], ['B', 'C'], { from: 'C', to: 'A', ...direct }], ...more }),
      ],
    },
  );

for (const mode of ['plain', 'intuitive']) {
  worked(`a border's costs split the flow in ${mode} mode`, triangle({ linearCost: 2 }, { mode }), {
    exchanges: { AC: [1600 / 3], AB: [800 / 3] },
  });
}

const areas = (direct) => ({
  ...day(
    { A: [sell('a', [[10, 1000]]), buy('c', [[80, 800]], { nemo: 'N2' })] },
    { zones: { A: { schedulingAreas: [{ id: 'X' }, { id: 'Y' }, { id: 'Z' }] } } },
  ),
  areaBorders: [
    { from: 'X', to: 'Y' },
    { from: 'Y', to: 'Z' },
    { from: 'Z', to: 'X', ...direct },
  ].map((border) => ({ ...border, thermalCapacity: 1 })),
});
const fromXToZ = (direct) => {
  const session = areas(direct);
  session.orderBooks[1].schedulingArea = 'Z';
  return session;
};

t.test("an area border's costs do too, and the verifier knows both", async (t) => {
  const { result, broken } = await cleared(fromXToZ({ linearCost: 2 }));
  t.same(
    result.scheduledExchanges.areas.map(({ flow }) => flow[0].toFixed(1)),
    ['266.7', '533.3', '266.7'],
  );
  t.same(await broken(() => {}, fromXToZ({})), ['area-cost']);
  t.same(await (await cleared(triangle({}))).broken(() => {}, triangle({ linearCost: 2 })), ['tie-flow']);
});

/** A sends 400 MW to B, over a border from each of its areas X and Y. */
const across = (fromX, fromY) =>
  day(
    { A: [sell('a', [[10, 1000]])], B: [buy('b', [[80, 400]])] },
    {
      zones: { A: { schedulingAreas: [{ id: 'X' }, { id: 'Y' }] } },
      lines: [line('B', 'A', 500)],
      areaBorders: [
        { from: 'X', to: 'B', thermalCapacity: 100, ...fromX },
        { from: 'B', to: 'Y', thermalCapacity: 100, ...fromY },
      ],
    },
  );

t.test('between zones they shift the split by thermal capacity', async (t) => {
  const wide = { thermalCapacity: 300 };
  for (const [fromX, fromY, mw] of [
    [{ linearCost: 5 }, { linearCost: 5, ...wide }, [100, 300]],
    [{ linearCost: 1.2 }, {}, [150, 250]],
    // 1 + 0.002 × 2 × X = 1.8 + 0.002 × 2/3 × Y
    [{}, { linearCost: 1.8, ...wide }, [250, 150]],
    [{ linearCost: 2 }, {}, [0, 400]],
    [{ linearCost: 1.2, quadraticCost: 0 }, {}, [300, 100]],
  ]) {
    const { result, broken } = await cleared(across(fromX, fromY));
    const parts = result.scheduledExchanges.areas.filter(({ line }) => line);
    t.same(
      parts.map(({ flow }) => Math.abs(flow[0])),
      mw,
    );
    t.same(await broken(() => {}, across({ linearCost: 1.1 }, {})), ['area-cost']);
    t.same(await broken(() => {}, across({}, {})), ['area-split']);
  }
});

t.test('bad costs are named', async (t) => {
  t.same(await pointersOf(triangle({ linearCost: -1, to: 'X' })), [
    '/flowBased/0/borders/2/linearCost',
    '/flowBased/0/borders/2/to',
  ]);
  t.same(
    await pointersOf(triangle({ from: 'B', linearCost: 2 })),
    ['/flowBased/0/borders/2'],
    'twice, with other costs',
  );
  t.same(await pointersOf(areas({ quadraticCost: -1 })), ['/areaBorders/2/quadraticCost']);
});

const noisy = (factor) =>
  day(
    { A: pricedAt('a', [10]), B: pricedAt('b', [50]) },
    {
      flowBased: [
        region(
          ['A', 'B'],
          [
            [0, { A: factor }],
            [100, { A: 1 }],
          ],
        ),
      ],
    },
  );
worked('a PTDF below 1e-9 is 0', noisy(1e-10), {
  positions: { A: [100] },
  constraints: { 'X1/1': { flow: 0, shadowPrice: 0 } },
});

t.test('a default that is written out changes no hash', async (t) => {
  const hash = (session) => hashMarket(readMarket(session));
  t.equal(
    hash(triangle({ linearCost: 1 })),
    hash(
      triangle(
        {},
        {
          borders: [
            ['A', 'B'],
            ['B', 'C'],
            ['A', 'C'],
          ],
          longTerm: [],
        },
      ),
    ),
  );
  t.equal(
    hash(lossy([], [], { loss: startingWith([], 0.1), lossBackward: 0.1, mtuMinutes: 60 })),
    hash(lossy([], [], { loss: 0.1 })),
  );
  t.not(hash(lossy([], [], { loss: 0.1, lossBackward: 0.2 })), hash(lossy([], [], { loss: 0.1 })));
});
