// The portal's data, and the thinning of its curves.
import { mock } from 'node:test';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { schemaProblems } from '../../dist/market/schema.js';
import { Portal } from '../../dist/reports/portal/schema.js';
import { snapshotOf } from '../../dist/reports/portal/snapshot.js';
import { thinned } from '../../dist/reports/portal/thinning.js';
import { between, priceWindow } from '../../dist/reports/portal/window.js';
import { day, line, pricedAt, region } from '../support/orders.js';
import { outcomeOf, reportedDay } from '../support/reported-day.js';

const unpack = (packed) => gunzipSync(Buffer.from(packed, 'base64')).toString();

t.test('a public file names no order and holds no curve', async (t) => {
  const outcome = await outcomeOf(reportedDay());
  const textOf = ({ portal, figures, prices, flows, curves, reports }) =>
    JSON.stringify([portal, figures]) + [...prices, ...flows, ...curves, ...Object.values(reports)].map(unpack).join();
  const [whole, open] = [await snapshotOf(outcome, false), await snapshotOf(outcome, true)];
  t.match(textOf(whole), /rival-gas/);
  t.notMatch(textOf(open), /rival|lignite|must-run|Generator|\/N[12]/i);
  t.strictSame([open.curves, open.figures], [[], undefined]);
  t.strictSame(JSON.parse(unpack(whole.curves[1]))[0].supply.slice(0, 3), [
    [0, -500],
    [380, -500],
    [380, 60],
  ]);
});

t.test('no clock reaches a file, not even through its workbooks', async (t) => {
  const outcome = await outcomeOf(reportedDay());
  const before = await snapshotOf(outcome, false);
  mock.timers.enable({ apis: ['Date'], now: Date.now() + 86_400_000 });
  const after = await snapshotOf(outcome, false).finally(() => mock.timers.reset());
  t.ok(before.reports['prices.xlsx']);
  t.strictSame(after, before);
});

t.test("a cable's converter stands for its zone, and each border has a name that explains it", async (t) => {
  const session = day(
    { A: pricedAt('a', [20]), B: pricedAt('b', [50]), C: pricedAt('c', [90]), V: [] },
    {
      zones: { V: { virtual: true } },
      lines: [line('V', 'C', 30, { id: 'A-B', backward: 10 })],
      flowBased: [
        region(['A', 'B', 'V'], [[40, { A: 1 }]], {
          borders: [
            ['A', 'B'],
            ['B', 'V'],
          ],
        }),
      ],
    },
  );
  const { portal, flows } = await snapshotOf(await outcomeOf(session), false);
  t.strictSame(schemaProblems(Portal, portal), []);
  t.strictSame(
    portal.zones.map(({ host }) => host),
    [null, null, null, 'B'],
  );
  t.match(portal.borders, [
    { id: 'A-B', from: 'V', to: 'C', flow: [30], capacity: { forward: [30], backward: [10] }, congestionPrice: [40] },
    { id: 'B-A', from: 'A', to: 'B', flow: [40], capacity: null, congestionPrice: [30] },
  ]);
  t.match(
    flows.map((packed) => JSON.parse(unpack(packed))[0].summary),
    [/^30 MW .* V to C/, /^40 MW .* A to B/],
  );
});

t.test('a curve is cut where it leaves the window', async (t) => {
  const curve = [
    [0, 100],
    [10, 100],
    [10, 60],
    [50, 20],
    [50, 0],
  ];
  t.strictSame(between(curve, [30, 80]), [
    [10, 80],
    [10, 60],
    [40, 30],
  ]);
});

t.test(
  'a thinned curve keeps its crossing, and strays from the real one by less than 1% of either chart',
  async (t) => {
    const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 400 }), fc.integer({ min: 1, max: 900 })), {
      minLength: 60,
      maxLength: 400,
      size: 'max',
    });
    const distance = ([x, y], [ax, ay], [bx, by]) => {
      const share = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
      const along = Math.min(1, Math.max(0, share));
      return Math.hypot(x - ax - along * (bx - ax), y - ay - along * (by - ay));
    };
    const counts = { before: 0, after: 0 };
    const holds = (rises, pick) => {
      const curve = [[0, -500]];
      for (const [mw, cents] of rises) {
        const [volume, price] = curve.at(-1);
        curve.push([volume, price + cents / 100], [volume + mw, price + cents / 100]);
      }
      const [, price] = curve[pick % curve.length];
      const thin = thinned(curve, price);
      counts.before += curve.length;
      counts.after += thin.length;
      const isClose = (seen) => {
        const scaled = (corner) => corner.map((value, axis) => value / (seen.at(-1)[axis] - seen[0][axis]));
        const drawn = thin.map(scaled);
        return seen
          .map(scaled)
          .every((corner) => drawn.slice(1).some((end, k) => distance(corner, drawn[k], end) < 0.01));
      };
      const crossing = curve.filter((corner) => corner[1] === price);
      return (
        crossing.every((corner) => thin.includes(corner)) &&
        isClose(curve) &&
        isClose(between(curve, priceWindow(price)))
      );
    };
    fc.assert(fc.property(steps, fc.nat(), holds), { seed: 1, numRuns: 40, endOnFailure: true });
    t.ok(counts.after < counts.before / 2, `${counts.after} corners of ${counts.before}`);
  },
);
