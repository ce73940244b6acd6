// A real redis-server on a free port, with an append-only file that is synced on every write.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { eventually } from './http-client.js';
import { temporaryDirectory } from './temporary.js';

const installed = spawnSync('redis-server', ['--version']).status === 0;

/** A test's options. In CI nothing is skipped, so a missing Redis fails there. */
export const needsRedis = { skip: installed || process.env.CI === 'true' ? false : 'redis-server is not installed' };

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function startRedis(t) {
  if (!installed) throw new Error('redis-server is not installed');
  const port = await freePort();
  const settings = {
    port,
    bind: '127.0.0.1',
    dir: temporaryDirectory(),
    appendonly: 'yes',
    appendfsync: 'always',
    save: '',
  };
  let child;
  let exited;
  const redis = {
    port,
    url: `redis://127.0.0.1:${port}`,
    async start() {
      child = spawn(
        'redis-server',
        Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]),
      );
      exited = once(child, 'exit');
      let output = '';
      child.stdout.on('data', (chunk) => {
        output += chunk;
      });
      await eventually(() => {
        if (child.exitCode !== null) throw new Error(`redis-server ended: ${output}`);
        return output.includes('Ready to accept connections');
      }, 'Redis to start');
    },
    signal: (name) => child.kill(name),
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
  };
  t.teardown(redis.kill);
  await redis.start();
  return redis;
}

/** Runs a test embedded and on Redis. It gets the settings that choose the one or the other. */
export function onBothBackends(t, name, test) {
  t.test(`${name}, embedded`, (t) => test(t, { DATA_DIR: temporaryDirectory() }));
  t.test(`${name}, on Redis`, needsRedis, async (t) => test(t, { REDIS_URL: (await startRedis(t)).url }));
}
