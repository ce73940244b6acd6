// node scripts/keep-stored-data.js CHECKOUT
// Runs a built release on its own example, embedded and on Redis, and keeps what it stored with the answers that it
// gave as test/fixtures/release-VERSION/{embedded,redis}.tar.gz. test/service/upgrade.test.js opens them.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { withTeardown } from '../bench/service/harness.js';
import { fromRoot } from '../test/support/cli.js';
import { clientOf } from '../test/support/http-client.js';
import { runCommand, spawnApi, spawnWorker } from '../test/support/processes.js';
import { startRedis } from '../test/support/redis.js';
import { temporaryDirectory } from '../test/support/temporary.js';

const checkout = resolve(process.argv[2]);
const main = join(checkout, 'dist/cli/main.js');
const read = (path) => JSON.parse(readFileSync(join(checkout, path), 'utf8'));
const { version } = read('package.json');
const fixtures = fromRoot(`test/fixtures/release-${version}`);
const example = read('examples/two-zones.json');

async function makeKeys(env) {
  const key = async (...args) => (await runCommand(['key', ...args], { env, main })).stdout.trim();
  const keys = { operator: await key('create', '--role', 'operator') };
  for (const [role, name] of [
    ['nemo', 'Alpha'],
    ['nemo', 'Beta'],
    ['tso', 'Grid'],
    ['tso', 'Wire'],
    ['monitor', 'revoked'],
  ]) {
    keys[name] = await key('create', '--role', role, '--name', name);
  }
  await key('revoke', JSON.parse(readFileSync(join(env.DATA_DIR, 'keys.json'))).keys.at(-1).id);
  return keys;
}

/** Leaves a finished day, and an open one that lacks its last book. Each request can be sent again to the same answer. */
async function trade(url, keys) {
  const exchanges = [];
  const send = async (who, method, path, body, headers) => {
    const { status, text, json } = await clientOf(url, keys[who]).request(method, path, body, headers);
    if (status >= 300) throw new Error(`${method} ${path} was answered ${status}: ${text}`);
    if (method !== 'PATCH') exchanges.push({ who, method, path, body, headers, status, text });
    return json;
  };
  const operator = clientOf(url, keys.operator);
  const finished = await operator.submit(example);
  await operator.finished(finished);

  const [first, last] = example.orderBooks;
  const [line] = example.lines;
  const day = { ...example, lines: [{ ...line, tsos: ['Grid', 'Wire'] }] };
  const expectedBooks = example.orderBooks.map(({ nemo, zone }) => ({ nemo, zone }));
  const gate = { expectedBooks, ...(version !== '0.1.0' && { tsoData: 'separate' }) };
  const retry = (name) => ({ 'idempotency-key': name });
  const { id: open } = await send(
    'operator',
    'POST',
    '/v1/sessions?open=true',
    { ...day, orderBooks: [], gate },
    retry('day'),
  );
  const book = `/order-books/${first.nemo}/${first.zone}`;
  await send(first.nemo, 'PUT', `/v1/sessions/${open}${book}`, first, retry('book'));
  await send('Grid', 'PATCH', `/v1/sessions/${open}/network`, { lines: [{ id: line.id, forward: 150 }] });
  const updated = { ...day, lines: [{ ...day.lines[0], forward: 150 }] };

  const inputs = ['', '/network', '/network/receipts', '/order-books', book];
  for (const part of inputs) await send('operator', 'GET', `/v1/sessions/${open}${part}`);
  for (const part of [...inputs, '/result', '/audit', '/kpis'])
    await send('operator', 'GET', `/v1/sessions/${finished}${part}`);
  await send(first.nemo, 'GET', `/v1/sessions/${finished}/result`);
  return {
    keys,
    exchanges,
    finished: { id: finished, session: example },
    open: { id: open, session: updated, missing: last, tsoData: gate.tsoData },
  };
}

async function keep(scope, backend) {
  const folder = temporaryDirectory();
  const redis = backend === 'redis' ? await startRedis(scope, ['appendonly no', `dir ${folder}`]) : undefined;
  const env = { DATA_DIR: folder, ...(redis && { REDIS_URL: redis.url }) };
  const keys = await makeKeys(env);
  const server = await spawnApi(scope, env, { main, key: keys.operator });
  const worker = redis && (await spawnWorker(scope, env, { main }));
  const story = await trade(server.url, keys);
  await worker?.stop('SIGTERM');
  // With no worker, this one's job stays in the queue.
  if (redis) story.queued = { id: await server.api.submit(example), session: example };
  await server.stop('SIGTERM');
  await redis?.call('SAVE');
  rmSync(join(folder, 'reserve'), { force: true });
  writeFileSync(join(folder, 'story.json'), JSON.stringify(story));
  mkdirSync(fixtures, { recursive: true });
  execFileSync('tar', ['czf', join(fixtures, `${backend}.tar.gz`), '--owner=0', '--group=0', '-C', folder, '.']);
}

await withTeardown(async (scope) => {
  for (const backend of ['embedded', 'redis']) await keep(scope, backend);
  return true;
});
