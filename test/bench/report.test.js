import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { fromRoot, run } from '../support/cli.js';

const bench = (cwd, flags) =>
  run(process.execPath, [fromRoot('dist-bench/main.js'), '--results', 'runs.jsonl', '--plot', 'gap.svg', ...flags], {
    cwd,
  });

t.test('the report judges the latest run of each case, and plots the searches', async (t) => {
  const record = (name, input, outcome) =>
    JSON.stringify({
      formatVersion: 1,
      case: name,
      input,
      sizes: { segments: 100, blocks: 5000 },
      machine: 'M',
      ...outcome,
    });
  const progress = [
    { seconds: 10, welfare: 0, upperBound: 10_000 },
    { seconds: 20, welfare: 9000, upperBound: 10_000 },
  ];
  const cwd = t.testdir({
    'runs.jsonl': [
      record('steps', 'seed 1', { wallSeconds: 10, status: 'optimal' }),
      record('steps', 'seed 1', { wallSeconds: 30, status: 'optimal' }),
      record('steps', 'seed 2', { wallSeconds: 30, status: 'optimal' }),
      record('textbook', 'seed 1', { wallSeconds: 200, solveSeconds: 150, status: 'relaxation only' }),
      record('minute', 'seed 1', { wallSeconds: 61, status: 'feasible', welfare: 9000, upperBound: 10_000, progress }),
      record('full', 'seed 1', { failure: 'out of memory' }),
    ].join('\n'),
  });
  const { status, stdout } = await bench(cwd, ['--report']);
  t.equal(status, 0);
  t.strictSame(
    stdout
      .split('\n')
      .slice(2, -3)
      .map((row) => row.split('|').at(-2).trim()),
    ['**no**: 5.0× as fast', 'needs the case "textbook"', 'yes', '150.0 s in HiGHS', '**no**: out of memory'],
  );
  t.match(stdout, '| feasible | 9,000 | 10,000 | 1,000 |');
  // The axes run from 10 to 100 s over 80 to 730 px, and from 1,000 to 20,000 EUR over 350 to 50 px.
  t.match(readFileSync(join(cwd, 'gap.svg'), 'utf8'), 'd="M80 119.4H275.7V350H590.5"');
});

t.test('a small Europe is cleared and measured as a process of its own', async (t) => {
  const cwd = t.testdir();
  const { status } = await bench(cwd, '--case hourly --seed 4 --segments 4 --blocks 20'.split(' '));
  t.equal(status, 0);
  const measured = JSON.parse(readFileSync(join(cwd, 'runs.jsonl'), 'utf8'));
  t.hasStrict(measured, { case: 'hourly', input: 'seed 4', sizes: { segments: 4, blocks: 20 } });
  t.ok(measured.welfare > 0 && measured.welfare <= measured.upperBound);
  t.ok(measured.peakRssMb > 0 && measured.cpuSeconds > 0);
});
