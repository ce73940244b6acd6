// Real redis-server processes on free ports, with append-only files that are synced on every write.
import { spawn, spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { eventually } from './http-client.js';
import { temporaryDirectory } from './temporary.js';

const installed = spawnSync('redis-server', ['--version']).status === 0;

/** A test's options. In CI nothing is skipped, so a missing Redis fails there. */
export const needsRedis = { skip: installed || process.env.CI === 'true' ? false : 'redis-server is not installed' };

/** So that a loaded machine is not taken for a frozen Redis. */
export const PATIENT = { REDIS_TIMEOUT_SECONDS: '30', REDIS_SILENCE_SECONDS: '30' };

/** Below the ports that the system hands out, so that nothing takes it while its server is down. */
export async function freePort() {
  for (;;) {
    const port = randomInt(10_000, 32_000);
    const server = createServer();
    const listening = await once(server.listen(port, '127.0.0.1'), 'listening').catch(() => undefined);
    if (listening) return once(server.close(), 'close').then(() => port);
  }
}

async function startServer(t, lines, { mode = [], password } = {}) {
  if (!installed) throw new Error('redis-server is not installed');
  const [port, dir] = [await freePort(), temporaryDirectory()];
  // Sentinel rewrites this file, so a server that is started again has the role that it was given.
  const file = join(dir, 'redis.conf');
  const secret = password ? [`requirepass ${password}`] : [];
  writeFileSync(file, [`port ${port}`, 'bind 127.0.0.1', `dir ${dir}`, ...secret, ...lines].join('\n'));
  let child;
  let exited;
  let isOver = false;
  const server = {
    port,
    url: `redis://127.0.0.1:${port}`,
    async start() {
      if (isOver) throw new Error('The test is over');
      child = spawn('redis-server', [file, ...mode]);
      exited = once(child, 'exit');
      let output = '';
      child.stdout.on('data', (chunk) => {
        output += chunk;
      });
      await eventually(() => {
        if (child.exitCode !== null) throw new Error(`redis-server ended: ${output}`);
        return /Ready to accept connections|Sentinel ID is/.test(output);
      }, 'Redis to start');
    },
    /** One command, as an administrator. */
    async call(...command) {
      const { Redis } = await import('ioredis');
      const options = { password, protocol: 2, retryStrategy: null, enableReadyCheck: false, disableClientInfo: true };
      const client = new Redis(port, '127.0.0.1', options).on('error', () => undefined);
      return client.call(...command).finally(() => client.disconnect());
    },
    signal: (name) => child.kill(name),
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
  };
  t.teardown(() => {
    isOver = true;
    return server.kill();
  });
  await server.start();
  return server;
}

/** `lines` are added to its configuration. */
export function startRedis(t, lines = []) {
  return startServer(t, ['appendonly yes', 'appendfsync always', 'save ""', 'repl-diskless-sync no', ...lines]);
}

/** Resolves when the replica is up to date, on its disk too. */
export function inStep(replica) {
  const wanted = ['master_link_status:up', 'aof_rewrite_in_progress:0', 'aof_rewrite_scheduled:0'];
  return eventually(async () => {
    const info = await replica.call('INFO', 'replication', 'persistence').catch(() => '');
    return wanted.every((line) => info.includes(line));
  }, 'the replica to catch up');
}

export async function startPair(t) {
  const primary = await startRedis(t);
  const replica = await startRedis(t, [`replicaof 127.0.0.1 ${primary.port}`]);
  await inStep(replica);
  return [primary, replica];
}

const NEVER_MS = 3_600_000;
const DETECTION_MS = 1_000;
/** Half the pause before Sentinel tries again, should a loaded machine have spoilt its first attempt. */
const RETRY_MS = 5_000;
const USUAL_RETRY_MS = 180_000;

/** Watches the primary as "main". It fails over only within `failOver`, so that a loaded machine starts nothing. */
export async function startSentinel(t, primaryPort, { lines = [], password } = {}) {
  const watch = [
    `sentinel monitor main 127.0.0.1 ${primaryPort} 1`,
    `sentinel down-after-milliseconds main ${NEVER_MS}`,
  ];
  const sentinel = await startServer(t, [...watch, ...lines], { mode: ['--sentinel'], password });
  const call = (...command) => sentinel.call('SENTINEL', ...command);
  await call('DEBUG', 'info-period', 500, 'publish-period', 200, 'tilt-trigger', NEVER_MS);
  const currentPort = async () => Number((await call('GET-MASTER-ADDR-BY-NAME', 'main'))[1]);
  return {
    ...sentinel,
    url: `redis+sentinel://127.0.0.1:${sentinel.port}/main`,
    /**
     * Resolves when the replica has been promoted, after any `fault` has put the primary out of action. With `unaided`,
     * Sentinel has to find the primary dead and elect itself.
     */
    async failOver(fault, { unaided = false } = {}) {
      const before = await currentPort();
      const isFit = (fields) => fields.includes('slave') && fields[fields.indexOf('master-link-status') + 1] === 'ok';
      await eventually(async () => (await call('REPLICAS', 'main')).some(isFit), 'Sentinel to know the replica');
      await fault?.();
      if (unaided) await call('SET', 'main', 'down-after-milliseconds', DETECTION_MS, 'failover-timeout', RETRY_MS);
      else await eventually(() => call('FAILOVER', 'main').catch(() => undefined), 'Sentinel to find the replica fit');
      await eventually(async () => (await currentPort()) !== before, 'the failover');
      if (unaided) await call('SET', 'main', 'down-after-milliseconds', NEVER_MS, 'failover-timeout', USUAL_RETRY_MS);
    },
  };
}

/** Runs a test embedded and on Redis. It gets the settings that choose the one or the other. */
export function onBothBackends(t, name, test) {
  t.test(`${name}, embedded`, (t) => test(t, { DATA_DIR: temporaryDirectory() }));
  t.test(`${name}, on Redis`, needsRedis, async (t) => test(t, { ...PATIENT, REDIS_URL: (await startRedis(t)).url }));
}
