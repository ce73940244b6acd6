import t from 'tap';
import { clear } from '../../dist/index.js';
import { toCsv } from '../../dist/reports/csv.js';
import { toWorkbook } from '../../dist/reports/workbook.js';
import { europeSession } from '../../dist-bench/europe/session.js';
import { asTables } from '../../dist-bench/europe/tables.js';
import { DAY, imported, refusalOf, sessionOf } from '../support/files.js';

const HEADER = 'zone,side,period,price,quantity';
const LIMITS = { minPrice: -500, maxPrice: 4000 };

t.test('rows become steps, blocks and flexible orders', async (t) => {
  const { session, notes } = await imported({
    'orders.csv': `zone,nemo,id,participant,type,side,period,price,quantity,minRatio,parent,loop,exclusiveGroup,remark
A,X,,,,sell,1,10,100
A,X,,,,sell,1,20,50
A,X,plant,P,step,sell,1,30,5
A,X,plant,P,step,sell,2,30,6
A,X,once,,,buy,3,40,7
A,X,base,,block,sell,4,50,8,50%,,,g
A,X,base,,block,sell,2,50,9
A,X,child,,block,sell,2,5,1,,base
A,Y,flex,,flexible,buy,,60,10
A,Y,late,,flexible,buy,24,60,10
A,Y,late,,flexible,buy,23,60,10`,
  });
  t.strictSame(session.zones, [{ id: 'A', mtuMinutes: 60, ...LIMITS }]);
  t.strictSame(session.orderBooks, [
    {
      nemo: 'X',
      zone: 'A',
      curves: [
        { id: 'once', side: 'buy', period: 3, steps: [[40, 7]] },
        {
          id: 'sell-1',
          side: 'sell',
          period: 1,
          steps: [
            [10, 100],
            [20, 50],
          ],
        },
        { id: 'plant-1', side: 'sell', participant: 'P', period: 1, steps: [[30, 5]] },
        { id: 'plant-2', side: 'sell', participant: 'P', period: 2, steps: [[30, 6]] },
      ],
      blocks: [
        {
          id: 'base',
          side: 'sell',
          price: 50,
          minRatio: 0.5,
          exclusiveGroup: 'g',
          firstPeriod: 2,
          quantities: [9, 0, 8],
        },
        { id: 'child', side: 'sell', price: 5, firstPeriod: 2, quantities: [1], parents: ['base'] },
      ],
    },
    {
      nemo: 'Y',
      zone: 'A',
      flexibleOrders: [
        { id: 'flex', side: 'buy', price: 60, quantity: 10 },
        { id: 'late', side: 'buy', price: 60, quantity: 10, periods: [23, 24] },
      ],
    },
  ]);
  t.equal(
    notes[0],
    'orders.csv: a table of orders; 5 steps, 2 blocks and 2 flexible orders; ignored the column "remark"',
  );
});

t.test('a row may name a national price, its merit order, or its time', async (t) => {
  const zones = [{ id: 'A', mtuMinutes: 60, ...LIMITS }];
  const files = (rows) => ({
    'session.json': JSON.stringify({ deliveryDay: DAY, zones, nationalPrices: [{ id: 'PUN', zones: ['A'] }] }),
    'orders.csv': [`${HEADER},id,type,nationalPrice,meritOrder,modifiedAt`, ...rows].join('\n'),
  });
  const session = await sessionOf(
    files([
      'A,buy,1,50,80,,,PUN,2',
      'A,buy,1,50,80,,,PUN,2',
      'A,buy,1,50,80,first,,PUN,1',
      'A,sell,1,20,100',
      'A,sell,2,20,1,k,block,,,2026-03-10T09:00:00Z',
    ]),
  );
  t.equal(session.orderBooks[0].blocks[0].modifiedAt, '2026-03-10T09:00:00Z');
  const { curves } = (await clear(session)).result.orderBooks[0];
  t.same(
    curves.map(({ matched }) => matched),
    [10, 10, 80, 100],
  );
  for (const [row, fault] of [
    ['A,buy,1,50,80,,,PAN', /row 2.*nationalPrice.*"PAN" is no national price of zone "A"; it has "PUN"/],
    ['A,sell,1,50,80,,,PUN', /nationalPrice.*only a buyer/],
    ['A,buy,1,50,80,k,block,PUN', /nationalPrice.*only a step has this/],
    ['A,buy,1,50,80,k,block,,,noon', /modifiedAt.*"noon" is not a time/],
  ])
    t.match(await refusalOf(files([row])), fault);
});

t.test('published curves come in any order, and start with a step', async (t) => {
  const session = await sessionOf({
    'curves.csv':
      'zone,side,period,price,cumulative_quantity\nA,sell,1,50,300\nA,buy,1,0,250\nA,sell,1,10,100\nA,buy,1,100,150',
  });
  t.strictSame(
    session.orderBooks[0].curves.map(({ points }) => points),
    [
      [
        [10, 0],
        [10, 100],
        [50, 300],
      ],
      [
        [100, 0],
        [100, 150],
        [0, 250],
      ],
    ],
  );
  // Supply is 50 + 5p, and demand 250 − p.
  t.equal((await clear(session)).result.zones[0].priceRounded[0], 33.33);
});

t.test('lines and zones, in whichever order the files come', async (t) => {
  const files = {
    'a.csv':
      'From,To,Capacity,Period,Loss,Tariff\nsouth,North,80,,0.02,1.5\nNorth,South,100\nNorth,South,30,2\nNorth,East,5',
    'b.csv': 'zone,mtu minutes,max price,EIC\nNorth,15,,10YAT-APG------L\nSouth,,3000\nEast',
  };
  const { session, notes } = await imported(files);
  t.strictSame(session.zones, [
    { id: 'North', mtuMinutes: 15, ...LIMITS, eic: '10YAT-APG------L' },
    { id: 'South', mtuMinutes: 60, ...LIMITS, maxPrice: 3000 },
    { id: 'East', mtuMinutes: 60, ...LIMITS },
  ]);
  t.strictSame(session.lines, [
    {
      id: 'South-North',
      from: 'South',
      to: 'North',
      forward: 80,
      backward: [100, 30, ...Array(22).fill(100)],
      tariff: 1.5,
      loss: 0.02,
    },
    { id: 'North-East', from: 'North', to: 'East', forward: 5, backward: 0 },
  ]);
  t.match(notes.join('\n'), /"south" is taken to be zone "South".*from "East" to "North", so it is 0/s);
  t.strictSame(await sessionOf({ 'b.csv': files['b.csv'], 'a.csv': files['a.csv'] }), session);
});

t.test('each direction and period may have its own loss', async (t) => {
  const { lines } = await sessionOf({ f: 'from,to,capacity,period,loss\nA,B,5,,1%\nB,A,5,,2%\nB,A,5,24,0' });
  t.strictSame([lines[0].loss, lines[0].lossBackward], [0.01, [...Array(23).fill(0.02), 0]]);
  t.match(
    await refusalOf({ f: 'from,to,capacity,period,loss\nA,B,5\nA,B,5,1,2%' }),
    /row 3, .* none in periods 2 to 24/,
  );
});

t.test('tables add to a session, and a capacity replaces its own', async (t) => {
  const zones = ['A', 'B'].map((id) => ({ id, mtuMinutes: 60, ...LIMITS }));
  const own = { id: 'sell-1', side: 'sell', period: 1, steps: [[1, 1]] };
  const base = { deliveryDay: DAY, zones, lines: [{ id: 'l', from: 'A', to: 'B', forward: 9, backward: 8 }] };
  const session = await sessionOf(
    {
      'network.json': base,
      'book.json': { nemo: 'NEMO', zone: 'A', curves: [own] },
      'outage.csv': 'from,to,period,capacity\nB,A,24,0',
      'more.csv': `${HEADER}\nA,sell,1,2,2`,
      'twin.csv': `${HEADER}\nA,sell,1,2,2`,
    },
    {},
  );
  t.strictSame(session.lines, [{ ...base.lines[0], backward: [...Array(23).fill(8), 0] }]);
  t.strictSame(session.orderBooks[0].curves, [own, { ...own, id: 'sell-1 #2', steps: [[2, 2]] }]);
  t.match(
    await refusalOf({ 'network.json': base }, { day: '2026-03-12' }),
    /network.json: it is for 2026-03-11, but --day/,
  );
});

t.test('options stand in for columns', async (t) => {
  const files = { 'o.csv': 'Seite,Viertel,Price,Preis,Quantity [MW]\nbuy,96,x,7,3' };
  const columns = { side: 'seite', Period: 'Viertel', price: 'Preis' };
  const session = await sessionOf(files, { day: DAY, zone: 'DE', mtuMinutes: 15, columns });
  t.match(session, {
    zones: [{ id: 'DE', mtuMinutes: 15 }],
    orderBooks: [{ curves: [{ period: 96, steps: [[7, 3]] }] }],
  });
  t.match(
    await refusalOf(files, { day: DAY, zone: 'DE', columns: { ...columns, loop: 'Schleife' } }),
    /header "Schleife"/,
  );
  t.match(await refusalOf(files, { day: DAY, columns: { cost: 'Preis' } }), /no table has a column "cost"/);
});

t.test('a mistake is refused with its file, row and column', async (t) => {
  const blocks = `${HEADER},type,id,parent\nA,sell,1,5,1,block,b`;
  for (const [text, expected] of [
    [
      `Title\n\n${HEADER}\n\nA,sell,1,ten,1\nA,bid,1,1,1`,
      /row 5, column "price": "ten" is not a number\n.*row 6, column "side"/,
    ],
    [
      `${HEADER}\nA,sell,25,1,1`,
      /row 2, column "period": period 25 does not exist; 2026-03-11 has the periods 1 to 24/,
    ],
    [`${HEADER}\nA,sell,0,1,1`, /period 0 does not exist/],
    [`${HEADER}\nA,sell,1,4001,1`, /column "price": price 4001 is out of range/],
    [`${HEADER}\nA,sell,1,1,-1`, /column "quantity": -1 is out of range/],
    [`${HEADER}\nA,sell,1,,1`, /column "price": the cell is empty/],
    [`${HEADER}\nA,sell,1,10,5,100`, /row 2: the row has 6 cells, and the header 5/],
    [`${HEADER},note\nA,sell,1,10,100,\nA,sell,1,10,5,100,`, /row 3: the row has 7 cells/],
    [`${HEADER}\nA,sell,1,1,1\n"A,sell,1,1,1\n`, /row 3: a quote is opened and never closed/],
    [`${HEADER},minRatio\nA,sell,1,1,1,0.5`, /column "minRatio": only a block has this/],
    [`${HEADER},mtuMinutes\nA,sell,1,1,1,15`, /finer than the 60 of zone "A"; give --mtu 15/],
    [`${HEADER},Price\nA,sell,1,1,1,2`, /columns 4 and 6 are both "price"/],
    [`${HEADER},cumulativeQuantity\nA,sell,1,1,1,2`, /of orders and of curves/],
    ['zone,side,period,price,quantity (kW)\nA,sell,1,1,1', /no column "quantity"; .*--column quantity=HEADER/],
    [`${blocks}\nA,sell,2,6,1,block,b`, /row 3, column "price": block "b", which starts in row 2, has 5 here/],
    [`${blocks}\nA,sell,1,5,1,block,b`, /row 3, column "period": .* has this period already/],
    [`${blocks},nobody`, /^f.csv, row 2: .*"nobody"/],
    [
      'zone,side,period,price,cumulativeQuantity\nA,buy,1,9,5\nA,buy,1,8,4',
      /row 3, .*less than the 5 MW at 9 in row 2/,
    ],
    ['from,to,capacity,period\nA,B,5,1', /from "A" to "B" has no capacity in periods 2 to 24/],
    ['from,to,capacity\nA,B,5\nA,B,5', /row 3, .*give parallel lines an id each/],
    ['from,to,capacity,tariff\nA,B,5,1\nB,A,5,2', /row 3, column "tariff": .* it can have only one/],
    ['Zone;Seite;Stunde;Preis;Menge\nA;Kauf;1;1;1', /no row near the top is the header of a table/],
  ]) {
    t.match(await refusalOf({ 'f.csv': text }), expected);
  }
  const orders = `${HEADER}\nB,sell,1,1,1`;
  t.match(await refusalOf({ 'z.csv': 'zone\nA', 'o.csv': orders }), /o.csv, row 2, column "zone": unknown zone "B"/);
  const twice = { 'a.csv': `${HEADER},id\nA,buy,1,1,1,b`, 'b.csv': blocks };
  t.match(await refusalOf(twice), /b.csv, row 2: another table has an order "b"/);
  t.match(await refusalOf({ 'o.csv': orders }, {}), /no delivery day is given; add --day/);
  t.match(
    await refusalOf({ 'o.csv': `${HEADER}\n${'A,x,1,1,1\n'.repeat(300)}` }),
    /row 201,.*\nchecking stopped after 200/,
  );
});

t.test("Europe's curves and blocks are the same market as CSV, as a workbook and as JSON", async (t) => {
  const { network, whole, sheets } = asTables(europeSession({ mtu: 60, segments: 3, blocks: 150, complex: 0 }));
  // The curves table has no ids.
  const terms = ({ orderBooks }) =>
    orderBooks
      .flatMap(({ zone, nemo, curves, blocks = [], flexibleOrders = [] }) =>
        [...curves.map((curve) => ({ ...curve, id: '' })), ...blocks, ...flexibleOrders].map(
          (order) => `${zone}/${nemo} ${JSON.stringify(order, Object.keys(order).sort())}`,
        ),
      )
      .sort();
  const expected = terms(whole);
  const csv = Object.fromEntries(sheets.map(({ name, columns, rows }) => [name, toCsv(columns, rows)]));
  for (const files of [csv, { book: await toWorkbook(sheets) }]) {
    const found = terms(await sessionOf({ ...files, network }, {}));
    t.equal(found.length, expected.length);
    const first = found.findIndex((order, k) => order !== expected[k]);
    t.equal(found[first], expected[first]);
  }
});
