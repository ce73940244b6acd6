import { join } from 'node:path';
import t from 'tap';
import { dayahead } from '../support/cli.js';
import { released, releasedPath } from '../support/released.js';

const [SESSION, AUDIT, RESULT] = ['session', 'audit', 'result'].map(releasedPath);
const { resultJson, audit } = released();

t.test("an earlier release's trail is replayed from its decisions, and only so", async (t) => {
  const cwd = t.testdir({ 'empty.json': '{}', 'rehashed.json': JSON.stringify({ ...audit, resultSha256: '0' }) });
  const decisions = ['--decisions', '--result'];
  for (const [args, expected] of [
    [[AUDIT], { status: 1, stdout: /^$/, stderr: /dayahead 0\.1\.0.*--decisions/ }],
    [[AUDIT, ...decisions, RESULT], { status: 0, stdout: resultJson, stderr: /bytes are the same/ }],
    [['rehashed.json', ...decisions, RESULT], { status: 0, stderr: /bytes differ.*every price and volume agree/ }],
    [[AUDIT, '--decisions'], { status: 2, stderr: /audit.json.gz has 1 problem.*--result FILE/s }],
    [[AUDIT, ...decisions, 'empty.json'], { status: 2, stderr: /empty.json has \d+ problems/ }],
    [[AUDIT, ...decisions, 'empty.json', '--out', 'empty.json'], { status: 2, stderr: /named for two things/ }],
    [[AUDIT, '--result', RESULT], { status: 2, stderr: /--result needs --decisions/ }],
  ]) {
    t.match(await dayahead(['replay', SESSION, ...args], { cwd }), expected, args.join(' '));
  }
});

t.test("this release's trail needs no result", async (t) => {
  const trail = join(t.testdir(), 'audit.json');
  const { stdout } = await dayahead(['clear', SESSION, '--gap', '1e9', '--audit', trail]);
  t.hasStrict(await dayahead(['replay', SESSION, trail, '--decisions']), { status: 0, stdout });
});
