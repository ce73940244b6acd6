// Posts generated sessions while workers, APIs and Redis are killed at random. None may be lost, each must give the
// command line's bytes, and the memory of the one worker that is spared must stay flat.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { generateSession } from '../../test/support/generator/session.js';
import { eventually } from '../../test/support/http-client.js';
import { runCommand, spawnApi, spawnWorker } from '../../test/support/processes.js';
import { range, seeded } from '../../test/support/random.js';
import { startRedis } from '../../test/support/redis.js';
import { withTeardown } from './harness.js';

const CLIENTS = 4;
const SESSION_TIMEOUT_MS = 300_000;
const ALLOWED_GROWTH_MB = 20;

const text = (fallback) => ({ type: 'string', default: fallback });
const { values } = parseArgs({ options: { sessions: text('200'), seed: text('1') } });
const random = seeded(values.seed);

const residentMb = (pid) => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])) / 1024;
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** It stops at its first result, since a search that the clock stops does not give the same bytes twice. */
function sessionOf(seed) {
  return { ...generateSession(seed).session, options: { gapEur: 1e9 } };
}

async function startFleet(scope) {
  const redis = await startRedis(scope);
  // Random kills are no fault of a session, so they must not use up its attempts.
  const env = { REDIS_URL: redis.url, MAX_ATTEMPTS: '1000' };
  const apis = await Promise.all([spawnApi(scope, env), spawnApi(scope, env)]);
  const workers = await Promise.all([spawnWorker(scope, env), spawnWorker(scope, env)]);
  const restart = async (list, index, spawn) => {
    await list[index].stop('SIGKILL');
    list[index] = await spawn(scope, env);
  };
  const faults = {
    api: () => restart(apis, random.integer(0, 1), spawnApi),
    worker: () => restart(workers, 1, spawnWorker),
    redis: async () => {
      await redis.kill();
      await sleep(random.integer(0, 1500));
      await redis.start();
    },
  };
  return { apis, spared: workers[0], faults };
}

/** Asks as a careful client would: again, through either API, after a lost connection or a 503. */
function persistently({ apis }, ask, accepts = () => true) {
  let answer;
  const attempt = async () => {
    answer = await ask(random.pick(apis).api).catch(() => undefined);
    if (answer?.status >= 400 && answer.status !== 503) throw new Error(`Answered ${answer.status}: ${answer.text}`);
    return answer?.status < 300 && accepts(answer) ? answer : sleep(200);
  };
  return eventually(attempt, String(ask), SESSION_TIMEOUT_MS).catch((cause) => {
    throw new Error(`The last answer was ${answer?.text}`, { cause });
  });
}

/** Every other session is opened, and gets its books one by one. */
async function trade(fleet, session, number) {
  const headers = { 'idempotency-key': `soak-${number}` };
  const open = number % 2 === 1;
  const body = open ? { ...session, orderBooks: [] } : session;
  const { json } = await persistently(fleet, (api) => api.post(`/v1/sessions?open=${open}`, body, headers));
  const at = `/v1/sessions/${json.id}`;
  if (open) {
    for (const book of session.orderBooks) {
      const hub = [book.nemo, book.zone].map(encodeURIComponent).join('/');
      await persistently(fleet, (api) => api.put(`${at}/order-books/${hub}`, book));
    }
    await persistently(fleet, (api) => api.post(`${at}/close`));
  }
  await persistently(
    fleet,
    (api) => api.get(at),
    ({ json }) => json.finishedAt,
  );
  return at;
}

async function matchesCommandLine(fleet, session, at) {
  const { json: status } = await persistently(fleet, (api) => api.get(at));
  const command = await runCommand(['clear', '-'], { input: JSON.stringify(session) });
  const same =
    status.status === 'completed'
      ? (await persistently(fleet, (api) => api.get(`${at}/result`))).text === command.stdout
      : command.status === 1 && command.stderr.includes(`${status.failure.code}:`);
  if (!same) console.log(`${at} differs from the command line: ${JSON.stringify(status)} ${command.stderr}`);
  return { ...status, same };
}

async function inParallel(items, width, work) {
  const results = [];
  const queue = items.entries();
  await Promise.all(
    range(width).map(async () => {
      for (const [index, item] of queue) results[index] = await work(item, index);
    }),
  );
  return results;
}

await withTeardown(async (scope) => {
  const sessions = range(Number(values.sessions)).map((index) => sessionOf(Number(values.seed) * 100_000 + index));
  const fleet = await startFleet(scope);
  const memoryMb = [];
  fleet.spared.onLog(({ msg }) => msg === 'attempt ended' && memoryMb.push(residentMb(fleet.spared.pid)));

  const kills = { api: 0, worker: 0, redis: 0 };
  let trading = true;
  const chaos = (async () => {
    while (trading) {
      const victim = random.pick(Object.keys(kills));
      await fleet.faults[victim]();
      kills[victim]++;
      await sleep(random.integer(500, 4000));
    }
  })();
  const addresses = await inParallel(sessions, CLIENTS, (session, number) => trade(fleet, session, number)).finally(
    () => {
      trading = false;
      return chaos;
    },
  );
  await fleet.faults.redis();

  const ends = await inParallel(sessions, 2, (session, number) =>
    matchesCommandLine(fleet, session, addresses[number]),
  );
  let stored = 0;
  for (let cursor = ''; cursor !== undefined; ) {
    const { json } = await persistently(fleet, (api) => api.get(`/v1/sessions?limit=200${cursor}`));
    stored += json.sessions.length;
    cursor = json.nextCursor && `&cursor=${json.nextCursor}`;
  }

  const count = (test) => ends.filter(test).length;
  const quarter = Math.ceil(memoryMb.length / 4);
  const [early, late] = [median(memoryMb.slice(0, quarter)), median(memoryMb.slice(-quarter))];
  console.log(
    `${sessions.length} sessions posted, ${stored} stored, ${count(({ same }) => same)} as on the command line`,
  );
  console.log(
    `${count(({ failure }) => failure)} have no result on either; ${count(({ attempts }) => attempts > 1)} took several attempts`,
  );
  console.log(`SIGKILL: ${kills.worker} workers, ${kills.api} APIs, ${kills.redis + 1} Redis`);
  console.log(
    `spared worker, ${memoryMb.length} sessions: ${early.toFixed(0)} MB in their first quarter, ${late.toFixed(0)} MB in the last`,
  );
  return stored === sessions.length && ends.every(({ same }) => same) && late - early < ALLOWED_GROWTH_MB;
});
