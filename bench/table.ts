// The runs as Markdown: a table for each case, with the columns that its runs have figures for.
import { grouped } from '../dist/cli/text.js';
import { BASELINE_COMMIT, BUILDS } from './builds.js';
import { CASES } from './cases.js';
import { MARK_SECONDS } from './milestones.js';
import type { Run } from './record.js';

interface Column {
  heading: string;
  isText?: true;
  cell(run: Run): string | undefined;
}

type Standing = Pick<Run, 'welfare' | 'upperBound'>;

function figure(value: number | undefined, decimals = 0): string | undefined {
  return value === undefined ? undefined : grouped(value, decimals);
}

function less(from: number | undefined, welfare: number | undefined): string | undefined {
  return from === undefined || welfare === undefined ? undefined : figure(from - welfare);
}

/** Where a welfare is expected, the distance from it says more than eleven digits do. */
function standingColumns(when: string, standingOf: (run: Run) => Standing | undefined): Column[] {
  return [
    {
      heading: `welfare${when}, EUR`,
      cell: (run) => (run.expectedWelfare === undefined ? figure(standingOf(run)?.welfare) : undefined),
    },
    { heading: `below expected${when}, EUR`, cell: (run) => less(run.expectedWelfare, standingOf(run)?.welfare) },
    { heading: `gap${when}, EUR`, cell: (run) => less(standingOf(run)?.upperBound, standingOf(run)?.welfare) },
  ];
}

function markOf({ marks, limitSeconds = 0 }: Run, seconds: number): Standing | undefined {
  return limitSeconds > seconds ? marks?.find((mark) => mark.seconds === seconds) : undefined;
}

function yesOrNo(answer: boolean | undefined): string | undefined {
  return answer === undefined ? undefined : answer ? 'yes' : 'no';
}

const COLUMNS: Column[] = [
  { heading: 'input', isText: true, cell: ({ input }) => input },
  { heading: 'build', isText: true, cell: ({ build }) => (build === 'baseline' ? BASELINE_COMMIT : build) },
  { heading: 'limit, s', cell: ({ limitSeconds }) => limitSeconds?.toString() },
  { heading: 'wall, s', cell: ({ wallSeconds }) => figure(wallSeconds, 2) },
  { heading: 'CPU, s', cell: ({ cpuSeconds }) => figure(cpuSeconds, 2) },
  { heading: 'in HiGHS, s', cell: ({ solveSeconds }) => figure(solveSeconds, 1) },
  { heading: 'peak MB', cell: ({ peakRssMb }) => figure(peakRssMb) },
  { heading: 'status', isText: true, cell: ({ status }) => status ?? 'failed' },
  { heading: 'first result, s', cell: (run) => (run.limitSeconds ? figure(run.firstResultSeconds, 1) : undefined) },
  { heading: 'expected reached, s', cell: (run) => (run.limitSeconds ? figure(run.reachedSeconds, 1) : undefined) },
  ...MARK_SECONDS.flatMap((seconds) => standingColumns(` at ${seconds} s`, (run) => markOf(run, seconds))),
  ...standingColumns('', (run) => run),
  { heading: 'as expected', isText: true, cell: ({ asExpected }) => yesOrNo(asExpected) },
  { heading: 'same bytes', isText: true, cell: ({ sameBytes }) => yesOrNo(sameBytes) },
  { heading: 'failure', isText: true, cell: ({ failure }) => failure?.replaceAll('|', '\\|').replaceAll('\n', ' ') },
];

function tableOf(runs: Run[]): string {
  const columns = COLUMNS.filter(({ cell }) => runs.some((run) => cell(run) !== undefined));
  const inputs = [...new Set(runs.map(({ input }) => input))];
  const rank = ({ input, build }: Run): number => inputs.indexOf(input) * BUILDS.length + BUILDS.indexOf(build);
  const rows = [
    columns.map(({ heading }) => heading),
    columns.map(({ isText }) => (isText ? '---' : '--:')),
    ...runs.toSorted((a, b) => rank(a) - rank(b)).map((run) => columns.map(({ cell }) => cell(run) ?? '')),
  ];
  return rows.map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

export function markdownTables(runs: Run[]): string {
  const tables = CASES.flatMap(({ name, title }) => {
    const own = runs.filter((run) => run.case === name);
    return own.length > 0 ? [`### ${title}\n\n${tableOf(own)}\n`] : [];
  });
  return `${tables.join('')}Measured on ${[...new Set(runs.map(({ machine }) => machine))].join('; ')}.\n`;
}

/** One run, for whoever watches the benchmark. */
export function runLine(run: Run): string {
  const cells = COLUMNS.flatMap(({ heading, cell }) => (cell(run) === undefined ? [] : [`${heading}: ${cell(run)}`]));
  return `${run.case} | ${cells.join(' | ')}\n`;
}
