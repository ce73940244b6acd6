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
const STALLED_CONNECTIONS = 200;
const HUNG_UP = new Error('The phase ended before the API had taken this body');

const { values } = parseArgs({
  options: {
    seconds: { type: 'string', default: '1.5' },
    connections: { type: 'string', default: '8' },
    'interval-ms': { type: 'string', default: '100' },
    only: { type: 'string', default: '' },
    backend: { type: 'string', multiple: true, default: ['embedded', 'redis'] },
  },
});
const PROBE_INTERVAL_MS = Number(values['interval-ms']);
const { limits } = readConfig({});
const ZONES = Array.from({ length: Number(values.connections) }, (_, index) => `Z${index}`);
const SESSION = {
  deliveryDay: '2027-01-15',
  zones: ['NORTH', ...ZONES].map((id) => ({ id, mtuMinutes: 60, minPrice: -500, maxPrice: 4000 })),
  flowBased: [{ id: 'R', zones: ['NORTH'] }],
};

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

/** An API with an open session, and the requests of its three parties. */
async function startMarket(scope, env) {
  const flooders = ['nemo', 'tso'].flatMap((role) => Array(FLOOD_KEYS).fill(`${role} FLOOD`));
  const { path, keys } = await keysFileWith('operator', 'nemo ALPHA', ...flooders);
  const [operatorKey, rivalKey, ...floodKeys] = keys;
  const { api, url, pid } = await spawnApi(scope, { ...env, API_KEYS_FILE: path }, { key: operatorKey });
  const rival = clientOf(url, rivalKey);
  let at = `/v1/sessions/${await api.open(SESSION)}`;
  const probes = [];
  async function probe(index) {
    const book = northBook();
    book.blocks[0].price = index % 1000;
    const startedAtMs = performance.now();
    const { status } = await rival.put(`${at}/order-books/ALPHA/NORTH`, book);
    return status === 200 ? performance.now() - startedAtMs : Number.POSITIVE_INFINITY;
  }
  return {
    pid,
    /** Not with fetch, which copies each body. */
    start({ role, method, type, path }, index, length) {
      const authorization = `Bearer ${floodKeys[flooders.indexOf(`${role} FLOOD`) + (index % FLOOD_KEYS)]}`;
      const headers = { authorization, 'accept-encoding': 'gzip', 'content-length': length, 'content-type': type };
      return request(`${url}${at}/${path(ZONES[index % ZONES.length])}`, { method, headers, agent: false });
    },
    /** Resolves to the times of the books sent meanwhile: on a timer, so that a stall counts against each that it delays. */
    async probeDuring(work) {
      const timer = setInterval(() => probes.push(probe(probes.length)), PROBE_INTERVAL_MS);
      await work().finally(() => clearInterval(timer));
      return Promise.all(probes.splice(0));
    },
    /** Moves to a new session. What waits for the old one is refused unread, but a body under way is read to its end. */
    async moveOn() {
      const old = at;
      at = `/v1/sessions/${await api.open(SESSION)}`;
      await Promise.all(probes);
      await api.post(`${old}/cancel`);
    },
  };
}

/** Asks for a stored book on many connections, and reads none of the answers. */
async function stallDownloads(market, zoneIndex) {
  const downloads = Array.from({ length: STALLED_CONNECTIONS }, () =>
    market.start({ ...BOOK, method: 'GET' }, zoneIndex, 0).end(),
  );
  const answers = await Promise.all(downloads.map((download) => once(download, 'response')));
  for (const download of downloads) download.destroy();
  if (answers.some(([{ statusCode }]) => statusCode !== 200)) throw new Error('A stored book was not served');
}

/** Keeps every connection busy for `--seconds`, and for as long as it takes to read two bodies one after the other. */
async function flood(market, { name, body, route, connections }) {
  const statuses = new Set();
  const uploads = [];
  let isOver = false;
  let answered;
  const firstAnswer = new Promise((resolve) => {
    answered = resolve;
  });
  async function send(index) {
    while (!isOver) {
      uploads[index] = market.start(route, index, body.length).end(body);
      const [answer] = await once(uploads[index], 'response');
      if (!isOver || answer.statusCode !== 409) statuses.add(answer.statusCode);
      answered({ index, isStored: answer.statusCode === 200 });
      await once(answer.resume(), 'end');
    }
  }
  async function end() {
    const [{ index, isStored }] = await Promise.all([firstAnswer, sleep(1000 * Number(values.seconds))]);
    isOver = true;
    if (isStored && route === BOOK && body.length > limits.uploadBytes / 2) await stallDownloads(market, index);
    await market.moveOn();
    for (const upload of uploads) if (!upload.writableFinished) upload.destroy(HUNG_UP);
  }
  const unlessHungUp = (error) => error === HUNG_UP || Promise.reject(error);
  await Promise.all([...Array.from({ length: connections }, (_, index) => send(index).catch(unlessHungUp)), end()]);
  const expected = name.startsWith('valid') ? [200] : [400, 413];
  if (![...statuses].every((status) => expected.includes(status))) {
    throw new Error(`"${name}" was answered ${[...statuses]}, so it does not measure what it should`);
  }
}

async function measure(scope, backend) {
  const redis = backend === 'redis' ? { REDIS_URL: (await startRedis(scope)).url } : {};
  const market = await startMarket(scope, { ...SERVICE_DEFAULTS, ...redis });
  for (let index = 0; index < STALLED_CONNECTIONS; index++) {
    const slow = market.start(BOOK, index, limits.uploadBytes).on('error', () => undefined);
    slow.write('{');
    scope.teardown(() => slow.destroy());
  }
  const results = [];
  for (const phase of phases) {
    const startedAtMs = performance.now();
    const times = await market.probeDuring(() => flood(market, phase));
    const [mb, seconds] = [takePeakMb(market.pid), ((performance.now() - startedAtMs) / 1000).toFixed(1)];
    console.error(`${backend}, ${phase.name}: ${seconds} s, at most ${Math.round(Math.max(...times))} ms and ${mb} MB`);
    results.push({ times, mb });
  }
  const all = { times: results.flatMap(({ times }) => times), mb: Math.max(...results.map(({ mb }) => mb)) };
  return [...results, all].map(({ times, mb }) => ({ p99Ms: percentiles(times)['p99 ms'], mb }));
}

await withTeardown(async (scope) => {
  const columns = [];
  for (const backend of values.backend) {
    columns.push(await measure(scope, backend));
    await scope.end();
  }
  const print = (cells) => console.log(`| ${cells.join(' | ')} |`);
  print(['while another sends', ...values.backend.flatMap((backend) => [`${backend}: p99 ms`, 'peak MB'])]);
  print(['---', ...columns.flatMap(() => ['---:', '---:'])]);
  for (const [row, { name }] of [...phases, { name: 'all of these' }].entries()) {
    print([name, ...columns.flatMap((column) => [Math.round(column[row].p99Ms), column[row].mb])]);
  }
  return columns.flat().every(({ p99Ms, mb }) => p99Ms < TARGET_P99_MS && mb < TARGET_MB);
});
