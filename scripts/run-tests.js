// node scripts/run-tests.js [--generated] [--strict] [FILE OR FOLDER…]
// Runs the test files in plain Node processes. tap's own runner adds module hooks to every process and thread, which
// cost more than most of these files do.
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism, getPriority, setPriority } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

/** Long runs over generated sessions, the longest first. */
const GENERATED = [
  'test/fuzz/',
  'test/reports/generated.',
  'test/search/subsolvers.',
  'test/search/threads.',
  'test/search/coupled.',
  'test/auction/decisions.',
  'test/rules/intuitive.',
  'test/bench/report.',
  'test/kpis/cleared.',
  'test/exchanges/random.',
];
/** Batches that mostly wait for locks and timeouts, and have to be on time. They all start at once. */
const WAITING = [
  ['test/service/worker-faults.'],
  ['test/service/redis-'],
  ['test/service/storage-faults.', 'test/service/parties.'],
];
/**
 * The files of a batch share a process, since loading and warming up take longer than most files' checks. A file is in
 * the first batch that has a prefix of it. Those that compute start with the longest, and give way to those that wait.
 */
const BATCHES = [
  ...WAITING,
  ['test/cli/'],
  ['test/service/s', 'test/service/t'],
  ['test/monitor/'],
  ['test/service/a', 'test/service/b', 'test/service/g'],
  ['test/service/'],
  ['test/reports/', 'test/bench/'],
  ['test/rules/'],
  ['test/import/', 'test/market/'],
  ['test/'],
];
const COMPUTING_NICENESS = 5;
const TIMEOUT_SECONDS = 900;
// As in the command: V8 would optimise parts of HiGHS that a small day barely uses.
const NODE_FLAGS = ['--wasm-tiering-budget=20000000'];

const flag = { type: 'boolean' };
const { values, positionals } = parseArgs({ options: { generated: flag, strict: flag }, allowPositionals: true });
const strict = values.strict ? { TAP_FAIL_SKIP: '1', TAP_FAIL_ONLY: '1', TAP_FAIL_TODO: '1' } : {};
// No test leaves this machine, and Node takes a tenth of a second over extra authorities at each start.
const env = { TAP_TIMEOUT: String(TIMEOUT_SECONDS), ...process.env, ...strict, NODE_EXTRA_CA_CERTS: undefined };

const startsWithAny = (file, prefixes) => prefixes.some((prefix) => file.startsWith(prefix));

function isChosen(file) {
  if (positionals.length > 0) return positionals.some((path) => file.startsWith(join(path)));
  return startsWithAny(file, GENERATED) === Boolean(values.generated);
}

function batchesOf(files) {
  if (values.generated) {
    const rankOf = (file) => GENERATED.findIndex((prefix) => file.startsWith(prefix));
    return files.toSorted((a, b) => rankOf(a) - rankOf(b)).map((file) => [file]);
  }
  const homeOf = (file) => BATCHES.find((prefixes) => startsWithAny(file, prefixes));
  return BATCHES.map((batch) => files.filter((file) => homeOf(file) === batch)).filter(({ length }) => length > 0);
}

/** From the part of a batch's output that is one file's. Its seconds are missing if the process ended before it did. */
function outcomeOf(file, output = '') {
  const seconds = /^ +# seconds: (.*)$/m.exec(output)?.[1];
  const checks = output.match(/^ *(not )?ok (?!.*# time=)/gm)?.length ?? 0;
  return { file, output, seconds, checks, passed: seconds !== undefined && checks > 0 && !/^ *not ok /m.test(output) };
}

function print({ file, output, seconds = '?', checks, passed }) {
  console.log(`${passed ? 'ok  ' : 'FAIL'} ${file}: ${checks} checks, ${seconds} s`);
  const notes = passed ? (output.match(/^.*# (SKIP|TODO)\b.*\n/gm) ?? []).join('') : output.replace(/^ *ok .*\n/gm, '');
  process.stdout.write(notes);
}

/** Resolves to the files that failed. */
function run(batch) {
  const options = { env, maxBuffer: 2 ** 28, timeout: 2000 * TIMEOUT_SECONDS, killSignal: 'SIGKILL' };
  const args = [...NODE_FLAGS, 'scripts/run-together.js', ...batch];
  return new Promise((resolve) => {
    const { pid } = execFile(process.execPath, args, options, (error, stdout, stderr) => {
      const outputs = stdout.split(/^(?=# Subtest: load test\/)/m).slice(1);
      const outcomes = batch.map((file, k) => outcomeOf(file, outputs[k]));
      // A process that ends badly by no file's fault fails them all.
      if (error && outcomes.every(({ passed }) => passed)) for (const outcome of outcomes) outcome.passed = false;
      outcomes.forEach(print);
      process.stdout.write(stderr);
      resolve(outcomes.filter(({ passed }) => !passed).map(({ file }) => file));
    });
    if (!startsWithAny(batch[0], WAITING.flat())) setPriority(pid, Math.max(getPriority(), COMPUTING_NICENESS));
  });
}

const files = readdirSync('test', { recursive: true })
  .map((name) => join('test', name))
  .filter((file) => file.endsWith('.test.js') && isChosen(file))
  .sort();

const waiting = batchesOf(files).values();
const failed = [];
const jobs = availableParallelism() + (values.generated ? 0 : WAITING.length);
await Promise.all(
  Array.from({ length: jobs }, async () => {
    for (const batch of waiting) failed.push(...(await run(batch)));
  }),
);
console.log(`\n${[...failed, `${files.length - failed.length} passed, ${failed.length} failed`].join('\n')}`);
if (failed.length > 0 || files.length === 0) process.exitCode = 1;
