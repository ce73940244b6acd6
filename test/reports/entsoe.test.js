import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { readMarket } from '../../dist/market/read.js';
import { readCapacities } from '../../dist/reports/entsoe/capacities.js';
import { Element } from '../../dist/reports/entsoe/element.js';
import { day, line, pricedAt } from '../support/orders.js';
import { a61, EIC, outcomeOf, refusalOf, render, reportedDay } from '../support/reported-day.js';

const SHARED = fileURLToPath(new URL('../../../shared/entsoe/', import.meta.url));
const SCHEMA = `${SHARED}xsd/iec62325-451-3-publication_v7_3.xsd`;
const lacking = !existsSync(SCHEMA) ? '../shared/entsoe' : spawnSync('xmllint', ['--version']).error && 'xmllint';
const needsSchema = { skip: lacking && process.env.CI !== 'true' && `needs ${lacking}` };

const DAYS = [
  { deliveryDay: '2026-03-29', quarters: 92, start: '2026-03-28T23:00Z', end: '2026-03-29T22:00Z' },
  { deliveryDay: '2026-03-11', quarters: 96, start: '2026-03-10T23:00Z', end: '2026-03-11T23:00Z' },
  { deliveryDay: '2026-10-25', quarters: 100, start: '2026-10-24T22:00Z', end: '2026-10-25T23:00Z' },
];
const TYPES = { prices: 'A44', 'net-positions': 'A25', 'scheduled-exchanges': 'A09' };

function seriesOf(xml) {
  return Element.parse(xml)
    .all('TimeSeries')
    .map((series) => {
      const period = series.one('Period');
      return {
        route: `${series.one('out_Domain.mRID').text} ${series.one('in_Domain.mRID').text}`,
        start: period.one('timeInterval').one('start').text,
        end: period.one('timeInterval').one('end').text,
        values: period.all('Point').map((point) => (point.optional('quantity') ?? point.one('price.amount')).text),
      };
    });
}

for (const { deliveryDay, quarters, start, end } of DAYS) {
  const outcome = await outcomeOf(reportedDay({ deliveryDay, mtuMinutes: 15 }));

  t.test(`documents of ${quarters} quarters validate against ENTSO-E's schema`, needsSchema, async (t) => {
    const lint = (input) =>
      spawnSync('xmllint', ['--nonet', '--noout', '--schema', SCHEMA, '-'], { input, encoding: 'utf8' });
    for (const name of Object.keys(TYPES))
      t.match(lint(render(outcome, name, 'xml')), { status: 0, stderr: 'validates' }, name);
    t.not(lint(render(outcome, 'prices', 'xml').replace('A44', 'Q44')).status, 0, 'a wrong code would not');
  });

  t.test(`documents of ${quarters} quarters carry the result`, async (t) => {
    const heads = (name) => {
      const xml = render(outcome, name, 'xml');
      t.equal(Element.parse(xml).one('type').text, TYPES[name]);
      for (const series of seriesOf(xml))
        t.same([series.start, series.end, series.values.length], [start, end, quarters]);
      return seriesOf(xml).map(({ route, values }) => `${route} ${values[0]}`);
    };
    const { DE, FR } = EIC;
    t.same(heads('prices'), [`${DE} ${DE} 20`, `${FR} ${FR} 60`]);
    t.same(heads('net-positions'), [`${DE} REGION_CODE----- 400`, `REGION_CODE----- ${FR} 380`]);
    t.same(heads('scheduled-exchanges'), [`${DE} ${FR} 400`, `${FR} ${DE} 0`]);
  });

  t.test(`A61 on a day of ${quarters} quarters, at each resolution and curve type`, async (t) => {
    for (const minutes of [15, 30, 60]) {
      const count = (quarters * 15) / minutes;
      const expected = Array.from({ length: quarters }, (_, quarter) =>
        quarter < quarters - minutes / 15 ? 500 : -20.5,
      );
      const every = Array.from({ length: count }, (_, k) => [k + 1, k + 1 < count ? 500 : -20.5]);
      for (const [curveType, points] of Object.entries({ A01: every, A03: [every.at(-1), every[0]] })) {
        const xml = a61([{ from: EIC.FR, to: EIC.DE, start, end, resolution: `PT${minutes}M`, curveType, points }]);
        t.same(readCapacities(xml, outcome.market), [{ line: 'cable', direction: 'backward', capacityMw: expected }]);
      }
    }
  });
}

t.test('a net position that changes sign starts a new series', async (t) => {
  const zones = { A: { eic: 'A<&>' }, B: { eic: 'B' } };
  const session = day(
    { A: pricedAt('a', [-10, 50]), B: pricedAt('b', [30, 30]) },
    { zones, lines: [line('A', 'B', 100)] },
  );
  const outcome = await outcomeOf(session);
  const [exporting, importing] = seriesOf(render(outcome, 'net-positions', 'xml', { zone: ['A'] }));
  t.same(exporting, {
    route: 'A<&> REGION_CODE-----',
    start: '2026-03-10T23:00Z',
    end: '2026-03-11T00:00Z',
    values: ['100'],
  });
  t.match(importing, { route: 'REGION_CODE----- A<&>', start: '2026-03-11T00:00Z', values: ['100', '0'] });
  t.equal(seriesOf(render(outcome, 'prices', 'xml'))[0].values[0], '-10');
});

t.test('a cable that lands in a virtual zone belongs to the zone around it', async (t) => {
  const outcome = await outcomeOf(
    day(
      { A: pricedAt('a', [10]), B: pricedAt('b', [50]), C: [], V: [] },
      {
        zones: { A: { eic: 'EIC-A' }, B: { eic: 'EIC-B' }, V: { virtual: true } },
        lines: [line('A', 'V', 100)],
        flowBased: [{ id: 'R', zones: ['B', 'V'], borders: [['B', 'V']] }],
      },
    ),
  );
  t.match(seriesOf(render(outcome, 'scheduled-exchanges', 'xml', { border: ['AV'] }))[0], {
    route: 'EIC-A EIC-B',
    values: ['100'],
  });
  t.match(readCapacities(a61([{ from: 'EIC-A', to: 'EIC-B', points: [[1, 7]] }]), outcome.market), [
    { line: 'AV', direction: 'forward' },
  ]);
  t.match(
    refusalOf(() => render(outcome, 'prices', 'xml')),
    'zone "C" has no eic',
  );
  t.match(
    refusalOf(() => render(outcome, 'prices', 'xml', { zone: ['V'] })),
    'may not be empty',
  );
});

const hourly = readMarket(reportedDay());
const capacitiesOf = (series, market = hourly) => readCapacities(a61(series), market)[0].capacityMw;

t.test('A61 that is finer than its line, or covers more or less than the day', async (t) => {
  const dip = [
    [1, 500],
    [2, 100],
    [3, 500],
  ];
  t.same(capacitiesOf([{ resolution: 'PT15M', points: dip }]).slice(0, 2), [100, 500], 'the least of the hour holds');
  t.same(capacitiesOf([{ start: '2026-03-10T22:00Z', end: '2026-03-20T23:00Z', points: dip }]).slice(0, 2), [100, 500]);
  t.strictSame(capacitiesOf([{ start: '2026-03-11T00:00Z', end: '2026-03-11T01:00Z', points: [[1, 9]] }]).slice(0, 3), [
    undefined,
    9,
    undefined,
  ]);
});

t.test('P1D counts local days', async (t) => {
  const days = (deliveryDay, start, end) => {
    const points = [10, 20, 30].map((mw, index) => [index + 1, mw]);
    const series = [{ start, end, points, resolution: 'P1D', curveType: 'A01' }];
    return capacitiesOf(series, readMarket(reportedDay({ deliveryDay })));
  };
  const spring = ['2026-03-27T23:00Z', '2026-03-30T22:00Z'];
  t.same(days('2026-03-29', ...spring), Array(23).fill(20));
  t.same(days('2026-03-30', ...spring), Array(24).fill(30));
  t.same(days('2026-10-25', '2026-10-23T22:00Z', '2026-10-26T23:00Z'), Array(25).fill(20));
  t.same(days('2026-03-29', '2026-03-28T00:00Z', '2026-03-30T23:00Z'), [10, ...Array(22).fill(20)], "London's days");
  t.same(days('2026-10-25', '2026-10-23T21:00Z', '2026-10-26T22:00Z'), [...Array(24).fill(20), 30], "Helsinki's");
});

t.test('A09 by direction', async (t) => {
  const outcome = await outcomeOf(reportedDay());
  const { DE, FR } = EIC;
  const routes = (query) =>
    seriesOf(render(outcome, 'scheduled-exchanges', 'xml', query)).map(({ route, values }) => `${route} ${values[0]}`);
  t.same(routes({ out_Domain: [DE], in_Domain: [FR] }), [`${DE} ${FR} 400`]);
  t.same(routes({ in_Domain: [DE] }), [`${FR} ${DE} 0`]);
  t.same(routes({ out_Domain: [DE, FR] }).length, 2);
  t.throws(() => routes({ in_Domain: ['10YXX'] }), /unknown in_Domain "10YXX"/);
  t.throws(() => routes({ in_Domain: [DE], out_Domain: [DE] }), /may not be empty/);
});

t.test('A61 names one of parallel lines', async (t) => {
  const session = reportedDay();
  session.lines.push(line('FR', 'DE', 10));
  const read = (more) => readCapacities(a61([{ more, points: [[1, 9]] }]), readMarket(session));
  t.match(
    refusalOf(() => read('')),
    'name one of "FRDE", "cable"',
  );
  const element = 'connectingLine_RegisteredResource.mRID';
  t.match(read(`<${element}>FRDE</${element}>`), [{ line: 'FRDE', direction: 'backward' }]);
});

t.test('a faulty A61 is refused with its place and cause', async (t) => {
  const points = [[1, 500]];
  const good = a61([{ points }]);
  const coded = (name, code) => a61([{ points, more: `<${name}>${code}</${name}>` }]);
  const headed = (elements) => good.replace('</type>', `</type>${elements}`);
  const covering = (start, end) =>
    `<period.timeInterval><start>${start}</start><end>${end}</end></period.timeInterval>`;
  const faults = [
    [good.slice(0, 300), 'not well-formed XML'],
    ['<a>'.repeat(100_000), 'not well-formed XML'],
    [good.replace('?>', '?><!DOCTYPE a [<!ENTITY mw "5">]>').replace('500', '&mw;'), 'not well-formed XML'],
    ['<Acknowledgement_MarketDocument/>', 'expected a Publication_MarketDocument'],
    [a61([{ points }], 'A44'), /^\/type: type is "A44"; expected A61 or A31 or A93, .* \(line 3\)/],
    [good.replace('</type>', '</type><docStatus><value>A13</value></docStatus>'), 'withdrawn'],
    [a61([]), 'has no TimeSeries'],
    [good.replace('MAW', 'KWT'), 'expected MAW'],
    [
      a61([{ points }, { points, to: '10YXX' }]),
      '/TimeSeries/1/in_Domain.mRID: no zone of the session has the eic "10YXX"',
    ],
    [good.replace('MAW', 'KWT').replaceAll('Measure_', 'Measurement_'), 'is "KWT", kilowatts; expected MAW'],
    [a61([{ points }], 'A26'), 'type is "A26", already allocated capacity'],
    [good.replace('A27', 'A29'), '/TimeSeries/0/businessType: businessType is "A29", already allocated capacity'],
    [coded('contract_MarketAgreement.type', 'A04'), 'is "A04", a yearly contract; expected A01'],
    [coded('auction.category', 'A02'), 'peak hours only'],
    [coded('cancelledTS', 'A01'), 'a cancelled series'],
    [headed('<revisionNumber>two</revisionNumber>'), 'expected a whole number'],
    [headed('<process.processType>A33</process.processType>'), 'year ahead'],
    [headed(covering('2026-03-11T23:00Z', '2026-03-12T23:00Z')), 'header and its Period name different days'],
    [headed(covering('2026-03-10T23:00Z', '2026-03-11T11:00Z')), 'header and its Period name different times'],
    [a61([{ points, resolution: 'P1D', end: '2026-03-11T22:00Z' }]), 'whole days in Europe/Brussels'],
    [a61([{ points, to: EIC.DE }]), 'no line of the session joins'],
    [a61([{ points, curveType: 'A02' }]), 'expected A01 or A03'],
    [a61([{ points, curveType: 'A01' }]), 'position 2 of 24 has no point'],
    [a61([{ points: [[2, 500]] }]), 'position 1 of 24 has no point'],
    [a61([{ points: [[25, 500]] }]), 'has the positions 1 to 24'],
    [a61([{ points: [...points, ...points] }]), 'position 1 occurs twice'],
    [a61([{ points: [[1, '1,012']] }]), '/TimeSeries/0/Period/0/Point/0/quantity: quantity is "1,012"'],
    [a61([{ points: [[1, '']] }]), 'quantity is ""'],
    [a61([{ points, resolution: 'P7D' }]), 'expected PT15M or PT30M or PT60M'],
    [a61([{ points, start: '2026-02-30T23:00Z' }]), 'expected a UTC time'],
    [a61([{ points, start: '2026-03-10T23:30Z' }]), 'whole periods of 60 minutes'],
    [a61([{ points, start: '2026-03-09T23:00Z', end: '2026-03-10T23:00Z' }]), 'outside the delivery day 2026-03-11'],
    [a61([{ points, resolution: 'PT15M', end: '2026-03-10T23:15Z' }]), 'covers only part of the 60-minute period'],
    [a61([{ points }, { points: [[1, 400]] }]), 'both 500 and 400 MW forward at 2026-03-10T23:00:00Z'],
  ];
  for (const [xml, expected] of faults)
    t.match(
      refusalOf(() => readCapacities(xml, hourly)),
      expected,
      expected,
    );
});

t.test("the Transparency Platform's own A61 is read", needsSchema, async (t) => {
  const zones = { BE: { eic: '10YBE----------2' }, GB: { eic: '10YGB----------A' } };
  const market = readMarket(
    day({ BE: [], GB: [] }, { deliveryDay: '2023-08-16', zones, lines: [line('GB', 'BE', 0)] }),
  );
  const xml = readFileSync(`${SHARED}samples/A61_forecasted_transfer_capacities.xml`, 'utf8');
  t.same(readCapacities(xml, market), [{ line: 'GBBE', direction: 'forward', capacityMw: Array(24).fill(1012) }]);
});

t.test('real documents of other types and layouts', needsSchema, async (t) => {
  const sample = (name) => readFileSync(`${SHARED}../formats/entsoe/${name}.xml`, 'utf8');
  const read = (xml, deliveryDay, from, to) => {
    const zones = { A: { eic: from }, B: { eic: to } };
    const market = readMarket(day({ A: [], B: [] }, { deliveryDay, zones, lines: [line('A', 'B', 0)] }));
    const [{ direction, capacityMw }] = readCapacities(xml, market);
    return [direction, capacityMw.length, capacityMw[0], capacityMw[6]];
  };
  const offered = read(sample('A31_GB_BE_explicit'), '2023-08-16', '10YGB----------A', '10YBE----------2');
  t.same(offered, ['forward', 24, 1012, 1037]);
  t.same(read(sample('A93_dc_link'), '2023-08-16', '10YFR-RTE------C', '11Y0-0000-0265-K'), [
    'backward',
    24,
    1014,
    1014,
  ]);
  t.throws(() => read(sample('A26_HR_BA'), '2023-08-25', '10YHR-HEP------M', '10YBA-JPCC-----D'), /already allocated/);
  t.throws(() => read(sample('acknowledgement_no_data'), '2023-01-01', 'A', 'B'), /No matching data found/);

  const exchanged = sample('NTC2_20251026_2D1_CH-IT1-25-hour-case');
  const ends = ['10YCH-SWISSGRIDZ', '10YIT-GRTN-----B'];
  for (const deliveryDay of ['2025-10-26', '2021-09-02']) {
    t.throws(() => read(exchanged, deliveryDay, ...ends), /header and its Period name different days/);
  }
  const mended = exchanged.replace('2021-09-01T22:00Z/2021-09-02T23:00Z', '2025-10-25T22:00Z/2025-10-26T23:00Z');
  t.same(read(mended, '2025-10-26', ...ends), ['forward', 25, 2222, 2721]);
  t.throws(() => read(mended.replace('MAW', 'KWT'), '2025-10-26', ...ends), /kilowatts/);
});
