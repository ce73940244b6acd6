import { readFileSync } from 'node:fs';
import t from 'tap';
import { dayahead, EXAMPLE, fromRoot } from '../support/cli.js';
import { spawnApi } from '../support/processes.js';

t.test('--version and --help', async (t) => {
  const { version } = JSON.parse(readFileSync(fromRoot('package.json')));
  t.strictSame(await dayahead(['--version']), { status: 0, stdout: `${version}\n`, stderr: '' });
  const { status, stdout } = await dayahead(['--help']);
  t.equal(status, 0);
  const commands = [...stdout.matchAll(/^ {2}(\w+) /gm)].map(([, name]) => name);
  t.strictSame(commands.slice(0, 3), ['clear', 'verify', 'replay']);
  for (const name of commands) {
    t.match(await dayahead([name, '--help']), { status: 0, stdout: new RegExp(`^Usage: dayahead ${name}`) }, name);
  }
});

t.test('bad usage is status 2, with the cause on standard error', async (t) => {
  const folder = t.testdir();
  for (const [args, cause] of [
    [[], /a command is missing/],
    [['constructor'], /unknown command "constructor"; the commands are clear, /],
    [['clear'], /SESSION is missing/],
    [['verify', EXAMPLE], /RESULT is missing/],
    [['serve', 'more'], /unexpected argument "more"/],
    [['clear', EXAMPLE, '--out', 'prices.csv'], /prices.csv would hold JSON, not csv; .*dayahead report/],
    [['clear', EXAMPLE, '--fast'], /Unknown option '--fast'; the options are --out, /],
    [['clear', EXAMPLE, '--gap'], /--gap.*missing/],
    [['clear', EXAMPLE, '--gap='], /--gap "" is not allowed/],
    [['clear', EXAMPLE, '--gap=-1'], /--gap "-1" is not allowed; expected a number, 0 or more/],
    [['clear', EXAMPLE, '--time-limit', '0'], /--time-limit "0" is not allowed; expected a number, above 0/],
    [['clear', EXAMPLE, '--time-limit', '10s'], /"10s" is not allowed/],
    [['clear', 'absent.json'], /cannot read absent.json: no such file or directory/],
    [['clear', folder], /cannot read .*directory/],
    [['verify', '-', '-'], /only one file can be -/],
  ]) {
    const { status, stdout, stderr } = await dayahead(args);
    t.strictSame([status, stdout], [2, ''], args.join(' '));
    t.match(stderr, cause);
  }
});

t.test('--port and --host override the settings of serve', async (t) => {
  const { url } = await spawnApi(
    t,
    { PORT: 'none', HOST: 'nowhere.invalid' },
    { flags: ['--port', '0', '--host', '127.0.0.1'] },
  );
  t.match(url, /^http:\/\/127\.0\.0\.1:\d+$/);
});
