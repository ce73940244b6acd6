// The formats of OMIE, ENTSO-E and JAO, in files of our own making.
import t from 'tap';
import { clear } from '../../dist/index.js';
import { BIDDING_ZONES } from '../../dist/market/bidding-zones.js';
import { DAY, imported, refusalOf, sessionOf } from '../support/files.js';
import { a61, EIC } from '../support/reported-day.js';

const fixed = (widths, cells) => cells.map((cell, k) => String(cell).padStart(widths[k])).join('');
const cab = (offer, side, fixedTerm = '0.000', border = 1) =>
  fixed(
    [10, 5, 7, 30, 1, 1, 17, 7, 2, 14],
    [offer, 0, `U${offer}`, 'AÑO', side, 'O', fixedTerm, '9.0', border, '20251001101015'],
  );
const det = (offer, period, price, mw, { block = 0, group = 0, least = '0.0', ratio = '0.000' } = {}) =>
  fixed([10, 5, 3, 2, 2, 2, 17, 7, 7, 5], [offer, 0, period, block, 1, group, price, mw, least, ratio]);
const omie = (day, heads, details) => ({
  [`CAB_${day}.1`]: Buffer.from(heads.join('\r\n'), 'latin1'),
  [`DET_${day}.1`]: details.join('\r\n'),
});

t.test("OMIE's steps, blocks and scalable orders, on a day of quarter-hours", async (t) => {
  const blockTerms = { block: 1, group: 2, ratio: '0.500' };
  const files = omie(
    '20251002',
    [cab(1, 'V'), cab(2, 'V', '700.000', 2), cab(3, 'C', '0.000', 5)],
    [
      det(1, 96, '-1.500', '10.0'),
      det(1, 97, '1.000', '10.0'),
      det(1, 2, '30.000', '5.0', blockTerms),
      det(1, 4, '30.000', '6.0', blockTerms),
      det(2, 1, '20.000', '8.0', { least: '3.0' }),
      det(3, 1, '99.000', '1.0'),
    ],
  );
  const session = await sessionOf(files, {});
  t.match(session, {
    deliveryDay: '2025-10-02',
    zones: [
      { id: 'ES', mtuMinutes: 15 },
      { id: 'PT', mtuMinutes: 15 },
    ],
  });
  const [spain, portugal] = session.orderBooks;
  t.strictSame(spain.curves, [
    { id: '1-96', side: 'sell', participant: 'U1', period: 96, steps: [[-1.5, 10]] },
    { id: '3-1', side: 'buy', participant: 'U3', period: 1, steps: [[99, 1]] },
  ]);
  t.match(spain.blocks, [
    { id: '1-B1', price: 30, firstPeriod: 2, quantities: [5, 0, 6], minRatio: 0.5, exclusiveGroup: '1-G2' },
  ]);
  t.strictSame(portugal.complexOrders, [
    {
      id: '2',
      side: 'sell',
      participant: 'U2',
      fixedTerm: 700,
      periods: [{ period: 1, steps: [[20, 8]], minQuantity: 3 }],
    },
  ]);
});

t.test("OMIE's files must belong together, and be whole", async (t) => {
  const step = det(1, 1, '1.000', '1.0');
  const withSteps = (...steps) => refusalOf(omie('20250621', [cab(1, 'V')], steps), {});
  t.match(
    await withSteps(step, det(2, 1, '1.000', '1.0')),
    /line 2, columns 1 to 10 \(offer\): .* no version 0 of offer 2/,
  );
  t.match(await withSteps(step, step.slice(0, 40)), /line 2: the line has \d+ characters; one of the new DET has 60/);
  t.match(await withSteps(step, step), /has this step of period 1 already/);
  t.match(await refusalOf({ DET: step }), /give its CAB file too/);
  t.match(await refusalOf({ a: cab(1, 'V'), b: step }, {}), /add --day/);
  t.match(await refusalOf(omie('20250621', [cab(1, 'V')], [step])), /it is for 2025-06-21, but --day is for/);
});

t.test('the French exchange is fixed, unless a file has French bids', async (t) => {
  const header =
    'Periodo;Fecha;Frontera;Capacidad importación;Ocupación Importación;Capacidad exportación;Ocupación exportación;';
  const rows = [2, 3].flatMap((border) =>
    Array.from(
      { length: 24 },
      (_, k) => `${k + 1};11/03/2026;${border};-1.300,0;${k ? 0 : '-1.200,5'};1.750,0;${k === 1 ? 40 : 0};`,
    ),
  );
  const capacities = [header, ...rows].join('\n');
  const alone = await sessionOf({ capacities }, {});
  t.strictSame(alone.lines, [{ id: 'ES-PT', from: 'ES', to: 'PT', forward: 1750, backward: 1300 }]);
  t.strictSame(
    alone.orderBooks[0].curves.map(({ side, steps }) => [side, ...steps[0]]),
    [
      ['sell', -500, 1200.5],
      ['buy', 4000, 40],
    ],
  );
  const coupled = await sessionOf({ capacities, bids: 'zone,side,period,price,quantity\nFR,buy,1,9,9' }, {});
  t.strictSame(
    [coupled.lines.map(({ id }) => id), coupled.orderBooks.map(({ zone }) => zone)],
    [['ES-PT', 'ES-FR'], ['FR']],
  );
});

t.test('each known EIC has the right check character', async (t) => {
  const alphabet = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-';
  const checkOf = (eic) =>
    alphabet[36 - (([...eic.slice(0, 15)].reduce((sum, c, k) => sum + alphabet.indexOf(c) * (16 - k), 0) - 1) % 37)];
  t.strictSame(
    BIDDING_ZONES.filter(({ eic }) => checkOf(eic) !== eic[15]),
    [],
  );
});

t.test('a capacity document finds its zones by EIC or usual id, and its day', async (t) => {
  const document = (mw, end = '2026-03-11T23:00Z') => a61([{ end, points: [[1, mw]] }]);
  const orders = 'zone,side,period,price,quantity\nDE_LU,buy,1,9,9';
  const session = await sessionOf({ orders, a61: document(700) }, {});
  t.match(session, {
    deliveryDay: DAY,
    zones: [{ id: 'DE_LU', eic: EIC.DE }, { id: 'FR' }],
    lines: [{ forward: 700, backward: 0 }],
  });
  t.match(await refusalOf({ a: document(700), b: document(600) }), /^b: .*600 in period 1, but of 700 by a/);
  t.match(await refusalOf({ a: document(700, '2026-03-13T23:00Z') }, {}), /covers 2026-03-11 to 2026-03-13; choose/);
  t.match(await refusalOf({ a: document(700, '2026-03-11T22:00Z') }), /no capacity in period 24/);
  t.match(await refusalOf({ a: document(700), z: 'zone\nNorth\nFR' }), /none of the zones .* has the eic/);
});

t.test('named cables are parallel lines, or the one line that a session has', async (t) => {
  const named = (name) => `<connectingLine_RegisteredResource.mRID>${name}</connectingLine_RegisteredResource.mRID>`;
  const document = (...names) => a61(names.map((name) => ({ more: named(name), points: [[1, 500]] })));
  const linesOf = async (files) => (await sessionOf(files)).lines.map(({ id, forward }) => `${id} ${forward}`);
  const part = (...ids) => ({ lines: ids.map((id) => ({ id, from: 'DE', to: 'FR', forward: 1, backward: 1 })) });
  t.strictSame(await linesOf({ a: document('one', 'two') }), ['one 500', 'two 500']);
  t.strictSame(await linesOf({ a: document('one'), part: part('mine') }), ['mine 500']);
  t.match(await refusalOf({ a: document('one'), part: part('x', 'y') }), /several lines join "DE" and "FR"/);
});

const hour = (k) => new Date(Date.parse('2026-03-10T23:00Z') + k * 3_600_000).toISOString().replace('.000', '');
const row = (id, cneName, ram, [BE, DE, ALBE, ALDE, CH = null], more) => ({
  id,
  dateTimeUtc: hour(0),
  cneName,
  contName: null,
  direction: 'DIRECT',
  presolved: true,
  ram,
  ...{ ptdf_ALBE: ALBE, ptdf_ALDE: ALDE, ptdf_BE: BE, ptdf_CH: CH, ptdf_DE: DE },
  ...more,
});
const DOMAIN = [
  row(1, 'Line  ', 100, [0.5, null, null, null, 0.1]),
  row(2, 'Line', 900, [0.25, 0, 0, 0]),
  row(3, 'Redundant', 1, [1, 0, 0, 0], { presolved: false }),
  row(4, 'Equality Constraint Core hubs', 0, [1, 1, 0, 0]),
  row(5, 'Equality Constraint ALEGrO', 0, [0, 0, 1, 1]),
  row(6, 'Line', 5, [0, 1, 0, 0], { dateTimeUtc: hour(1), contName: 'Outage' }),
];

t.test("JAO's domain, as an answer, as pages and as a download", async (t) => {
  const orders = 'zone,side,period,price,quantity\nBE,sell,1,10,5000\nDE,buy,1,90,5000';
  const { session, notes } = await imported({ orders, jao: { data: DOMAIN, totalRowsWithFilter: 6 } }, {});
  t.strictSame(session.flowBased, [
    {
      id: 'Core',
      zones: ['ALBE', 'ALDE', 'BE', 'DE'],
      constraints: [
        { id: 'Line / DIRECT', period: 1, ram: 100, ptdf: { BE: 0.5 } },
        { id: 'Line / DIRECT #2', period: 1, ram: 900, ptdf: { BE: 0.25 } },
        { id: 'Line / Outage / DIRECT', period: 2, ram: 5, ptdf: { DE: 1 } },
      ],
    },
  ]);
  t.match(session.lines, [{ from: 'ALBE', to: 'ALDE', forward: 1000, backward: 1000 }]);
  t.match(notes.join('\n'), /ignored the hubs "CH".*no constraint in periods 3 to 24/s);
  t.equal((await clear(session)).result.zones.find(({ id }) => id === 'BE').netPosition[0], 200);

  const pages = [DOMAIN.slice(0, 4), DOMAIN.slice(4)].map((data) => ({ data, totalRowsWithFilter: 6 }));
  t.strictSame(await sessionOf({ orders, ...pages }, {}), session);
  t.match(await refusalOf({ page: pages[0] }), /page is partial: totalRowsWithFilter is 6, but the files hold 4 rows/);

  const titles = Object.keys(DOMAIN[0]).map((key) => key[0].toUpperCase() + key.slice(1));
  const download = [titles, ...DOMAIN.map(Object.values)].map((cells) => cells.join(';')).join('\n');
  for (const time of ['$&', '$2/$1/2026 $3', '$1/$2/2026 $3']) {
    t.strictSame(
      await sessionOf({ orders, csv: download.replace(/2026-(..)-(..)T(.{8})Z/g, time) }, {}),
      session,
      time,
    );
  }
  t.match(await refusalOf({ csv: 'DateTimeUtc;Ram;Ptdf_BE\n03/04/2026 10:00;1;1' }, {}), /ambiguous whether/);
});

t.test('an hourly domain holds in each quarter, and a Nordic one has its own mark', async (t) => {
  const data = [true, false].map((nonRedundant) => ({
    dateTimeUtc: hour(1),
    cnecName: 'c',
    nonRedundant,
    ram: 7,
    ptdf_NO2: 1,
    ptdf_NO2_ND: 0,
  }));
  const session = await sessionOf({ jao: { data } }, { mtuMinutes: 15 });
  t.match(session, { zones: [{ id: 'NO2', virtual: undefined }, { virtual: true }], flowBased: [{ id: 'Nordic' }] });
  t.strictSame(
    session.flowBased[0].constraints.map(({ period }) => period),
    [5, 6, 7, 8],
  );
});

t.test("JAO's allocation constraints cap exports and imports, also at 0", async (t) => {
  const data = Array.from({ length: 24 }, (_, k) => ({
    dateTimeUtc: hour(k),
    limitUp_PL: 0,
    limitDown_PL: k ? 300 : 0,
    limitUp_BE: null,
  }));
  const { zones } = await sessionOf({ caps: { data } }, {});
  t.strictSame(
    zones.map(({ id, netPosition }) => [id, netPosition]),
    [['PL', { max: 0, min: [0, ...Array(23).fill(-300)] }]],
  );
});

t.test("JAO's long-term allocations widen the domain", async (t) => {
  const constraint = (ptdf_A, ptdf_B) => ({
    dateTimeUtc: hour(0),
    cneName: 'c',
    presolved: true,
    ram: 150,
    ptdf_A,
    ptdf_B,
    ptdf_C: 0,
  });
  const lta = { data: [{ dateTimeUtc: hour(0), border_A_C: 400, border_C_A: 0, border_A_X: 5 }] };
  const { session, notes } = await imported({
    orders: 'zone,side,period,price,quantity\nA,sell,1,10,300\nB,sell,1,30,1000\nC,sell,1,100,1000\nC,buy,1,200,600',
    domain: { data: [constraint(0.75, 0.25), constraint(0.25, 0.75)] },
    lta,
  });
  t.strictSame(session.flowBased[0].longTerm, [
    { from: 'A', to: 'C', forward: [400, ...Array(23).fill(0)], backward: 0 },
  ]);
  t.match(notes.join('\n'), /ignored "A_X", outside the regions/);
  t.strictSame(
    (await clear(session)).result.zones.map(({ priceRounded }) => priceRounded[0]),
    [58, 30, 100],
  );
  t.match(await refusalOf({ lta }), /give the domain too/);
});

t.test('one hourly zone does not make a domain of quarter-hours hourly', async (t) => {
  const data = [0, 0.25].map((k) => ({ dateTimeUtc: hour(k), ram: 7, ptdf_A: 1, ptdf_B: 0 }));
  const { flowBased } = await sessionOf({ jao: { data }, zones: 'zone,mtuMinutes\nA,15\nB,60' });
  t.match(flowBased, [{ mtuMinutes: 15, constraints: [{ period: 1 }, { period: 2 }] }]);
});
