// The real files in ../shared/formats.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { clear } from '../../dist/index.js';
import { imported, refusalOf, sessionOf } from '../support/files.js';

const SHARED = new URL('../../../shared/', import.meta.url);
const needsSamples = {
  skip: existsSync(new URL('formats', SHARED)) || process.env.CI === 'true' ? false : '../shared/formats is not there',
};

function samples(folder, pattern) {
  const names = readdirSync(new URL(`formats/${folder}`, SHARED)).filter((name) => pattern.test(name));
  return Object.fromEntries(names.map((name) => [name, readFileSync(new URL(`formats/${folder}/${name}`, SHARED))]));
}

t.test("OMIE's 21 June clears at the published prices, in all hours but three", needsSamples, async (t) => {
  const files = samples('omie', /20250621/);
  const session = await sessionOf(files, {});
  t.match(session.lines, [{ from: 'ES', to: 'PT', forward: { 0: 3960, 8: 4140 }, backward: { 0: 3056, 8: 2961 } }]);
  const { zones } = (await clear(session, { threads: 1 })).result;
  const published = String(files['marginalpdbc_20250621.1'])
    .split('\n')
    .slice(1, 25)
    .map((line) => line.split(';'));
  for (const [index, column] of [
    [0, 5],
    [1, 4],
  ]) {
    const hours = published.filter((cells, k) => Math.abs(zones[index].price[k] - cells[column]) > 0.005);
    t.strictSame(
      hours.map((cells) => cells[3]),
      ['17', '22', '23'],
      zones[index].id,
    );
  }
});

t.test("OMIE's old layout gives the orders of the case that was made from it", needsSamples, async (t) => {
  const session = await sessionOf(samples('omie', /20250318/), {});
  const known = JSON.parse(gunzipSync(readFileSync(new URL('cases/hard/omie-2025-03-18.session.json.gz', SHARED))));
  const byId = (orders, read) =>
    JSON.stringify(Object.entries(Object.fromEntries(orders.map((o) => [o.id, read(o)]))).sort());
  const steps = (order) => [order.period, order.steps.toSorted()];
  const terms = (o) => [
    o.fixedTerm,
    o.variableTerm,
    o.gradientUp,
    o.scheduledStopPeriods ?? 0,
    o.periods.map(steps).sort(),
  ];
  t.equal(session.deliveryDay, '2025-03-18');
  for (const zone of ['ES', 'PT']) {
    const [found, expected] = [session, known].map(({ orderBooks }) => orderBooks.find((book) => book.zone === zone));
    t.ok(byId(found.curves, steps) === byId(expected.curves, steps), `the curves of ${zone}`);
    t.ok(byId(found.complexOrders, terms) === byId(expected.complexOrders, terms), `the complex orders of ${zone}`);
  }
});

t.test("ENTSO-E's documents import, or are refused for their reason", needsSamples, async (t) => {
  const one = (pattern) => samples('entsoe', pattern);
  t.match(await sessionOf(one(/^A31/), {}), {
    deliveryDay: '2023-08-16',
    lines: [{ from: 'GB', to: 'BE', forward: { 0: 1012, 5: 1012, 6: 1037, 10: 1096, length: 24 }, backward: 0 }],
  });
  t.match(await sessionOf(one(/^A93/), {}), { lines: [{ to: 'FR', kind: 'dc', forward: 1014 }] });
  t.match(await refusalOf(one(/^A26/), {}), /already allocated capacity/);
  t.match(await refusalOf(one(/^ack/), {}), /holds no data and says "No matching data/);
  t.match(await refusalOf(one(/^NTC2/), { day: '2025-10-26' }), /header and its Period name different days/);

  const { session, notes } = await imported(one(/zip$/), {});
  const [{ zones, constraints }, other] = session.flowBased;
  t.strictSame(
    [session.deliveryDay, zones, constraints.length, other],
    ['2018-12-31', ['AT', 'BE', 'DE', 'FR', 'NL'], 1888, undefined],
  );
  t.match(constraints[0], { period: 1, ram: 888, ptdf: { AT: 0.12228, DE: -0.02456 } });
  t.notMatch(notes.join(), /has no constraint/);
});
