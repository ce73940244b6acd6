// `dayahead view`: which files make which days. test/monitor/portal.test.js opens what it writes.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readDays } from '../../dist/cli/view/days.js';
import { clear } from '../../dist/index.js';
import { dayahead } from '../support/cli.js';
import { day, pricedAt } from '../support/orders.js';
import { temporaryDirectory } from '../support/temporary.js';

const cwd = temporaryDirectory();
const write = (name, content) => {
  writeFileSync(join(cwd, name), typeof content === 'string' ? content : JSON.stringify(content));
  return join(cwd, name);
};
const sessions = [
  day({ A: pricedAt('a', [20]) }, { deliveryDay: '2026-03-11' }),
  day({ A: pricedAt('a', [30]) }, { deliveryDay: '2026-03-12' }),
];
const [first, second] = sessions.map((session, index) => write(`session-${index}.json`, session));
const { result, audit } = await clear(sessions[1]);
const [secondResult, trail] = [write('result.json', result), write('audit.json', audit)];
const table = write('orders.csv', 'Zone;Side;Period;Price;Quantity\r\nFR;sell;1;41,5;100\r\nFR;buy;1;90;60\r\n');

t.test('a table is imported, cleared and written under the name of its day', async (t) => {
  const { status, stdout } = await dayahead(['view', table, '--day', '2026-03-11', '--threads', '1'], { cwd });
  t.strictSame([status, stdout], [0, 'dayahead-2026-03-11.html\n']);
  const [, data] = /id="days">(.*?)<\/script>/.exec(readFileSync(join(cwd, stdout.trim()), 'utf8'));
  t.match(JSON.parse(data), [{ portal: { zones: [{ id: 'FR', price: [41.5], matchedBuy: [60] }] } }]);
});

t.test('files come in any order, and a result finds its own day', async (t) => {
  const days = await readDays([secondResult, second, first], {});
  t.strictSame(
    days.map(({ deliveryDay, outcome }) => [deliveryDay, outcome?.result.zones[0].price[0]]),
    [
      ['2026-03-11', undefined],
      ['2026-03-12', 30],
    ],
  );
});

t.test('files that make no day are refused with the cause', async (t) => {
  await t.rejects(readDays([secondResult], {}), /result\.json is a result; give its session too/);
  await t.rejects(readDays([second, trail], {}), /audit\.json is an audit trail/);
  await t.rejects(readDays([second, secondResult, secondResult], {}), /one result too many/);
  await t.rejects(readDays([first, second, table], {}), /sessions of 2 days, and .*orders\.csv could belong to any/);
  await t.rejects(readDays([write('bad.json', { ...sessions[0], deliveryDay: '../x' })], {}), /deliveryDay/);
});

t.test("another day's result gives status 1 and no file", async (t) => {
  const { status, stderr } = await dayahead(['view', first, secondResult, '--out', 'wrong.html'], { cwd });
  t.equal(status, 1);
  t.match(stderr, /result\.json is no valid result of this session/);
  t.notOk(readdirSync(cwd).includes('wrong.html'));
});
