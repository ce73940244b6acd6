// The page in a real browser, against the real API.
import t from 'tap';
import { stageService } from '../support/staged-service.js';
import { needs, visit } from '../support/visit.js';
import { zone } from '../support/worked-day.js';

const SESSION = {
  zones: [zone('A', { mtuMinutes: 15 }), zone('B'), zone('C'), zone('V', { virtual: true })],
  lines: [
    { id: 'AB', from: 'A', to: 'B', forward: 100, backward: 100 },
    { id: 'BV', from: 'B', to: 'V', forward: 100, backward: 100 },
  ],
  flowBased: [
    {
      id: 'R',
      zones: ['C', 'V'],
      borders: [['C', 'V']],
      constraints: [{ id: 'K', period: 2, ram: 40, ptdf: { C: 1 } }],
    },
  ],
};
const CLEARED = {
  welfare: { total: 2_500_000, upperBound: 2_500_120 },
  zones: {
    A: { price: [8, 16, 24, 48], netPosition: [100, 100, 100, 100] },
    B: { price: [72], netPosition: [-100], curtailedBuy: [0, 5] },
    V: { price: [72] },
  },
  lines: { AB: { flow: [100], congestionIncome: [4800] } },
  flowBased: [{ id: 'R', constraints: [{ id: 'K', period: 2, flow: 40, shadowPrice: 7.5 }] }],
};

t.test('the page is public, under a policy that allows only its own files', async (t) => {
  const { url } = await stageService(t, { keys: true });
  const response = await fetch(url);
  t.equal(response.status, 200);
  t.match(response.headers.get('content-security-policy'), /^default-src 'none'; script-src 'self'; style-src 'self';/);
  t.equal((await fetch(url, { headers: { 'if-none-match': response.headers.get('etag') } })).status, 304);
});

t.test('it follows a session from the open gate to the result, without a reload', needs, async (t) => {
  const { url, put, change, report, finish } = await stageService(t);
  const { page, sees, read, faults } = await visit(t, url);
  await sees('No sessions yet');

  const id = await put({ ...SESSION, gate: { expectedBooks: [{ nemo: 'N', zone: 'B' }] } });
  await sees('1 of 1 expected books are missing');
  await change(id, { status: 'queued' });
  await sees('Waiting for a worker');
  await change(id, { status: 'running', attempts: 1 });
  await sees('No valid result yet');

  const history = [
    { seconds: 4, welfare: 1000, upperBound: 9000 },
    { seconds: 9, welfare: 7500, upperBound: 9000 },
  ];
  await report(id, { welfare: 7500, upperBound: 9000, elapsedSeconds: 15, secondsLeft: 45, history });
  await sees('1,500 EUR at 15.0 s');
  t.equal(await page.getByRole('progressbar').getAttribute('value'), '0.25');
  const plot = await page.locator('#gap .u-over').boundingBox();
  await page.mouse.move(plot.x + (plot.width * 4) / 15, plot.y + 20);
  await sees('8,000 EUR at 4.0 s');

  await finish(id, SESSION, CLEARED);
  await sees('Congested borders');
  t.match(await read('.tile .value'), ['2.50M EUR', '120 EUR', '1.0 s']);
  t.strictSame(await read('.tile.alarm'), ['Curtailment 5 MWh B']);
  t.strictSame(faults, []);
});

t.test('the board and the lists show the day, or the period under the pointer', needs, async (t) => {
  const { url, complete } = await stageService(t);
  await complete(SESSION, CLEARED);
  const { page, read, pointAt, faults } = await visit(t, url);
  t.strictSame(await read('.zone'), ['C 0.00 0', 'A 1.00 4', 'B 3.00 −4']);
  t.strictSame(await read('.bottlenecks .row:not(.head)'), ['AB 1 48.00 4,800', 'K 1 7.50 8']);

  await pointAt(2.5 / 96);
  t.match(await read('#zones .when'), [/^00:30–00:45 CET · period 3$/]);
  t.strictSame(await read('.zone'), ['C 0.00 0', 'A 24.00 100', 'B 72.00 −100']);
  t.strictSame(await read('.bottlenecks .row:not(.head)'), ['AB 100 48.00 4,800', 'K – – 8']);
  t.strictSame(await read('#prices .chip'), ['A 24.00', 'B 72.00', 'C 0.00']);

  await page.locator('.zone').first().focus();
  await page.keyboard.press('ArrowRight');
  t.match(await read('#prices .chip'), ['A 48.00']);

  const pixels = await page
    .locator('.zone canvas')
    .last()
    .evaluate((canvas) => [...canvas.getContext('2d').getImageData(0, 0, 3, 1).data]);
  t.strictSame(pixels, [250, 140, 58, 255, 255, 79, 216, 255, 22, 38, 84, 255], 'dear, curtailed, cheap');
  t.strictSame(faults, []);
});

t.test("the viewer's choices last through a reload, and a chosen session stays", needs, async (t) => {
  const { url, complete, run } = await stageService(t);
  const id = await complete(SESSION, CLEARED);
  const { page, sees, read, faults } = await visit(t, url);
  await page.locator('.zone .name', { hasText: 'A' }).click();
  for (const name of ['Virtual (1)', 'By price', 'Net position']) await page.getByRole('button', { name }).click();
  await page.locator('#sessions a').click();
  await run({ deliveryDay: '2026-03-12' });
  await page.reload();
  t.strictSame(await read('.zone .name'), ['B', 'V', 'A', 'C']);
  t.strictSame(await read('#net-positions .chip .name'), ['B', 'C']);
  t.match(await read('#zones .legend'), [/MW$/]);
  t.strictSame(await read('#heading code'), [id]);

  await page.getByRole('link', { name: 'Follow latest' }).click();
  await sees('Delivery Thu 12 Mar 2026');
  await page.getByLabel('Show one delivery day').fill('2026-03-11');
  await sees('Delivery Wed 11 Mar 2026');
  await page.goto(`${url}/#session=gone`);
  await sees('There is no session "gone"');
  t.strictSame(faults, []);
});

t.test("the longest day shows its repeated hour on the market's clock", needs, async (t) => {
  const { url, complete } = await stageService(t);
  await complete({ deliveryDay: '2026-10-25' });
  const { read, pointAt, faults } = await visit(t, url, { timezoneId: 'America/Los_Angeles', locale: 'de-DE' });
  t.strictSame(await read('#heading h1'), ['Delivery Sun 25 Oct 2026']);
  const labels = [];
  for (const period of [3, 4, 25]) {
    await pointAt((period - 0.5) / 25);
    labels.push(...(await read('#zones .when')));
  }
  t.strictSame(labels, ['02:00–03:00 CEST · period 3', '02:00–03:00 CET · period 4', '23:00–00:00 CET · period 25']);
  t.strictSame(faults, []);
});

t.test("users' text stays text, and does not widen the page", needs, async (t) => {
  const { url, complete, fail } = await stageService(t);
  const [markup, long] = ['<img src=x onerror=alert(1)>', 'W'.repeat(128)];
  const lines = [{ id: markup, from: markup, to: long, forward: 1, backward: 1 }];
  const session = { zones: [zone(markup), zone(long), zone('__proto__')], lines };
  await complete(session, { zones: { [long]: { price: [9], curtailedBuy: [1] } } });
  const { page, sees, read, faults } = await visit(t, url);
  t.strictSame(await read('.zone .name'), [markup, long, '__proto__']);
  t.strictSame(await read('#borders .name'), [markup]);
  for (const width of [1920, 1280, 390]) {
    await page.setViewportSize({ width, height: 900 });
    t.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `at ${width} pixels`);
  }

  const conflicts = [{ kind: 'line', id: markup, period: 3, detail: '<b>forced</b>' }];
  await fail({}, { code: 'contradictory-network', message: markup, conflicts });
  await sees('No result: contradictory network');
  t.strictSame(await read('#failure td'), ['Line', markup, '3', '<b>forced</b>']);
  t.equal(await page.locator('main img').count(), 0);
  t.strictSame(faults, []);
});

t.test('it says when the service is gone, keeps what it had, and recovers', needs, async (t) => {
  const { url, complete, put, stop, resume } = await stageService(t);
  await complete(SESSION, CLEARED);
  const { page, sees, read, faults } = await visit(t, url);
  await sees('Congested borders');
  await stop();
  await sees(/does not answer\. What is shown dates from .*\d\d:\d\d/);
  t.strictSame(await read('#link'), ['Offline']);
  t.equal(await page.locator('.zone').count(), 3);

  await resume();
  await put({}, { status: 'cancelled' });
  await sees('The operator cancelled this session');
  t.strictSame(await read('#link'), ['Live']);
  t.ok(await page.locator('#banner').isHidden());
  t.strictSame(faults, []);
});

t.test('it asks for a key when the service needs one', needs, async (t) => {
  const { url, clients, complete } = await stageService(t, { keys: true });
  await complete(SESSION, CLEARED);
  const { page, sees, faults } = await visit(t, url);
  const enter = async (key) => {
    await page.getByLabel('API key').fill(key);
    await page.keyboard.press('Enter');
  };
  await enter('wrong €');
  await sees('does not accept that key');
  await enter(clients.nemo.key);
  await sees('Prices by period');
  t.equal(await page.locator('.tile').count(), 0, 'a NEMO gets no indicators');
  await page.getByRole('button', { name: 'Forget key' }).click();
  await enter(` ${clients.monitor.key} `);
  await sees('Congested borders');
  await page.reload();
  await sees('Congested borders');
  t.equal(page.url(), `${url}/`);

  await page.getByRole('button', { name: 'Forget key' }).click();
  await sees('This service needs a key');
  t.equal(await page.locator('.zone, #sessions a').count(), 0);
  t.strictSame(faults, []);
});
