// Runs the commands of docs/tutorial.md as they are written, and holds them to the outputs that it shows.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { dayahead, fromRoot, MAIN, run } from '../support/cli.js';
import { temporaryDirectory } from '../support/temporary.js';

const page = readFileSync(fromRoot('docs/tutorial.md'), 'utf8');
const blocks = (kind) => [...page.matchAll(new RegExp(`^\`\`\`${kind}\n(.*?)^\`\`\``, 'gms'))].map(([, text]) => text);
const clone = temporaryDirectory();
const cwd = join(clone, 'data/tutorial');

t.test('the commands give what is shown, in order', async (t) => {
  symlinkSync(fromRoot('examples'), join(clone, 'examples'));
  const script = `exec 2>&1; npx() { "${process.execPath}" "${MAIN}" "\${@:2}"; }\n${blocks('sh').join('')}`;
  const { status, stdout } = await run('bash', ['-e', '-c', script], { cwd: clone });
  t.equal(status, 0, 'every command succeeds', { stdout });
  const shown = blocks('text')
    .join('')
    .split(/[…\n]/)
    .map((part) => part.trim())
    .filter(Boolean);
  t.ok(shown.length > 10);
  let rest = stdout;
  for (const part of shown) {
    t.ok(rest.includes(part), part);
    rest = rest.slice(rest.indexOf(part) + 1);
  }
  t.ok(readFileSync(join(cwd, 'map.html'), 'utf8').includes('<title>2026-06-17'));
});

t.test("the rows that it shows are the files' own", async (t) => {
  const files = ['orders', 'lines'].map((name) => readFileSync(fromRoot(`examples/tutorial/${name}.csv`), 'utf8'));
  const rows = [...page.matchAll(/^\|( \w.*)\|$/gm)].map(([, row]) => row.replaceAll(' ', '').replaceAll('|', ','));
  t.ok(rows.length > 5);
  t.strictSame(
    rows.filter((row) => !files.join('').split('\n').includes(row)),
    [],
  );
});

t.test('a slip in these commands gets one line', async (t) => {
  for (const [args, status, cause] of [
    [
      'report result.json day.json prices',
      2,
      /^dayahead: the files are in the wrong order: result.json is a result; .*\n$/,
    ],
    [
      'report day.json result.json prices --format json --out p.csv',
      2,
      /^dayahead: p.csv would hold json, not csv; .*\n$/,
    ],
    [
      'report day.json outage-result.json prices',
      1,
      /^dayahead: outage-result.json is no valid result of this session .*\n$/,
    ],
  ]) {
    t.match(await dayahead(args.split(' '), { cwd }), { status, stdout: /^$/, stderr: cause }, args);
  }
});
