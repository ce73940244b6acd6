import t from 'tap';
import { samplesOf } from '../support/exposition.js';
import { stageService } from '../support/staged-service.js';

const scrape = async (api) => samplesOf((await api.get('/metrics')).text);

t.test('what is not known is left out, rather than shown as 0', async (t) => {
  const { api } = await stageService(t);
  t.match((await api.get('/metrics')).headers.get('content-type'), 'text/plain; version=0.0.4');
  const samples = await scrape(api);
  t.has(samples, { dayahead_store_up: 1, dayahead_workers: 0, 'dayahead_sessions{status="completed"}': 0 });
  t.strictSame(
    Object.keys(samples).filter((name) => /^dayahead_(result|last_failure|running_gap)/.test(name)),
    [],
  );
});

t.test('running sessions report their age and gap until they end', async (t) => {
  const { api, run, report, change } = await stageService(t);
  const searching = await run({}, 5000);
  await report(searching, { welfare: 900, upperBound: 1000 });
  const starting = await run({}, 1000);
  const samples = await scrape(api);
  t.has(samples, { 'dayahead_sessions{status="running"}': 2, dayahead_running_gap_eur: 100 });
  t.equal(Math.floor(samples.dayahead_running_seconds / 1000), 5);
  t.equal(Math.floor(samples.dayahead_running_without_result_seconds / 1000), 1);

  await change(searching, { status: 'cancelled' });
  await change(starting, { status: 'failed', failure: { code: 'time-limit' }, finishedAt: '2026-03-10T12:00:00Z' });
  t.has(await scrape(api), {
    dayahead_running_seconds: 0,
    dayahead_running_gap_eur: undefined,
    'dayahead_last_failure_timestamp_seconds{code="time-limit"}': Date.UTC(2026, 2, 10, 12) / 1000,
  });
});

t.test("the result's metrics follow the latest delivery day, not a re-run of an earlier one", async (t) => {
  const { api, complete } = await stageService(t);
  const zones = { A: { price: [4000], matchedBuy: [5], curtailedBuy: [2] } };
  await complete({}, { status: 'feasible', welfare: { total: 90, upperBound: 97 }, zones }, { counts: { dive: 3 } });
  await complete({ deliveryDay: '2026-03-01' });
  t.has(await scrape(api), {
    dayahead_result_delivery_day_timestamp_seconds: Date.UTC(2026, 2, 11) / 1000,
    dayahead_result_optimal: 0,
    dayahead_result_gap_eur: 7,
    dayahead_result_price_at_limit_seconds: 3600,
    'dayahead_result_duration_seconds{result="first"}': 1,
    'dayahead_result_welfare_eur{result="final"}': 90,
    'dayahead_result_curtailed_mwh{side="buy"}': 2,
    'dayahead_result_price_eur_per_mwh{statistic="mean"}': 4000,
    'dayahead_result_rule_uses{rule="dive"}': 3,
  });
});

t.test('requests are counted by route, so that no id becomes a label', async (t) => {
  const { api, put } = await stageService(t);
  const id = await put({});
  for (const path of [`/v1/sessions/${id}`, `/v1/sessions/${id}`, '/secret']) await api.get(path);
  const { text } = await api.get('/metrics');
  t.has(samplesOf(text), {
    'dayahead_http_request_duration_seconds_count{method="GET",route="/v1/sessions/:id",status="200"}': 2,
    'dayahead_http_request_duration_seconds_count{method="GET",route="unmatched",status="404"}': 1,
  });
  t.notMatch(text, new RegExp(`${id}|secret`));
});
