// The API and the worker as separate processes on a real Redis, with a session that is really cleared.
import t from 'tap';
import { samplesOf } from '../support/exposition.js';
import { eventually } from '../support/http-client.js';
import { spawnApi, spawnWorker } from '../support/processes.js';
import { needsRedis, startRedis } from '../support/redis.js';
import { wholeSession } from '../support/trading-day.js';

const scrape = async ({ api }) => samplesOf((await api.get('/metrics')).text);
const ofAuction = (samples) => Object.entries(samples).filter(([name]) => /^dayahead_(?!http)/.test(name));

t.test("every API process reports a worker's result, and says when Redis is gone", needsRedis, async (t) => {
  const redis = await startRedis(t);
  const env = { REDIS_URL: redis.url };
  const first = await spawnApi(t, env);
  const id = await first.api.submit(wholeSession());
  t.has(await scrape(first), { dayahead_workers: 0, 'dayahead_sessions{status="queued"}': 1 });
  t.equal((await first.api.get('/v1/kpis')).json.totals, null);

  await spawnWorker(t, env);
  await first.api.finished(id);
  // Each hour, 100 MW cross from a price of 20 to one of 70. Buyers value 250 MW at 500, made at 150 × 20 + 100 × 70.
  const [welfareEur, congestionIncomeEur] = [24 * (125_000 - 10_000), 24 * 100 * 50];
  const samples = await scrape(first);
  t.has(samples, {
    dayahead_workers: 1,
    'dayahead_sessions{status="completed"}': 1,
    'dayahead_result_welfare_eur{result="final"}': welfareEur,
    dayahead_result_congestion_income_eur: congestionIncomeEur,
  });
  t.has((await first.api.get('/v1/kpis')).json.totals, {
    welfare: { finalEur: welfareEur },
    prices: { mean: (50 * 20 + 200 * 70) / 250 },
    constraints: { lineCapacity: { bindingHours: 24 } },
    convergence: { equalShare: 0, meanSpread: 50 },
  });
  const second = await spawnApi(t, env);
  t.strictSame(ofAuction(await scrape(second)), ofAuction(samples), 'even one that started afterwards');

  await redis.kill();
  t.strictSame(ofAuction(await scrape(first)), [['dayahead_store_up', 0]]);
  t.equal((await first.api.get('/v1/kpis')).status, 503);
  await redis.start();
  t.ok(await eventually(async () => (await scrape(first))['dayahead_sessions{status="completed"}'] === 1));
});
