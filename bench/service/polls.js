// How long a status poll takes while all Europe is being posted, solved and fetched.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs, promisify } from 'node:util';
import { europeSession } from '../../dist-bench/europe/session.js';
import { eventually } from '../../test/support/http-client.js';
import { spawnApi, spawnWorker } from '../../test/support/processes.js';
import { startRedis } from '../../test/support/redis.js';
import { temporaryDirectory } from '../../test/support/temporary.js';
import { network } from '../../test/support/trading-day.js';
import { percentiles, SERVICE_DEFAULTS, withTeardown } from './harness.js';

const TARGET_P99_MS = 100;
const POLL_INTERVAL_MS = 10;
const SOLVE_TIMEOUT_MS = 1_500_000;

const { values } = parseArgs({ options: { mtu: { type: 'string', default: '15' } } });
const folder = temporaryDirectory();
const body = JSON.stringify({ ...europeSession({ mtu: Number(values.mtu) }), options: { gapEur: 1e9 } });
writeFileSync(`${folder}/europe.json`, body);
console.log(
  `Europe at ${values.mtu} minutes, ${(body.length / 1e6).toFixed(1)} MB; a poll every ${POLL_INTERVAL_MS} ms`,
);

/** The large bodies go through curl, so that they do not hold up the process that measures. */
async function curl(...args) {
  return (await promisify(execFile)('curl', ['-sS', '--fail-with-body', ...args])).stdout;
}

async function measure({ api, url }) {
  let id = await api.open(network());
  for (let warmUp = 0; warmUp < 100; warmUp++) await api.get(`/v1/sessions/${id}`);
  const times = { posting: [], solving: [], fetching: [] };
  const polls = [];
  let phase = 'posting';
  let latest;
  async function poll(list) {
    const startedAtMs = performance.now();
    const { status, json } = await api.get(`/v1/sessions/${id}`);
    list.push(status === 200 ? performance.now() - startedAtMs : Number.POSITIVE_INFINITY);
    latest = json;
  }
  // On a timer and not one after another, so that a stall counts against every poll that it delays.
  const timer = setInterval(() => polls.push(poll(times[phase])), POLL_INTERVAL_MS);
  try {
    const posted = await curl(
      '-H',
      'content-type: application/json',
      '--data-binary',
      `@${folder}/europe.json`,
      `${url}/v1/sessions`,
    );
    id = JSON.parse(posted).id;
    phase = 'solving';
    const done = await eventually(() => latest?.finishedAt && latest, 'Europe to clear', SOLVE_TIMEOUT_MS);
    if (done.status !== 'completed') throw new Error(`Europe failed: ${JSON.stringify(done.failure)}`);
    phase = 'fetching';
    await Promise.all([
      curl('-o', `${folder}/result.json`, `${url}/v1/sessions/${id}/result`),
      sleep(10 * POLL_INTERVAL_MS),
    ]);
  } finally {
    clearInterval(timer);
  }
  await Promise.all(polls);
  const phases = Object.entries({ ...times, all: Object.values(times).flat() });
  return Object.fromEntries(phases.map(([name, list]) => [name, percentiles(list)]));
}

await withTeardown(async (scope) => {
  const p99s = [];
  for (const backend of ['embedded', 'on Redis']) {
    const env =
      backend === 'embedded' ? SERVICE_DEFAULTS : { ...SERVICE_DEFAULTS, REDIS_URL: (await startRedis(scope)).url };
    if (env.REDIS_URL) await spawnWorker(scope, env);
    const figures = await measure(await spawnApi(scope, env));
    console.log(backend);
    console.table(figures);
    p99s.push(figures.all['p99 ms']);
    await scope.end();
  }
  return Math.max(...p99s) < TARGET_P99_MS;
});
