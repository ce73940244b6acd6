// node scripts/run-tests.js [--generated] [--strict] [FILE OR FOLDER…]
// Runs each test file in a plain Node process. tap's own runner adds module hooks to every process and thread, which
// cost more than most of these files do.
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

/** Long runs over generated sessions, the longest first. */
const GENERATED = [
  'test/fuzz/',
  'test/reports/generated.',
  'test/search/subsolvers.',
  'test/search/threads.',
  'test/auction/decisions.',
  'test/rules/intuitive.',
  'test/kpis/cleared.',
  'test/exchanges/random.',
];
/** These spend much of their time waiting for other processes, so they start first and more run than there are cores. */
const WAITING = ['test/service/worker-faults.', 'test/service/redis-', 'test/service/', 'test/monitor/', 'test/cli/'];
const TIMEOUT_SECONDS = 600;
// As in the command: V8 would optimise parts of HiGHS that a small day barely uses.
const NODE_FLAGS = ['--wasm-tiering-budget=20000000'];

const flag = { type: 'boolean' };
const { values, positionals } = parseArgs({ options: { generated: flag, strict: flag }, allowPositionals: true });
const strict = values.strict ? { TAP_FAIL_SKIP: '1', TAP_FAIL_ONLY: '1', TAP_FAIL_TODO: '1' } : {};
const env = { TAP_TIMEOUT: String(TIMEOUT_SECONDS), ...process.env, ...strict };

function rankIn(prefixes, file) {
  const rank = prefixes.findIndex((prefix) => file.startsWith(prefix));
  return rank < 0 ? prefixes.length : rank;
}

function isChosen(file) {
  if (positionals.length > 0) return positionals.some((path) => file.startsWith(join(path)));
  return GENERATED.some((prefix) => file.startsWith(prefix)) === Boolean(values.generated);
}

/** Resolves to whether the file passed. */
function run(file) {
  const startedMs = performance.now();
  const options = { env, maxBuffer: 2 ** 28, timeout: 2000 * TIMEOUT_SECONDS, killSignal: 'SIGKILL' };
  return new Promise((resolve) => {
    execFile(process.execPath, [...NODE_FLAGS, file], options, (error, stdout, stderr) => {
      const checks = Number(/^# \{ total: (\d+)/m.exec(stdout)?.[1] ?? 0);
      const passed = !error && checks > 0;
      const seconds = ((performance.now() - startedMs) / 1000).toFixed(1);
      console.log(`${passed ? 'ok  ' : 'FAIL'} ${file}: ${checks} checks, ${seconds} s`);
      const notes = passed
        ? (stdout.match(/^.*# (SKIP|TODO)\b.*\n/gm) ?? []).join('')
        : stdout.replace(/^ *ok .*\n/gm, '');
      process.stdout.write(notes + stderr);
      resolve(passed);
    });
  });
}

const order = values.generated ? GENERATED : WAITING;
const files = readdirSync('test', { recursive: true })
  .map((name) => join('test', name))
  .filter((file) => file.endsWith('.test.js') && isChosen(file))
  .sort((a, b) => rankIn(order, a) - rankIn(order, b) || a.localeCompare(b));

const waiting = files.values();
const failed = [];
const jobs = availableParallelism() + (values.generated ? 0 : 2);
await Promise.all(
  Array.from({ length: jobs }, async () => {
    for (const file of waiting) if (!(await run(file))) failed.push(file);
  }),
);
console.log(`\n${[...failed, `${files.length - failed.length} passed, ${failed.length} failed`].join('\n')}`);
if (failed.length > 0 || files.length === 0) process.exitCode = 1;
