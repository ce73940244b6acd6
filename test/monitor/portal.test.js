// The portal in a real browser: as the file of `dayahead view`, and in the service's page for each role.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { clear } from '../../dist/index.js';
import { portalFile } from '../../dist/reports/portal/file.js';
import { snapshotOf } from '../../dist/reports/portal/snapshot.js';
import { buy, day, line, MAX, pricedAt, sell } from '../support/orders.js';
import { outcomeOf, render, reportedDay } from '../support/reported-day.js';
import { startService } from '../support/service.js';
import { temporaryDirectory } from '../support/temporary.js';
import { needs, visit } from '../support/visit.js';

const PHONE = { viewport: { width: 390, height: 740 }, hasTouch: true, isMobile: true };

/** Every hour has the same orders. North sells at 20 and, in the first hour only, the line to South is too small. */
function northAndSouth([north, south, alone], more) {
  const hours = (price) => Array.from({ length: 24 }, () => price);
  const lines = [line(north, south, [100, ...hours(900).slice(1)], { id: 'link' })];
  const orders = [
    [north, pricedAt('north', hours(20))],
    [
      south,
      pricedAt('south', hours(70)).map((order) => (order.side === 'buy' ? { ...order, steps: [[MAX, 300]] } : order)),
    ],
    [alone, pricedAt('alone', hours(45))],
  ];
  return day(Object.fromEntries(orders), { lines, ...more });
}

async function fileOf(...sessions) {
  const outcomes = await Promise.all(sessions.map((session) => outcomeOf(session)));
  const path = join(temporaryDirectory(), 'view.html');
  writeFileSync(path, await portalFile(await Promise.all(outcomes.map((outcome) => snapshotOf(outcome, false)))));
  return { url: pathToFileURL(path).href, outcomes };
}

const titles = (page, selector) => page.locator(`#map ${selector} title`).allTextContents();

async function answer({ page, read }) {
  await page.locator('#why[aria-busy="false"]').waitFor();
  return (await read('#why')).join();
}

async function saved(page, name) {
  await page.getByText('Download', { exact: true }).click();
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name }).click()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), 'utf8')];
}

// SE3 by its usual id, SE4 by its EIC, and a zone that no atlas has.
const SWEDEN = [['se_3', 'Malmö', 'Atlantis'], { zones: { Malmö: { eic: '10Y1001A1001A47J' } } }];
const sweden = await fileOf(
  northAndSouth(...SWEDEN),
  northAndSouth(SWEDEN[0], { ...SWEDEN[1], deliveryDay: '2026-03-14' }),
);

t.test('a file shows the day offline, follows its slider, and explains', needs, async (t) => {
  const shown = await visit(t, sweden.url, { offline: true, colorScheme: 'dark' });
  const { page, read, sees, faults } = shown;
  const slider = page.getByRole('slider', { name: 'Period' });
  const fills = () => page.locator('#map .outline').evaluateAll((all) => all.map((one) => one.getAttribute('fill')));

  await slider.fill('1');
  t.strictSame(await titles(page, '.site'), ['Atlantis: 45.00 EUR/MWh', 'Malmö: 70.00 EUR/MWh', 'se_3: 20.00 EUR/MWh']);
  t.strictSame(await titles(page, '.node'), ['Atlantis: 45.00 EUR/MWh'], 'the others have outlines');
  t.strictSame(await titles(page, '.flow'), ['se_3 → Malmö: 100 of 100 MW, congested']);
  t.equal(new Set(await fills()).size, 2);
  t.strictSame(await read('#flows button'), ['se_3 → Malmö link 100 100 100 full']);
  const [north, south] = await Promise.all(
    [/^se_3:/, /^Malmö:/].map((name) => page.getByRole('button', { name }).boundingBox()),
  );
  t.ok(north.y < south.y, 'Stockholm is north of Malmö');

  await slider.press('ArrowRight');
  t.strictSame(await read('#time .when'), ['01:00–02:00 CET · period 2']);
  t.strictSame(await titles(page, '.flow'), ['se_3 → Malmö: 300 of 900 MW']);
  t.equal(new Set(await fills()).size, 1);
  t.match(await read('#price-table tr'), [
    'Period Atlantis Malmö se_3',
    'Base 45.00 22.08 20.00',
    'Peak 45.00 20.00 20.00',
    'Lowest 45.00 20.00 20.00',
    'Highest 45.00 70.00 20.00',
    '00:00–01:00 45.00 70.00 20.00',
  ]);

  await page.locator('#price-table .periods td').nth(1).click();
  t.match(await answer(shown), /Price in Malmö 00:00–01:00 .* 70\.00 .*south-supply-1.* cross at 300 MW and 70\.00/);
  await page.locator('#map .flow').click();
  t.match(await answer(shown), /Flow se_3 → Malmö .* 100 MW of 100 · full 100 MW flows? from se_3 to Malmö/);

  await page.locator('#price-table td[tabindex="0"]').focus();
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowRight', 'ArrowRight', 'Enter']) await page.keyboard.press(key);
  t.match(await answer(shown), /Price in se_3 02:00–03:00 .*north-supply-3/);
  await page.getByRole('button', { name: /^se_3:/ }).focus();
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
  t.match(await answer(shown), /^Flow se_3 → Malmö 02:00–03:00/, 'the arrow lies below the zone');

  t.strictSame(await saved(page, /^Prices as CSV/), [
    'prices-2026-03-11.csv',
    render(sweden.outcomes[0], 'prices', 'csv'),
  ]);

  const ground = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  t.equal(await ground(), 'rgb(11, 16, 23)');
  await page.getByRole('button', { name: 'Switch to the light theme' }).click();
  t.equal(await ground(), 'rgb(238, 241, 245)');

  t.equal(await page.getByLabel('Previous day').getAttribute('aria-disabled'), 'true');
  await page.getByLabel('Next day').click();
  await sees('Delivery Sat 14 Mar 2026');
  t.strictSame(await read('#time .when'), ['02:00–03:00 CET · period 3'], 'the period stays');
  t.strictSame(faults, []);
});

t.test('on a phone the prices are on the first screen, and a tap opens their cause', needs, async (t) => {
  const shown = await visit(t, sweden.url, PHONE);
  const { page, faults } = shown;
  const label = page.getByRole('button', { name: /^Malmö:/ });
  const { y, height } = await label.boundingBox();
  t.ok(y + height < PHONE.viewport.height);
  t.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
  const collisions = await page
    .locator('.head, .panel > header, #heading')
    .evaluateAll((rows) =>
      rows.flatMap((row) =>
        [...row.children]
          .filter((cell) => cell.scrollWidth > cell.clientWidth + 1 && cell.matches('.figure, h2'))
          .map((cell) => cell.textContent),
      ),
    );
  t.strictSame(collisions, [], 'no heading runs into the next');

  t.ok(await page.locator('#why').isHidden());
  await label.tap();
  t.match(await answer(shown), /Price in Malmö .*00:00–01:00 CET · period 1 · its dearest 70\.00/);
  await page.getByLabel('Close the explanation').tap();
  t.ok(await page.locator('#why').isHidden());
  t.strictSame(faults, []);
});

t.test("unknown zones make a graph, twins are charted once, and users' text stays text", needs, async (t) => {
  const ids = ['</script><!--<script>', '<b>=1+1</b>', '=1+1'];
  const session = day(
    {
      [ids[0]]: [sell('<img src=x>', [[20, 900]])],
      [ids[1]]: [buy('load', [[MAX, 300]])],
      [ids[2]]: pricedAt('$&', [45]),
    },
    { lines: [line(ids[0], ids[1], 500, { id: '<i>' })] },
  );
  const shown = await visit(t, (await fileOf(session)).url);
  const { page, read, faults } = shown;
  t.strictSame(await read('#map h2'), ['Network']);
  t.equal(await page.locator('#map .node').count(), 3);
  t.strictSame(await read('#warnings summary'), ['3 warnings: no orders']);
  t.match((await read('#warnings li')).at(-1), /^=1\+1 periods 2–24 /);
  t.strictSame(await read('#price-table thead .name'), ids);
  t.strictSame(await read('#prices .chip .name'), [ids[0], ids[2]]);
  await page.locator('#price-table .periods td').first().click();
  t.match(await answer(shown), '<img src=x>');
  t.equal(await page.locator('main :is(img, i, script), b b').count(), 0);
  t.match((await saved(page, /^Prices as CSV/))[1], "\r\n'=1+1,");
  t.strictSame(faults, []);
});

t.test('in the service, each role gets what it may read and asks for nothing else', needs, async (t) => {
  const { url, api, as, completeWith } = await startService(t, { keys: true });
  const complete = async (session, gate) => completeWith(session, await clear(session), gate);
  const id = await complete(reportedDay());
  await complete(reportedDay({ deliveryDay: '2026-03-09' }), { publishCurves: true });
  const shown = await visit(t, `${url}/#session=${id}`);
  const { page, sees, faults } = shown;
  const refused = [];
  page.on('response', (response) => response.status() > 401 && refused.push(response.url()));
  const enter = async ({ key }) => {
    await page.getByLabel('API key').fill(key);
    await page.keyboard.press('Enter');
    await page.locator('#price-table .periods td').nth(1).click();
    const reports = await page.locator('#downloads li span').allTextContents();
    return { why: await answer(shown), reports, tiles: await page.locator('.tile').count() };
  };
  const leave = () => page.getByRole('button', { name: 'Forget key' }).click();

  const operator = await enter(api);
  t.match(operator.why, /Price in FR .*rival-gas.* cross at 500 MW and 60\.00/);
  t.match(operator, { tiles: 7 });
  t.ok(operator.reports.includes('Orders'));
  const capacities = (await api.get(`/v1/sessions/${id}/allocated-capacities?format=csv`)).text;
  t.equal((await saved(page, 'Allocated capacities as CSV'))[1].trim(), capacities.trim());
  await leave();

  const monitor = await enter(await as('monitor'));
  t.match(monitor.why, /60\.00 .*may not read what set a price.*not published/);
  t.notOk(monitor.reports.some((report) => /Orders|Volumes|Blocks|Curves/.test(report)));
  await leave();

  const nemo = await enter(await as('nemo', 'N1'));
  t.match(nemo.why, /The price of FR .*not published/);
  t.notMatch(await page.content(), /rival/i);
  t.equal(nemo.tiles, 0);
  await page.getByLabel('Previous day').click();
  await sees('Delivery Mon 9 Mar 2026');
  await sees('They cross at 500 MW');
  t.strictSame([...faults, ...refused], []);
});
