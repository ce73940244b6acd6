// `npm run bench`: measures whole processes, keeps each run as it ends, and reports the latest of each.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { EXIT, readArguments, readNumber, UsageError } from '../dist/cli/command.js';
import { print } from '../dist/cli/output.js';
import { BASELINE_COMMIT, BUILDS, type Build, baselineCommand, CURRENT_COMMAND } from './builds.js';
import { measureCases } from './campaign.js';
import { CASES } from './cases.js';
import { DEFAULT_SETTINGS } from './europe/day.js';
import { scriptPath } from './measure.js';
import { gapPlot } from './plot.js';
import { latestRuns, type Run } from './record.js';
import { readCount, runScript } from './script.js';
import { markdownTables } from './table.js';

const HELP = `Usage: npm run bench -- [--case NAME,...] [--input NAME,...] [--seed N,...] [--build NAME,...] [--report]

Measures each case as a whole process, for this build and that of ${BASELINE_COMMIT}, and prints Markdown tables.
Everything together takes about three hours.

  --case NAME,...    only these cases
  --input NAME,...   only these inputs, as the tables name them: r1, income
  --seed N,...       the generators' seeds (1,2,3 for Europe, and 1 for the hard days)
  --time-limit S     in place of the limit of each case that has one
  --build NAME,...   current, baseline or both; the baseline's earlier runs stay in the tables
  --baseline FOLDER  an existing build of ${BASELINE_COMMIT} (otherwise it is built from git, into .bench-cache)
  --report           measure nothing; print the tables and draw the plot from the results so far
  --results FILE     each run is appended here as it ends, and the latest of each is reported (bench/results.jsonl)
  --plot FILE        the gap against time (docs/gap-over-time.svg; at other sizes, only if this is given)
  --cases FOLDER     the sessions with known answers (../shared/cases)
  --tools FOLDER     europe.mjs and hard-days.mjs, which make the hard days (../shared/tools)
  --segments N, --blocks N   a smaller or larger Europe

${CASES.map(({ name, title, limitSeconds }) => `  ${name.padEnd(13)}${title}${limitSeconds ? ` (${limitSeconds} s)` : ''}`).join('\n')}
`;

const FLAGS = {
  case: { type: 'string', default: CASES.map(({ name }) => name).join() },
  input: { type: 'string' },
  seed: { type: 'string' },
  'time-limit': { type: 'string' },
  build: { type: 'string', default: BUILDS.join() },
  baseline: { type: 'string' },
  report: { type: 'boolean', default: false },
  results: { type: 'string', default: scriptPath('../bench/results.jsonl') },
  plot: { type: 'string' },
  cases: { type: 'string', default: scriptPath('../../shared/cases') },
  tools: { type: 'string', default: scriptPath('../../shared/tools') },
  segments: { type: 'string', default: `${DEFAULT_SETTINGS.segments}` },
  blocks: { type: 'string', default: `${DEFAULT_SETTINGS.blocks}` },
} as const;

function choose<T>(what: string, names: string, all: readonly T[], nameOf: (one: T) => string): T[] {
  return names.split(',').map((name) => {
    const found = all.find((one) => nameOf(one) === name);
    if (!found) throw new UsageError(`unknown ${what} ${name}; the ${what}s are ${all.map(nameOf).join(', ')}`);
    return found;
  });
}

/** Each seed's longest search. */
function drawPlot(runs: Run[], path: string): void {
  const searches = ['minute', 'full'].flatMap((name) =>
    runs.filter((run) => run.case === name && run.build === 'current' && run.progress?.length),
  );
  const longest = [...new Map(searches.map((run) => [run.input, run])).values()];
  if (longest.length === 0) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, gapPlot('Proven gap: Europe at 15 minutes', longest));
}

await runScript(HELP, async (args) => {
  const { values } = readArguments(args, [], FLAGS);
  const chosen = values.report ? [] : choose('case', values.case, CASES, ({ name }) => name);
  const builds = choose('build', values.build, BUILDS, String);
  const seeds = values.seed?.split(',').map((seed) => readCount('--seed', seed));
  const sizes = { segments: readCount('--segments', values.segments), blocks: readCount('--blocks', values.blocks) };
  const limitSeconds = readNumber('--time-limit', values['time-limit'], 'above 0');
  const commandOf = (build: Build): string =>
    build === 'current' ? CURRENT_COMMAND : baselineCommand(values.baseline);
  const scratch = mkdtempSync(join(tmpdir(), 'dayahead-bench-'));
  let succeeded: boolean;
  try {
    succeeded = measureCases(chosen, {
      ...{ seeds, sizes, casesFolder: values.cases, toolsFolder: values.tools, scratch },
      ...{ inputs: values.input?.split(','), builds, commandOf, limitSeconds, resultsPath: values.results },
    });
  } finally {
    rmSync(scratch, { recursive: true });
  }

  const runs = latestRuns(values.results, sizes);
  if (runs.length === 0) throw new UsageError(`${values.results} holds no runs at these sizes`);
  await print(markdownTables(runs));
  const standard = values.segments === FLAGS.segments.default && values.blocks === FLAGS.blocks.default;
  const plotPath = values.plot ?? (standard ? scriptPath('../docs/gap-over-time.svg') : undefined);
  if (plotPath) drawPlot(runs, plotPath);
  return succeeded ? EXIT.done : EXIT.failed;
});
