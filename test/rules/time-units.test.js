import t from 'tap';
import { check } from '../../dist/index.js';
import { explain } from '../../dist/reports/explain/explain.js';
import { buy, day, line, pricedAt, region, sell, startingWith } from '../support/orders.js';
import { outcomeOf } from '../support/reported-day.js';
import { cleared, pointersOf } from '../support/tamper.js';
import { worked } from '../support/worked.js';

const quarters = { mtuMinutes: 15 };

const hourlyLine = (more) =>
  day(
    { A: pricedAt('a', [30, 30, 30, 30]), B: pricedAt('b', [10, 20, 40, 90]) },
    { zones: { A: quarters, B: quarters }, lines: [line('A', 'B', 100, { mtuMinutes: 60, ...more })] },
  );

worked('an hourly line has one flow, for the mean prices', hourlyLine(), {
  flows: { AB: [100, 0] },
  netPosition: { A: [100, 100, 100, 100] },
  congestionIncome: { AB: [1000] },
});
worked('its ramps count in hours', hourlyLine({ previousFlow: 0, rampUp: 40 }), { flows: { AB: [40] } });
worked(
  'it narrows no interval: each price is as near its own middle as the mean allows',
  day(
    Object.fromEntries(
      [
        ['A', 10, 30],
        ['B', 20, 60],
      ].map(([zone, low, high]) => [
        zone,
        [1, 2, 3, 4].flatMap((period) => [
          sell(`s${period}`, [[high, 10]], { period }),
          buy(`b${period}`, [[low, 10]], { period }),
        ]),
      ]),
    ),
    { zones: { A: quarters, B: quarters }, lines: [line('A', 'B', 100, { mtuMinutes: 60 })] },
  ),
  { prices: { A: [30, 30, 30, 30], B: [30, 30, 30, 30] } },
);

/** A sells at 10 and may export 100 MW; B's demand grows, and costs 50 at home; C is hourly. */
const mixedRegion = (more, areas) =>
  day(
    {
      A: [1, 2, 3, 4].map((period) => sell(`a${period}`, [[10, 1000]], { period })),
      B: [20, 60, 140, 180].flatMap((mw, k) => [
        sell(`s${k}`, [[50, 1000]], { period: k + 1 }),
        buy(`b${k}`, [[100, mw]], { period: k + 1 }),
      ]),
      C: [buy('c', [[100, 10]])],
    },
    {
      zones: { A: quarters, B: quarters, C: areas },
      flowBased: [
        region(['A', 'B', 'C'], [], {
          mtuMinutes: 15,
          constraints: [1, 2, 3, 4].map((period) => ({ id: 'X', period, ram: 100, ptdf: { A: 1 } })),
          ...more,
        }),
      ],
    },
  );
const byQuarter = {
  prices: { B: [10, 10, 50, 50], C: [30] },
  positions: { A: [30, 70, 100, 100], C: [-10, -10, -10, -10] },
  welfare: 8500,
};

for (const mode of ['plain', 'intuitive', 'bilaterally-intuitive']) {
  worked(
    `an hourly zone in a ${mode} region of quarters has one position and the mean price`,
    mixedRegion({ mode }),
    byQuarter,
  );
}
worked(
  'what passes through it varies by quarter, also between its areas',
  mixedRegion(
    {
      borders: [
        ['A', 'C'],
        ['C', 'B'],
      ],
    },
    { schedulingAreas: [{ id: 'C1' }, { id: 'C2' }] },
  ),
  { ...byQuarter, exchanges: { AC: [30, 70, 100, 100], BC: [-20, -60, -90, -90] } },
);

t.test('the verifier holds a coarser zone to one position and to the mean', async (t) => {
  const { broken } = await cleared(mixedRegion());
  t.ok(
    (await broken(({ flowBased: [{ netPosition }] }) => Object.assign(netPosition.C, [-5, -15]))).includes(
      'flow-based-balance',
    ),
  );
  t.ok((await broken(({ zones }) => Object.assign(zones[2].price, [31]))).includes('flow-based-price'));
  const line = await cleared(hourlyLine({ forward: 1000 }));
  t.same(await line.broken(() => {}, hourlyLine({ mtuMinutes: 15, forward: 1000 })), ['completeness']);
  t.same(await (await cleared(hourlyLine())).broken(() => {}, hourlyLine({ forward: 1000 })), ['line-price']);
});

t.test('the mean is explained', async (t) => {
  const outcome = await outcomeOf(mixedRegion());
  t.match(
    explain(outcome, { about: 'price', zone: 'C', period: 1 }, () => true),
    { reason: 'coarser-link', summary: /on average over 60 minutes/ },
  );
  t.match(
    explain(outcome, { about: 'flow', border: 'A-C', period: 1 }, () => true).summary,
    /C has one position and one price/,
  );
});

t.test('a region is warned of only where it is coarser by default', async (t) => {
  const warned = async (mtuMinutes) =>
    (await check(mixedRegion({ mtuMinutes }))).warnings.some(({ code }) => code === 'region-mtu');
  t.same(await Promise.all([undefined, 60, 15].map(warned)), [true, false, false]);
});

t.test('bad values are named', async (t) => {
  t.same(await pointersOf(day({ A: [], B: [] }, { lines: [line('A', 'B', 1, { mtuMinutes: 30 })] })), [
    '/lines/0/mtuMinutes',
  ]);
  t.same(await pointersOf(hourlyLine({ loss: startingWith([], 0, 96), lossBackward: 1 })), [
    '/lines/0/lossBackward',
    '/lines/0/loss',
  ]);
  const inRegion = (zones, mtuMinutes) =>
    pointersOf(day({ A: [], B: [] }, { zones, flowBased: [region(['A', 'B'], [], { mtuMinutes })] }));
  t.same(await inRegion({}, 30), ['/flowBased/0/mtuMinutes']);
  t.same(await inRegion({ A: quarters, B: quarters }, 30), ['/flowBased/0/mtuMinutes']);
});
