import { createHash } from 'node:crypto';
import { lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import t from 'tap';
import { clear } from '../../dist/auction/clear.js';
import { dayahead, EXAMPLE, MAIN, run } from '../support/cli.js';
import { edited } from '../support/every-field.js';

const exampleText = readFileSync(EXAMPLE, 'utf8');
const example = (edits = {}) => JSON.stringify(edited(JSON.parse(exampleText), edits));
const { resultJson, result, audit } = await clear(JSON.parse(exampleText));

t.test("clear prints the library's bytes, and progress on standard error", async (t) => {
  const { status, stdout, stderr } = await dayahead(['clear', EXAMPLE]);
  t.strictSame([status, stdout], [0, resultJson]);
  t.match(stderr, /^\d+\.\d s {2}.* s left/);
  t.notOk(stderr.includes('\u001b'));
  const input = gzipSync(Buffer.from(`\ufeff${exampleText.replaceAll('\n', '\r\n')}`, 'utf16le'));
  t.equal((await dayahead(['clear', '-'], { input })).stdout, resultJson, 'from gzipped UTF-16 on standard input');
});

t.test('--out and --audit write files that verify and replay accept', async (t) => {
  const cwd = t.testdir({ 'real.json': 'old' });
  symlinkSync('real.json', join(cwd, 'result.json'));
  const cleared = await dayahead(['clear', EXAMPLE, '--out', 'result.json', '--audit', 'audit.json.gz'], { cwd });
  t.strictSame([cleared.status, cleared.stdout], [0, '']);
  t.equal(readFileSync(join(cwd, 'real.json'), 'utf8'), resultJson);
  t.ok(lstatSync(join(cwd, 'result.json')).isSymbolicLink());
  t.strictSame(readdirSync(cwd).sort(), ['audit.json.gz', 'real.json', 'result.json']);
  const written = JSON.parse(gunzipSync(readFileSync(join(cwd, 'audit.json.gz'))));
  t.equal(written.resultSha256, createHash('sha256').update(resultJson).digest('hex'));

  t.match(await dayahead(['verify', EXAMPLE, 'result.json'], { cwd }), {
    status: 0,
    stdout: /meets every market rule/,
  });
  t.hasStrict(await dayahead(['replay', EXAMPLE, 'audit.json.gz'], { cwd }), { status: 0, stdout: resultJson });
});

t.test("flags override the session's options, and only those given", async (t) => {
  const cwd = t.testdir();
  const input = example({ '/options': { timeLimitSeconds: 77, extensionSeconds: 5, gapEur: 3 } });
  for (const [flags, expected] of [
    [['--gap', '1e9'], { timeLimitSeconds: 77, extensionSeconds: 5, gapEur: 1e9 }],
    [['--time-limit=90.5'], { timeLimitSeconds: 90.5, extensionSeconds: 5, gapEur: 3 }],
  ]) {
    const { stdout } = await dayahead(['clear', '-', '--out', 'r.json', '--audit', '-', ...flags], { cwd, input });
    t.strictSame(JSON.parse(stdout).options, expected);
  }
});

t.test('an output that cannot or must not be written stops the run before it starts', async (t) => {
  const cwd = t.testdir({ 'session.json': exampleText });
  for (const [flags, cause] of [
    [['--out', 'absent/r.json'], 'cannot write absent/r.json: no such file or directory'],
    [['--audit', '.'], 'cannot write .: expected a file, not a directory'],
    [['--out', './session.json'], './session.json is named for two things; give each its own file'],
    [['--out', 'x', '--audit', 'x'], 'x is named for two things; give each its own file'],
    [['--audit', '-'], 'standard output is named for two things; give each its own file'],
  ]) {
    const answer = await dayahead(['clear', 'session.json', ...flags], { cwd });
    t.strictSame(answer, { status: 2, stdout: '', stderr: `dayahead: ${cause}\n` });
  }
  t.equal(readFileSync(join(cwd, 'session.json'), 'utf8'), exampleText);
});

t.test('bad input is status 2, lists each problem, and leaves an earlier result alone', async (t) => {
  const cwd = t.testdir({ 'bad.json': example({ '/currency': 'GBP', '/lines/0/to': 'S\u009bouth' }), 'r.json': 'old' });
  t.strictSame(await dayahead(['clear', 'bad.json', '--out', 'r.json'], { cwd }), {
    status: 2,
    stdout: '',
    stderr: `dayahead: bad.json has 2 problems:
  /currency: "GBP" is not allowed; expected "EUR"
  /lines/0/to: unknown zone "S\\u009bouth"; the zones are "North", "South" (line "cable")
`,
  });
  t.equal(readFileSync(join(cwd, 'r.json'), 'utf8'), 'old');
});

t.test('a contradictory network is status 1 and names the line', async (t) => {
  const { status, stdout, stderr } = await dayahead(['clear', '-'], { input: example({ '/lines/0/backward': -400 }) });
  t.strictSame([status, stdout], [1, '']);
  t.match(stderr, /contradictory-network.*cable/s);
});

t.test('verify lists violations, replay a mismatch, and both blame the right file for bad input', async (t) => {
  const cwd = t.testdir({
    'wrong.json': JSON.stringify(edited(structuredClone(result), { '/zones/0/price/3': 999 })),
    'audit.json': JSON.stringify({ ...audit, resultSha256: '0'.repeat(64) }),
    'empty.json': '{}',
    'broken.json': '{',
  });
  for (const [args, expected] of [
    [['verify', EXAMPLE, 'wrong.json'], { status: 1, stdout: /North.*\n\d+ violations?\n$/s }],
    [['verify', EXAMPLE, 'broken.json'], { status: 2, stderr: /broken.json has 1 problem/ }],
    [['verify', 'empty.json', 'wrong.json'], { status: 2, stderr: /empty.json has 2 problems/ }],
    [['replay', EXAMPLE, 'audit.json'], { status: 1, stdout: /^$/, stderr: /replay-mismatch/ }],
    [['replay', EXAMPLE, 'empty.json'], { status: 2, stderr: /empty.json has \d+ problem/ }],
    [['replay', 'empty.json', 'wrong.json'], { status: 2, stderr: /empty.json has 2 problems:\n {2}.deliveryDay/ }],
  ]) {
    t.match(await dayahead(args, { cwd }), expected, args.join(' '));
  }
});

t.test('a large result reaches a slow reader whole, and a reader that leaves is no failure', async (t) => {
  const path = join(t.testdir(), 'large.json');
  const curves = Array.from({ length: 6000 }, (_, index) => ({
    id: `${index}`.padStart(99, 'c'),
    side: 'buy',
    period: 1,
    steps: [[0, 1]],
  }));
  const session = example({ '/orderBooks/2': { nemo: 'Gamma', zone: 'North', curves } });
  writeFileSync(path, session);
  const piped = (reader) =>
    run('bash', ['-o', 'pipefail', '-c', `"$0" "$1" clear "$2" | ${reader}`, process.execPath, MAIN, path]);

  const slow = await piped('(read -r -n 1 first; sleep 0.3; printf %s "$first"; cat)');
  t.ok(slow.stdout.length > 500_000);
  t.ok(slow.stdout === (await clear(JSON.parse(session))).resultJson);
  const left = await piped('head -c 1');
  t.strictSame([left.status, left.stdout], [0, '{']);
  t.notMatch(left.stderr, /EPIPE|dayahead:/);
});

t.test('a terminal gets a summary, unless --out - asks for the JSON', async (t) => {
  const terminal = 'data:text/javascript,process.stdout.isTTY=true';
  const onTerminal = (...flags) => run(process.execPath, ['--import', terminal, MAIN, 'clear', EXAMPLE, ...flags]);
  t.match((await onTerminal()).stdout, /^Mean price of each hour.*\nhour +North +South\n.*Welfare .* optimal/s);
  t.match((await onTerminal('--gap', '1e9')).stdout, /\nWelfare .* EUR: within the gap asked for, [\d,.]+ EUR from/);
  t.equal((await onTerminal('--out', '-')).stdout, resultJson);
});
