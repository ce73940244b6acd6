import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { milestonesOf } from '../../dist-bench/milestones.js';
import { fromRoot, run } from '../support/cli.js';
import { BEST_WELFARE_EUR, hardDay } from '../support/hard-day.js';

const bench = (cwd, flags) =>
  run(process.execPath, [fromRoot('dist-bench/main.js'), '--results', 'runs.jsonl', '--plot', 'gap.svg', ...flags], {
    cwd,
  });

t.test('the report shows the latest run of each case and build, and plots the searches', async (t) => {
  const record = (name, input, outcome) =>
    JSON.stringify({
      formatVersion: 1,
      case: name,
      input,
      build: 'current',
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
      record('steps', 'seed 2', { wallSeconds: 40, status: 'optimal' }),
      record('steps', 'seed 1', { wallSeconds: 50, status: 'optimal', build: 'baseline' }),
      record('coupled', 'ring', { limitSeconds: 600, expectedWelfare: 9500, marks: [{ ...progress[1], seconds: 60 }] }),
      record('textbook', 'seed 1', { wallSeconds: 200, solveSeconds: 150, status: 'relaxation only' }),
      record('minute', 'seed 1', { wallSeconds: 61, status: 'feasible', welfare: 9000, upperBound: 10_000, progress }),
      record('full', 'seed 1', { failure: 'out of memory' }),
    ].join('\n'),
  });
  const { status, stdout } = await bench(cwd, ['--report']);
  t.equal(status, 0);
  t.match(
    stdout,
    `| input | build | wall, s | status |
| --- | --- | --: | --- |
| seed 1 | current | 30.00 | optimal |
| seed 1 | e6d520d | 50.00 | optimal |
| seed 2 | current | 40.00 | optimal |

`,
  );
  t.match(stdout, /below expected at 60 s, EUR \| gap at 60 s, EUR \|\n.*\n\| ring .* \| 500 \| 1,000 \|\n/);
  t.match(stdout, '| feasible | 9,000 | 1,000 |');
  t.match(stdout, '| failed | out of memory |');
  // The axes run from 10 to 100 s over 80 to 730 px, and from 1,000 to 20,000 EUR over 350 to 50 px.
  t.match(readFileSync(join(cwd, 'gap.svg'), 'utf8'), 'd="M80 119.4H275.7V350H590.5"');
});

t.test('a small Europe is cleared and measured as a process of its own', async (t) => {
  const cwd = t.testdir();
  const { status } = await bench(cwd, '--case hourly --build current --seed 4 --segments 4 --blocks 20'.split(' '));
  t.equal(status, 0);
  const measured = JSON.parse(readFileSync(join(cwd, 'runs.jsonl'), 'utf8'));
  t.hasStrict(measured, { case: 'hourly', input: 'seed 4', sizes: { segments: 4, blocks: 20 } });
  t.ok(measured.welfare > 0 && measured.welfare <= measured.upperBound);
  t.ok(measured.peakRssMb > 0 && measured.cpuSeconds > 0);
});

t.test('milestones are read off the progress', async (t) => {
  const progress = [35, 50, 61].map((seconds) => ({ seconds, welfare: seconds, upperBound: 100 }));
  t.strictSame(milestonesOf(progress, 62), {
    firstResultSeconds: 35,
    reachedSeconds: 61,
    marks: [{ seconds: 60, welfare: 50, upperBound: 100 }],
  });
  t.equal(milestonesOf(progress, 62.1).reachedSeconds, undefined);
});

t.test('a chosen case with a known answer is measured on both builds', async (t) => {
  const line = (name) => JSON.stringify({ name, session: hardDay(), expected: { welfareAtLeast: BEST_WELFARE_EUR } });
  const cwd = t.testdir({ hard: { 'small.jsonl': `${line('one')}\n${line('other')}\n` } });
  const flags = ['--case', 'small', '--cases', '.', '--baseline', fromRoot('')];
  t.match(await bench(cwd, [...flags, '--input', 'third']), { status: 2, stderr: /has an input third/ });
  t.equal((await bench(cwd, [...flags, '--input', 'other'])).status, 0);
  const runs = readFileSync(join(cwd, 'runs.jsonl'), 'utf8').trim().split('\n');
  t.strictSame(
    runs.map((text) => JSON.parse(text)).map(({ input, build, asExpected }) => [input, build, asExpected]),
    ['current', 'baseline'].map((build) => ['other', build, true]),
  );
});
