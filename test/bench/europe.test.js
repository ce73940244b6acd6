import { createHash } from 'node:crypto';
import t from 'tap';
import { readMarket } from '../../dist/market/read.js';
import { europeSession } from '../../dist-bench/europe/session.js';
import { fromRoot, run } from '../support/cli.js';

t.test('a seed always gives the same session, so that measurements stay comparable', async (t) => {
  const flags = '--mtu 30 --seed 2 --blocks 300 --complex 7 --segments 5'.split(' ');
  const { stdout } = await run(process.execPath, [fromRoot('dist-bench/europe.js'), ...flags]);
  t.equal(
    createHash('sha256').update(stdout).digest('hex'),
    'fa08c655e7d48eac02b89c26683509d87250711dc04a01823d2584333347bf28',
  );
});

t.test('the stressed day is valid, and holds each of the hard rules', async (t) => {
  const { zones, lines, regions, books } = readMarket(
    europeSession({ mtu: 60, segments: 3, blocks: 20, stressed: true }),
  );
  const zonesWith = (id) =>
    books.filter(({ curves }) => curves.some((curve) => curve.id === id)).map(({ zone }) => zones[zone].id);
  t.equal(zones.length, 60);
  t.strictSame(zonesWith('peak-19'), ['BE', 'LT', 'LV']);
  t.strictSame(zonesWith('solar-13'), ['DE', 'DK1', 'ES', 'NL', 'PT']);
  t.equal(lines.filter(({ tariff }) => tariff[0] > 0).length, 5);
  t.equal(lines.filter(({ envelope }) => envelope.minStableMw[0] > 0).length, 5);
  t.equal(books.flatMap(({ complexOrders }) => complexOrders).filter((order) => order.variableTerm).length, 40);
  t.strictSame(
    regions.map(({ mode }) => mode),
    ['plain', 'intuitive'],
  );
});
