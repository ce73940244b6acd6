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
  const across = { ...lossy([10], [50]), areaBorders: [{ from: 'A', to: 'B', thermalCapacity: 1, linearCost: 2 }] };
  t.same(await pointersOf(across), ['/areaBorders/0/linearCost'], 'between zones, where they would change nothing');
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
