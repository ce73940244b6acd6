import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { replay, verify } from '../../dist/index.js';
import { fromRoot, MAIN, run } from '../support/cli.js';
import { eventually } from '../support/http-client.js';
import { endlessSession } from '../support/trading-day.js';

const session = endlessSession();
const OUTPUTS = ['--out', 'result.json', '--audit', 'audit.json'];

function start(t, cwd, flags) {
  const env = { ...process.env, NODE_OPTIONS: '' };
  const child = spawn(process.execPath, [MAIN, 'clear', 'session.json', ...flags], { cwd, env });
  t.teardown(() => child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  const said = (pattern) => eventually(async () => pattern.test(stderr), `${pattern} on standard error`);
  return { child, said, ended: once(child, 'exit') };
}

for (const [when, sign] of [
  ['once there is a result', /welfare/],
  ['from the start', /s left/],
]) {
  t.test(`Ctrl-C ${when} publishes one, with its audit trail`, async (t) => {
    const cwd = t.testdir({ 'session.json': JSON.stringify(session) });
    const { child, said, ended } = start(t, cwd, OUTPUTS);
    await said(sign);
    child.kill('SIGINT');
    t.strictSame(await ended, [0, null]);
    const [resultJson, auditJson] = ['result.json', 'audit.json'].map((name) => readFileSync(join(cwd, name), 'utf8'));
    const audit = JSON.parse(auditJson);
    t.equal(audit.stop.reason, 'publish-now');
    t.strictSame(await verify(session, JSON.parse(resultJson)), []);
    t.equal((await replay(session, audit)).resultJson, resultJson);
  });
}

t.test('a second Ctrl-C aborts, and writes nothing', async (t) => {
  // Europe takes seconds to its first result, so the first Ctrl-C has nothing to publish.
  const cwd = t.testdir();
  await run(process.execPath, [fromRoot('dist-bench/europe.js'), '--segments=10', '--out=session.json'], { cwd });
  const { child, said, ended } = start(t, cwd, OUTPUTS);
  await said(/s left/);
  child.kill('SIGINT');
  await said(/Ctrl-C again to abort/);
  const again = setInterval(() => child.kill('SIGINT'), 100);
  t.strictSame(await ended.finally(() => clearInterval(again)), [130, null]);
  t.notOk(existsSync(join(cwd, 'result.json')) || existsSync(join(cwd, 'audit.json')));
});
