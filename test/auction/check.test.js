import t from 'tap';
import { check, clear } from '../../dist/index.js';
import { dayahead } from '../support/cli.js';
import { buy, day, line, pricedAt, region, sell, startingWith } from '../support/orders.js';
import { range } from '../support/random.js';
import { startService } from '../support/service.js';
import { network, northBook } from '../support/trading-day.js';

const allDay = (name) => pricedAt(name, new Array(24).fill(50));
const coupled = (more) => day({ A: allDay('a'), B: allDay('b') }, { lines: [line('A', 'B', 100)], ...more });
const named = ({ conflicts }) => conflicts.map(({ kind, id, period }) => `${kind} ${id} ${period}`).sort();
const placed = ({ warnings }) => warnings.map(({ code, id, periods }) => [code, id, periods]);
const overloaded = coupled({ lineSets: [{ id: 'S', lines: { AB: 1 }, min: startingWith([0, 0, 150]) }] });

t.test('a sound session has no findings', async (t) => {
  t.strictSame(await check(coupled()), { ok: true, problems: [], conflicts: [], warnings: [] });
});

t.test('bad input is a finding', async (t) => {
  t.match(await check(coupled({ lines: [line('A', 'C', 1)] })), { ok: false, problems: [{ pointer: '/lines/0/to' }] });
});

t.test('contradictions are named as the clearing names them', async (t) => {
  t.same(named(await check(overloaded)), ['line AB 3', 'line-set S 3']);
  t.same((await check(overloaded)).conflicts, (await clear(overloaded).catch((error) => error)).conflicts);
  const tripped = coupled({ lines: [line('A', 'B', 0, { previousFlow: 700, rampDown: 300 })] });
  t.same(named(await check(tripped)), ['line AB 1', 'line AB 1']);
  const unstable = coupled({ lines: [line('A', 'B', 10, { nomination: 30, minStableFlow: 50 })] });
  t.match(await check(unstable), { ok: false });
});

t.test('a forced exchange needs orders only once no more can come', async (t) => {
  const lines = [line('A', 'B', 100, { backward: startingWith([-60]) })];
  const thin = day({ A: [sell('s', [[10, 100]])], B: [buy('b', [[50, 20]])] }, { lines });
  t.same(named(await check(thin)), ['line AB 1', 'zone B 1']);
  t.same(named(await check(thin, { ordersToCome: true })), []);
  t.same(named(await check({ ...thin, orderBooks: [] })), []);
  t.same(named(await check(coupled({ lines }))), []);
});

t.test('the warnings that need no result', async (t) => {
  t.same(placed(await check(coupled({ deliveryDay: '2026-10-25' }))), [
    ['no-orders', 'A', [25]],
    ['no-orders', 'B', [25]],
  ]);
  const leaning = day({ A: allDay('a'), B: [] }, { lines: [line('A', 'B', startingWith([0], 100))] });
  t.same(placed(await check(leaning)), [['no-orders', 'B', [1]]], "a neighbour's orders count while the line is open");
  const zones = { B: { mtuMinutes: 15 }, V: { virtual: true } };
  t.same(
    placed(await check(day({ A: allDay('a'), B: [], V: [] }, { zones, flowBased: [region(['A', 'B', 'V'], [])] }))),
    [
      ['region-mtu', 'R', range(24, 1)],
      ['unconnected', 'V', range(24, 1)],
    ],
  );
});

t.test('the command tells the three outcomes apart', async (t) => {
  const sessions = [coupled({ deliveryDay: '2026-10-25' }), overloaded, coupled({ deliveryDay: 'soon' })];
  const answers = sessions.map((session) => dayahead(['check', '-'], { input: JSON.stringify(session) }));
  t.match(await Promise.all(answers), [
    { status: 0, stdout: /no-orders: A, period 25: .* 1750 EUR\/MWh. The day has 25 hours/ },
    { status: 1, stdout: /line-set S, period 3: at least 150 MW/ },
    { status: 2, stderr: /\/deliveryDay/ },
  ]);
});

t.test('a TSO learns of a contradiction, and mends it while the gate is open', async (t) => {
  const { api, as } = await startService(t, { keys: true });
  const [grid, at] = [await as('tso', 'GRID'), `/v1/sessions/${await api.open(network())}`];
  await api.put(`${at}/order-books/ALPHA/NORTH`, northBook());
  await grid.patch(`${at}/network`, { lines: [{ id: 'N-S', previousFlow: 700, rampDown: 300 }] });
  const { json } = await grid.get(`${at}/check`);
  t.same(named(json), ['line N-S 1', 'line N-S 1']);
  t.notMatch(JSON.stringify(json), /alpha/i);
  await grid.patch(`${at}/network`, { lines: [{ id: 'N-S', previousFlow: 350 }] });
  t.match((await grid.get(`${at}/check`)).json, { ok: true }, "SOUTH's book may still come");
});
