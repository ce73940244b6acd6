// `npm run bench`: measures whole processes, keeps each run as it ends, and reports the latest of each.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { EXIT, readArguments, UsageError } from '../dist/cli/command.js';
import { print } from '../dist/cli/output.js';
import { type BenchCase, CASES } from './cases.js';
import { DEFAULT_SETTINGS } from './europe/day.js';
import { measure, scriptPath } from './measure.js';
import { gapPlot } from './plot.js';
import { appendRun, latestRuns, type Outcome, RECORD_FORMAT_VERSION, type Run, type Sizes } from './record.js';
import { readCount, runScript } from './script.js';
import { markdownRow, markdownTable } from './table.js';

const HELP = `Usage: npm run bench -- [--case NAME,...] [--seed 1,2,3] [--report]

Measures each case as a whole process and prints a Markdown table. Everything together takes about an hour.

  --case NAME,...   only these cases
  --seed N,...      the generator's seeds (1,2,3)
  --report          measure nothing; print the table and draw the plot from the results so far
  --results FILE    each run is appended here, and the latest of each case and input is reported
                    (bench/results.jsonl)
  --plot FILE       the gap against time (docs/gap-over-time.svg; at other sizes, only if this is given)
  --cases FOLDER    the Italian and Iberian days (../shared/cases)
  --segments N, --blocks N   a smaller or larger Europe

${CASES.map(({ name, title }) => `  ${name.padEnd(10)}${title}`).join('\n')}
`;

const FLAGS = {
  case: { type: 'string', default: CASES.map(({ name }) => name).join() },
  seed: { type: 'string', default: '1,2,3' },
  report: { type: 'boolean', default: false },
  results: { type: 'string', default: scriptPath('../bench/results.jsonl') },
  plot: { type: 'string' },
  cases: { type: 'string', default: scriptPath('../../shared/cases') },
  segments: { type: 'string', default: `${DEFAULT_SETTINGS.segments}` },
  blocks: { type: 'string', default: `${DEFAULT_SETTINGS.blocks}` },
} as const;

interface Plan {
  seeds: number[];
  sizes: Sizes;
  casesFolder: string;
  resultsPath: string;
  scratch: string;
}

interface Input {
  name: string;
  /** Returns the path of the session, which it may have to generate. */
  prepare(): string;
}

function findCase(name: string): BenchCase {
  const found = CASES.find((benchCase) => benchCase.name === name);
  if (!found) throw new UsageError(`unknown case ${name}; the cases are ${FLAGS.case.default}`);
  return found;
}

function inputsOf({ input }: BenchCase, { seeds, sizes, casesFolder, scratch }: Plan): Input[] {
  if (typeof input === 'string') {
    return (existsSync(casesFolder) ? readdirSync(casesFolder).sort() : [])
      .filter((file) => file.startsWith(input) && file.endsWith('.session.json.gz'))
      .map((file) => ({ name: file.slice(input.length, file.indexOf('.')), prepare: () => join(casesFolder, file) }));
  }
  // In a process of its own, so that this one holds no memory and collects no garbage during a measurement.
  const generate = (seed: number): string => {
    const flags = Object.entries({ ...sizes, ...input(sizes), seed }).map(([name, value]) =>
      name === 'stepsOnly' ? '--steps-only' : value === true ? `--${name}` : `--${name}=${value}`,
    );
    const path = join(scratch, 'session.json');
    measure(scriptPath('europe.js'), [...flags, '--out', path]);
    return path;
  };
  return seeds.map((seed) => ({ name: `seed ${seed}`, prepare: () => generate(seed) }));
}

function attempt(benchCase: BenchCase, input: Input, scratch: string): Outcome {
  try {
    const path = input.prepare();
    return { inputMb: statSync(path).size / 1e6, ...benchCase.run(path, scratch) };
  } catch (error) {
    return { failure: error instanceof Error ? error.message : String(error) };
  }
}

/** Returns whether every run ended with a result. */
function measureCase(benchCase: BenchCase, plan: Plan): boolean {
  const inputs = inputsOf(benchCase, plan);
  if (inputs.length === 0) process.stderr.write(`Skipped ${benchCase.name}: no such cases in ${plan.casesFolder}\n`);
  let succeeded = true;
  for (const input of inputs) {
    const run: Run = {
      formatVersion: RECORD_FORMAT_VERSION,
      case: benchCase.name,
      input: input.name,
      sizes: plan.sizes,
      machine: `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown CPU'}, Node ${process.versions.node}`,
      measuredAt: new Date().toISOString(),
      ...attempt(benchCase, input, plan.scratch),
    };
    appendRun(plan.resultsPath, run);
    process.stderr.write(`${markdownRow(benchCase, run, latestRuns(plan.resultsPath, plan.sizes))}\n`);
    succeeded &&= run.failure === undefined;
  }
  return succeeded;
}

/** Each seed's longest search. */
function drawPlot(runs: Run[], path: string): void {
  const searches = ['minute', 'full'].flatMap((name) =>
    runs.filter((run) => run.case === name && run.progress?.length),
  );
  const longest = [...new Map(searches.map((run) => [run.input, run])).values()];
  if (longest.length === 0) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, gapPlot('Proven gap: Europe at 15 minutes', longest));
}

await runScript(HELP, async (args) => {
  const { values } = readArguments(args, [], FLAGS);
  const chosen = values.report ? [] : values.case.split(',').map(findCase);
  const seeds = values.seed.split(',').map((seed) => readCount('--seed', seed));
  const sizes = { segments: readCount('--segments', values.segments), blocks: readCount('--blocks', values.blocks) };
  const scratch = mkdtempSync(join(tmpdir(), 'dayahead-bench-'));
  let succeeded = true;
  try {
    const plan = { seeds, sizes, casesFolder: values.cases, resultsPath: values.results, scratch };
    for (const benchCase of chosen) succeeded = measureCase(benchCase, plan) && succeeded;
  } finally {
    rmSync(scratch, { recursive: true });
  }

  const runs = latestRuns(values.results, sizes);
  if (runs.length === 0) throw new UsageError(`${values.results} holds no runs at these sizes`);
  await print(markdownTable(runs));
  const standard = values.segments === FLAGS.segments.default && values.blocks === FLAGS.blocks.default;
  const plotPath = values.plot ?? (standard ? scriptPath('../docs/gap-over-time.svg') : undefined);
  if (plotPath) drawPlot(runs, plotPath);
  return succeeded ? EXIT.done : EXIT.failed;
});
