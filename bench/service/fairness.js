// How long one NEMO's small book takes, and how large the API grows, while another party sends the worst that it may.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { readConfig } from '../../dist/service/config.js';
import { clientOf } from '../../test/support/http-client.js';
import { keysFileWith } from '../../test/support/keys.js';
import { spawnApi } from '../../test/support/processes.js';
import { startRedis } from '../../test/support/redis.js';
import { northBook } from '../../test/support/trading-day.js';
import { percentiles, SERVICE_DEFAULTS, withTeardown } from './harness.js';
import { worstBooks, worstDocuments, worstTables, worstUpdates } from './worst-bodies.js';

const TARGET_P99_MS = 1_000;
const TARGET_MB = 1_500;
const FLOOD_KEYS = 4;
const SLOW_SENDERS = 200;

const { values } = parseArgs({
  options: {
    seconds: { type: 'string', default: '6' },
    connections: { type: 'string', default: '8' },
    'interval-ms': { type: 'string', default: '100' },
    only: { type: 'string', default: '' },
    backend: { type: 'string', multiple: true, default: ['embedded', 'redis'] },
  },
});
const PROBE_INTERVAL_MS = Number(values['interval-ms']);
const { limits } = readConfig({});
const ZONES = Array.from({ length: Number(values.connections) }, (_, index) => `Z${index}`);
const zones = ['NORTH', ...ZONES].map((id) => ({ id, mtuMinutes: 60, minPrice: -500, maxPrice: 4000 }));

const BOOK = { role: 'nemo', method: 'PUT', type: 'application/json', path: (zone) => `order-books/FLOOD/${zone}` };
const UPDATE = { role: 'tso', method: 'PATCH', type: 'application/json', path: () => 'network' };
const DOCUMENT = { role: 'tso', method: 'POST', type: 'application/xml', path: () => 'capacities' };

const phasesOf = (bodies, route, connections = ZONES.length) =>
  Object.entries(bodies)
    .filter(([name]) => new RegExp(values.only).test(name))
    .map(([name, make]) => ({ name, body: make(), route, connections }));
const phases = [
  ...phasesOf(worstBooks(limits), BOOK),
  ...phasesOf(worstTables(limits), { ...BOOK, type: 'text/csv' }),
  ...phasesOf({ 'valid and tiny, on 500 connections': () => Buffer.from('{}') }, BOOK, 500),
  ...phasesOf(worstDocuments(limits), DOCUMENT),
  ...phasesOf(worstUpdates(limits), UPDATE),
];

/** Linux's count of the most that was resident since it was last asked. */
function takePeakMb(pid) {
  const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1];
  writeFileSync(`/proc/${pid}/clear_refs`, '5');
  return Math.round((kilobytes * 1024) / 1e6);
}

async function runPhase({ name, body, route, connections }, { start, probe, pid }) {
  const endsAtMs = performance.now() + 1000 * Number(values.seconds);
  const statuses = new Set();
  async function flood(_, index) {
    do {
      const [answer] = await once(start(route, index, body.length).end(body), 'response');
      statuses.add(answer.statusCode);
      await once(answer.resume(), 'end');
    } while (performance.now() < endsAtMs);
  }
  const probes = [];
  // On a timer and not one after another, so that a stall counts against every book that it delays.
  const timer = setInterval(() => probes.push(probe(probes.length)), PROBE_INTERVAL_MS);
  await Promise.all([...Array.from({ length: connections }, flood), sleep(2 * PROBE_INTERVAL_MS)]);
  clearInterval(timer);
  if (statuses.has(200) !== name.startsWith('valid') || statuses.has(500)) {
    throw new Error(`"${name}" was answered ${[...statuses]}, so it does not measure what it should`);
  }
  return { name, answers: [...statuses].join(), times: await Promise.all(probes), mb: takePeakMb(pid) };
}

async function measure(scope, env) {
  const flooders = ['nemo', 'tso'].flatMap((role) => Array(FLOOD_KEYS).fill(`${role} FLOOD`));
  const { path, keys } = await keysFileWith('operator', 'nemo ALPHA', ...flooders);
  const [operatorKey, rivalKey, ...floodKeys] = keys;
  const { api, url, pid } = await spawnApi(scope, { ...env, API_KEYS_FILE: path }, { key: operatorKey });
  const flowBased = [{ id: 'R', zones: ['NORTH'] }];
  const at = `/v1/sessions/${await api.open({ deliveryDay: '2027-01-15', zones, flowBased })}`;
  /** Not with fetch, which copies each body. */
  function start({ role, method, type, path }, index, length) {
    const key = floodKeys[flooders.indexOf(`${role} FLOOD`) + (index % FLOOD_KEYS)];
    const headers = { authorization: `Bearer ${key}`, 'content-length': length, 'content-type': type };
    return request(`${url}${at}/${path(ZONES[index % ZONES.length])}`, { method, headers, agent: false });
  }
  const rival = clientOf(url, rivalKey);
  async function probe(index) {
    const book = northBook();
    book.blocks[0].price = index % 1000;
    const startedAtMs = performance.now();
    const { status } = await rival.put(`${at}/order-books/ALPHA/NORTH`, book);
    return status === 200 ? performance.now() - startedAtMs : Number.POSITIVE_INFINITY;
  }
  for (let index = 0; index < SLOW_SENDERS; index++) {
    const slow = start(BOOK, index, limits.uploadBytes).on('error', () => undefined);
    slow.write('{');
    scope.teardown(() => slow.destroy());
  }
  const results = [];
  for (const phase of phases) {
    const result = await runPhase(phase, { start, probe, pid });
    console.error(`${phase.name}: at most ${Math.round(Math.max(...result.times))} ms and ${result.mb} MB`);
    results.push(result);
  }
  const all = {
    name: 'all',
    times: results.flatMap(({ times }) => times),
    mb: Math.max(...results.map(({ mb }) => mb)),
  };
  const row = ({ name, answers = '', times, mb }) => [name, { answers, ...percentiles(times), 'most MB': mb }];
  return Object.fromEntries([...results, all].map(row));
}

for (const backend of values.backend) {
  await withTeardown(async (scope) => {
    const redis = backend === 'redis' ? { REDIS_URL: (await startRedis(scope)).url } : {};
    const figures = await measure(scope, { ...SERVICE_DEFAULTS, ...redis });
    console.log(backend);
    console.table(figures);
    return figures.all['p99 ms'] < TARGET_P99_MS && figures.all['most MB'] < TARGET_MB;
  });
}
