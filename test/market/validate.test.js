import fc from 'fast-check';
import t from 'tap';
import { readMarket } from '../../dist/market/read.js';
import { validateSession } from '../../dist/market/validate.js';
import { edited, everyField } from '../support/every-field.js';

const problemsOf = (edits) => validateSession(edited(everyField(), edits));
const [book, region] = ['/orderBooks/0', '/flowBased/0'];
const [steps, points, block, complex] = ['curves/0', 'curves/1', 'blocks/0', 'complexOrders/0'].map(
  (at) => `${book}/${at}`,
);
const line = { id: 'AC', from: 'A', to: 'C', forward: 1, backward: 1 };

// Each row: where, the bad value, what the one problem must say, and its pointer if that is another.
const REFUSED = [
  ['/deliveryDay', '2026-02-29', /"2026-02-29" is not a date that exists; expected YYYY-MM-DD/],
  ['/deliveryDay', '11/03/2026', /"11\/03\/2026" is not a date/],
  ['/deliveryDay', undefined, /"deliveryDay" is missing/],
  ['/timeZone', 'Europe/Atlantis', /unknown time zone "Europe\/Atlantis"; expected an IANA name/],
  ['/timeZone', '+01:00', /unknown time zone/],
  ['/currency', 'GBP', /"GBP" is not allowed; expected "EUR"/],
  ['/orderbooks', [], /unknown field "orderbooks"; the fields here are .*orderBooks/],
  ['/options/timeLimitSeconds', 0, /0 is not allowed; expected a finite number above 0/],
  ['/options/gapEur', Infinity, /Infinity is not allowed/],
  ['/zones', [], /a list of 0 is not allowed; expected a list of 1 or more/],
  [
    '/zones/5',
    { id: 'C', mtuMinutes: 60, minPrice: 0, maxPrice: 1 },
    /duplicate zone id "C", first given at \/zones\/4\/id/,
    '/zones/5/id',
  ],
  ['/zones/1/mtuMinutes', 5, /5 is not allowed; expected one of 15, 30, 60 \(zone "A"\)/],
  ['/zones/1/minPrice', 4000, /minPrice 4000 must be below maxPrice 4000/],
  ['/zones/1/maxPrice', 1e300, /1e\+300 is not allowed; expected a finite number from -10000000 to 10000000/],
  ['/zones/1/priceTick', 0, /0 is not allowed/],
  ['/zones/1/netPosition/max', [1, 2], /has 2 entries; expected one number, or 96 entries/],
  ['/zones/0/schedulingAreas/2', { id: 'B1' }, /duplicate scheduling area id "B1"/, '/zones/0/schedulingAreas/2/id'],
  ['/zones/0/schedulingAreas/2', { id: 'C' }, /"C", first given at \/zones\/4\/id/, '/zones/0/schedulingAreas/2/id'],
  ['/lines/3', line, /duplicate line id "AC"/, '/lines/3/id'],
  ['/lines/1/to', 'X', /unknown zone "X"; the zones are "B", "A", "a", "V", "C" \(line "AC"\)/],
  ['/lines/1/to', 'A', /both ends are "A"/],
  ['/lines/1/forward', undefined, /missing and there is no defaultForward/],
  ['/lines/1/backward', null, /null and there is no defaultBackward/],
  ['/lines/0/defaultForward', undefined, /null and there is no defaultForward/, '/lines/0/forward/1'],
  ['/lines/0/defaultForward', 'x', /"x" is not allowed; expected a finite number .*, or a list/],
  ['/lines/0/forward', Array(96).fill(1), /has 96 entries; expected one number, or 24 entries/],
  ['/lines/0/forward/3', '100', /"100" is not allowed; expected a finite number .*, or null/],
  ['/lines/0/tariff', [], /has 0 entries/],
  ['/lines/0/loss', 1, /1 is not allowed; expected a finite number of at least 0 and below 1/],
  ['/lines/0/rampUp', -1, /-1 is not allowed/],
  ['/lines/1/forward', -1e15, /not allowed/],
  ['/lineSets/0/lines', { 'x/y': 1 }, /unknown line "x\/y"; the lines are "BA", "AC", "aB"/, '/lineSets/0/lines/x~1y'],
  ['/lineSets/0/lines', {}, /no lines/],
  ['/lineSets/0/lines/AC', 2, /2 is not allowed; expected one of 1, -1/],
  ['/lineSets/0/max', Array(24).fill(1), /expected one number, or 96 entries/],
  ['/lineSets/1/id', 'S', /duplicate line set id "S"/],
  ['/flowBased/1', { id: 'Q', zones: ['C'] }, /"C", first given at \/flowBased\/0\/zones\/1/, '/flowBased/1/zones/0'],
  ['/flowBased/1', { id: 'Q', zones: ['X'] }, /unknown zone "X"/, '/flowBased/1/zones/0'],
  ['/flowBased/1', { id: 'R', zones: ['A'] }, /duplicate region id "R"/, '/flowBased/1/id'],
  [`${region}/borders/0/0`, 'A', /zone "A" is not in the region, whose zones are "V", "C", "a"/],
  [`${region}/borders/0`, ['C', 'C'], /both ends are "C"/],
  [`${region}/borders`, [['V', 'C']], /no borders lead from "V" to "a"/],
  [`${region}/intuitiveBorders/0`, ['C', 'a'], /"C" and "a" have no border/],
  [`${region}/mode`, 'plain', /no effect in plain mode/, `${region}/intuitiveBorders`],
  [`${region}/mode`, 'smart', /expected one of "plain", "intuitive", "bilaterally-intuitive"/],
  [`${region}/zeroBalanced`, false, /set "zeroBalanced": true/, `${region}/preExisting`],
  [`${region}/preExisting/A`, 1, /zone "A" is not in the region/],
  [`${region}/preExisting/V`, [1], /or 48 entries/],
  [`${region}/constraints/0/period`, 49, /period 49 is beyond the day, which has periods 1 to 48 of 30 minutes/],
  [`${region}/constraints/0/id`, 'X', /duplicate constraint id "X".* period 1/, `${region}/constraints/2/id`],
  [`${region}/constraints/0/ptdf/A`, 0.1, /zone "A" is not in the region.*\(constraint "Y"\)/],
  [`${region}/constraints/0/ptdf/V`, null, /null is not allowed/],
  ['/balancingAreas/0/zones/0', 'X', /unknown zone "X"/],
  ['/balancingAreas/0/zones/1', 'C', /duplicate zone "C"/],
  ['/balancingAreas/1/id', 'Z2', /duplicate balancing area id "Z2"/],
  ['/referenceRegions/0/zones/0', 'X', /unknown zone "X".*\(reference region "System"\)/],
  ['/areaBorders/0/from', 'B', /unknown scheduling area "B"; the scheduling areas are "B2", "B1", "A"/],
  ['/areaBorders/0/to', 'B2', /both ends are "B2"/],
  ['/areaBorders/2', { from: 'B1', to: 'B2', thermalCapacity: 1 }, /duplicate border .* \/areaBorders\/0/],
  ['/areaBorders/2', { from: 'B1', to: 'C', thermalCapacity: 1 }, /nothing joins zones "B" and "C"/],
  ['/decoupled/zones/0', 'A', /zone "A" is not decouplable/],
  ['/decoupled/zones/0', 'X', /unknown zone "X"/],
  ['/decoupled/lines/0', 'X', /unknown line "X"/],
  [`${book}/zone`, 'X', /unknown zone "X"/],
  [`${book}/zone`, 'V', /zone "V" is virtual/],
  [`${book}/nemo`, 'N1', /duplicate book of NEMO "N1" in zone "A", first given at \/orderBooks\/0/, '/orderBooks/2'],
  [`${book}/schedulingArea`, 'B1', /unknown scheduling area "B1"; zone "A" has "A"/],
  [`${complex}/id`, 's', /duplicate order id "s", first given at \/orderBooks\/0\/curves\/0\/id/],
  [`${steps}/id`, '', /"" is not allowed; expected a string of 1 to 128 characters/],
  [`${steps}/side`, 'BUY', /"BUY" is not allowed; expected one of "buy", "sell"/],
  [`${steps}/period`, 97, /period 97 is beyond the day, which has periods 1 to 96/],
  [`${steps}/period`, 0, /0 is not allowed; expected a whole number of at least 1/],
  [`${steps}/period`, 1.5, /1.5 is not allowed/],
  [`${steps}/steps/0/0`, null, /null is not allowed; expected a finite number .*\(curve "s"\)/],
  [`${steps}/steps/0/0`, Number.NaN, /NaN is not allowed/],
  [`${steps}/steps/0/0`, 4000.01, /price 4000.01 is out of range; zone "A" allows -500 to 4000 EUR\/MWh \(curve "s"\)/],
  [`${steps}/steps/0/1`, -1, /quantity -1 is negative/],
  [`${steps}/steps/0/1`, 1e30, /1e\+30 is not allowed/],
  [`${steps}/steps/0`, [1, 2, 3], /a list of 3 is not allowed; expected a list of 2 entries/],
  [`${steps}/steps`, 'many', /"many" is not allowed; expected a list/],
  [`${steps}/steps`, undefined, /neither steps nor points/, steps],
  [`${steps}/points`, [], /both steps and points/, steps],
  [`${points}/period`, 25, /periods 1 to 24 of 60 minutes/],
  [`${points}/points/4/0`, 29, /price falls from 30 to 29; a sell curve's prices must rise/],
  [`${points}/points/4/1`, 49, /quantity falls from 50 to 49/],
  [`${points}/points/0/1`, 5, /first quantity is 5; .* must start from 0/],
  [`${points}/points/0/0`, -501, /price -501 is out of range/],
  [
    `${book}/curves/3`,
    {
      id: 'x',
      side: 'buy',
      period: 1,
      points: [
        [1, 0],
        [2, 1],
      ],
    },
    /rises from 1 to 2/,
    `${book}/curves/3/points/1/0`,
  ],
  [
    '/orderBooks/1/curves',
    [{ id: 'x', side: 'buy', period: 1, mtuMinutes: 15, steps: [] }],
    /finer than the zone's; zone "B" allows 60/,
    '/orderBooks/1/curves/0/mtuMinutes',
  ],
  [`${block}/price`, -501, /price -501 is out of range.*\(block "k3"\)/],
  [`${block}/firstPeriod`, 97, /period 97 is beyond the day/],
  [`${block}/quantities`, [1, 1, 1], /period 97 is beyond the day/],
  [`${block}/quantities`, [0, 0], /every quantity is 0/],
  [`${block}/quantities/0`, -2, /-2 is not allowed/],
  [`${block}/minRatio`, 1.1, /expected a finite number from 0 to 1/],
  [`${block}/parents/0`, 's', /unknown parent "s"; a parent is a block of the same book/],
  [`${block}/parents/0`, 'k3', /cycle of parents runs through "k3";/],
  [`${book}/blocks/1/parents`, ['k3'], /cycle of parents runs through "k3", "k1";/, `${book}/blocks/1/parents/0`],
  [`${book}/flexibleOrders/0/price`, 5000, /price 5000 is out of range/],
  [`${book}/flexibleOrders/0/quantity`, 0, /0 is not allowed/],
  [`${book}/flexibleOrders/1/periods/0`, 97, /beyond the day/],
  [`${complex}/periods/0/period`, 97, /beyond the day/],
  [`${complex}/periods/1/period`, 3, /duplicate period/],
  [`${complex}/periods/0/steps/0/0`, 5000, /price 5000 is out of range/],
  [
    `${complex}/periods/0/minQuantity`,
    0.801,
    /minQuantity 0.801 is too high; expected 0 to the steps' total of 0.8 MW/,
  ],
  [`${complex}/scheduledStopPeriods`, 13, /13 periods is over 3 hours; at most 12 periods of 15 minutes/],
];

t.test('each fault is one problem, with its place, its value and what is allowed', async (t) => {
  for (const [at, value, detail, pointer = at] of REFUSED) {
    const problems = problemsOf({ [at]: value });
    t.strictSame(
      problems.map((problem) => problem.pointer),
      [pointer],
      `${at} = ${JSON.stringify(value)}`,
    );
    t.match(problems[0]?.detail, detail);
  }
});

const ALLOWED = {
  'every field': {},
  'empty curves': { [`${steps}/steps`]: [], [`${points}/points`]: [] },
  'a curve of one point': { [`${points}/points`]: [[5, 0]] },
  'prices at the limits': {
    [`${steps}/steps`]: [
      [-500, 1],
      [4000, 1],
    ],
  },
  'one order id in two books': { '/orderBooks/2/curves': [{ id: 's', side: 'buy', period: 1, steps: [] }] },
  'a region without constraints': { [`${region}/constraints`]: undefined },
  'a border given twice': { [`${region}/borders/2`]: ['C', 'V'] },
  'a plain region without borders': { [region]: { id: 'R', zones: ['C', 'V'] } },
  'an empty book in a virtual zone': { '/orderBooks/2/zone': 'V' },
  'limits that contradict each other, which the clearing diagnoses': { '/lines/1/forward': 5, '/lineSets/0/min': 99 },
  'a capacity without a practical limit': { '/lines/1/forward': Number.MAX_VALUE },
  'an area border on a flow-based border': { '/areaBorders/2': { from: 'C', to: 'V', thermalCapacity: 1 } },
  'two paths to one ancestor': { [`${book}/blocks/2/parents`]: ['k1'] },
};

t.test('what the contract allows is not refused', async (t) => {
  for (const [name, edits] of Object.entries(ALLOWED)) t.strictSame(problemsOf(edits), [], name);
  t.strictSame(validateSession({ ...everyField(), options: undefined }), [], 'undefined stands for a field left out');
});

t.test('periods and series follow the length of the day', async (t) => {
  const session = (deliveryDay, period, timeZone) => ({
    deliveryDay,
    timeZone,
    zones: [{ id: 'A', mtuMinutes: 15, minPrice: 0, maxPrice: 1 }],
    orderBooks: [{ nemo: 'N', zone: 'A', curves: [{ id: 'x', side: 'buy', period, steps: [] }] }],
  });
  t.strictSame(validateSession(session('2026-10-25', 100)), []);
  t.match(validateSession(session('2026-03-29', 93)), [{ detail: /periods 1 to 92/ }]);
  t.match(validateSession(session('2026-04-05', 1, 'Australia/Lord_Howe')), [{ detail: /has 24.5 hours/ }]);
});

t.test('problems of shape and of meaning are listed together, even within one order', async (t) => {
  const edits = {
    '/currency': 'USD',
    '/lines/1/from': 'X',
    [`${steps}/colour`]: 'red',
    [`${steps}/period`]: 200,
    [`${steps}/steps/0/0`]: null,
    [`${steps}/steps/1/0`]: 9000,
  };
  t.strictSame(
    problemsOf(edits)
      .map(({ pointer }) => pointer)
      .sort(),
    Object.keys(edits).sort(),
  );
});

t.test('a long list is cut short, and says so', async (t) => {
  for (const price of [null, 9000]) {
    const problems = problemsOf({ [`${steps}/steps`]: Array.from({ length: 5000 }, () => [price, 1]) });
    t.equal(problems.length, 201);
    t.match(problems.at(-1).detail, /stopped after 200 problems/);
  }
});

t.test('anything but an object is one problem', async (t) => {
  for (const value of [null, undefined, 3, 'text', []]) {
    t.match(validateSession(value), { length: 1, 0: { pointer: '', detail: /expected an object/ } });
  }
});

t.test('any damage gives problems or a market without holes, never a crash', async (t) => {
  const pointers = (value, at) =>
    typeof value === 'object' && value !== null
      ? Object.entries(value).flatMap(([key, item]) => [`${at}/${key}`, ...pointers(item, `${at}/${key}`)])
      : [];
  const junk = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(undefined, 'A', 'V', 'k1', 0, 15, 60, [], {}, [null]),
  );
  const damage = fc.array(fc.tuple(fc.constantFrom(...pointers(everyField(), '')), junk), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.property(damage, (edits) => {
    const deepestFirst = edits.toSorted(([a], [b]) => b.length - a.length);
    const session = JSON.parse(JSON.stringify(edited(everyField(), Object.fromEntries(deepestFirst))));
    if (validateSession(session).length > 0) return true;
    let holes = 0;
    JSON.stringify(readMarket(session), function (_, value) {
      if (value === null || Number.isNaN(value) || (value === undefined && Array.isArray(this))) holes++;
      return value;
    });
    return holes === 0;
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 2000 }));
});
