// The runs as a Markdown table.
import { grouped } from '../dist/cli/text.js';
import { type BenchCase, CASES, gapEur } from './cases.js';
import type { Run } from './record.js';

const HEADINGS = 'case | input | wall s | CPU s | peak MB | status | welfare EUR | bound EUR | gap EUR | target | met';

export function markdownTable(runs: Run[]): string {
  const rows = CASES.flatMap((benchCase) =>
    runs.filter((run) => run.case === benchCase.name).map((run) => markdownRow(benchCase, run, runs)),
  );
  const machines = [...new Set(runs.map(({ machine }) => machine))].join('; ');
  const rule = '|---|---|--:|--:|--:|---|--:|--:|--:|---|---|';
  return `| ${HEADINGS} |\n${rule}\n${rows.join('\n')}\n\nMeasured on ${machines}.\n`;
}

export function markdownRow({ title, target, judge }: BenchCase, run: Run, runs: Run[]): string {
  const { met, note } = run.failure
    ? { met: false, note: run.failure.replaceAll('|', '\\|') }
    : judge(run, (name) => runs.find((other) => other.case === name && other.input === run.input));
  const figure = (value: number | undefined, decimals = 0): string =>
    value === undefined ? '' : grouped(value, decimals);
  const cells = [
    title,
    run.input,
    figure(run.wallSeconds, 2),
    figure(run.cpuSeconds, 2),
    figure(run.peakRssMb),
    run.status ?? 'failed',
    figure(run.welfare),
    figure(run.upperBound),
    figure(gapEur(run)),
    target,
    [met === undefined ? undefined : met ? 'yes' : '**no**', note].filter(Boolean).join(': '),
  ];
  return `| ${cells.join(' | ')} |`;
}
