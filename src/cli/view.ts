// dayahead view: from files to one HTML page with the map.
import { fstatSync } from 'node:fs';
import { readMarket } from '../market/read.js';
import { Outcome } from '../reports/outcome.js';
import { portalFile } from '../reports/portal/file.js';
import { type Snapshot, snapshotOf } from '../reports/portal/snapshot.js';
import { BUDGET_FLAGS, BUDGET_HELP, readBudget } from './budget.js';
import type { Assignment } from './clear/messages.js';
import { solve } from './clear/solve.js';
import { EXIT, Failure, readArguments, UsageError } from './command.js';
import { checkOutputs, print, writeOutput } from './output.js';
import { IMPORT_FLAGS, IMPORT_HELP } from './session.js';
import { readThreads, THREADS_FLAG, THREADS_HELP } from './threads.js';
import { type Day, readDays } from './view/days.js';

export const help = `Usage: dayahead view FILES… [--out FILE] [--public] [--time-limit S] [--gap EUR] [--threads N]

Writes one HTML file that works offline: a map of prices and flows, tables, curves, explanations and downloads.
${IMPORT_HELP}
It is cleared unless its result is among the FILES. JSON sessions of several days give a page for each day.

  --out FILE       by default dayahead-DAY.html, or standard output if that is redirected to a file
  --public         name no order, and leave out the curves and indicators
${BUDGET_HELP}
${THREADS_HELP}

Exit status 1: a session has no result, or the result given breaks the market rules.`;

const FLAGS = { out: { type: 'string' }, public: { type: 'boolean' } } as const;

export async function run(args: string[]): Promise<number> {
  const flags = { ...FLAGS, ...BUDGET_FLAGS, ...THREADS_FLAG, ...IMPORT_FLAGS };
  const { values, positionals } = readArguments(args, ['FILES…'], flags);
  const options = { ...readBudget(values), threads: readThreads(values) };
  if (/\.(json|csv|xlsx|xml)(\.gz)?$/i.test(values.out ?? '')) {
    throw new UsageError(`--out ${values.out}: the page is HTML, so name it .html; "dayahead report" writes tables`);
  }
  checkOutputs([values.out], positionals);
  const days = await readDays(positionals, values);
  const out = values.out ?? (fstatSync(process.stdout.fd).isFile() ? '-' : `dayahead-${days[0].deliveryDay}.html`);
  checkOutputs([out], positionals);

  const snapshots: Snapshot[] = [];
  for (const day of days) {
    const outcome = day.outcome ?? (await cleared(day, options));
    process.stderr.write(`Explaining every price and flow of ${day.deliveryDay}\n`);
    snapshots.push(await snapshotOf(outcome, values.public === true));
  }
  await writeOutput(out, await portalFile(snapshots));
  if (out !== '-') await print(`${out}\n`);
  return EXIT.done;
}

async function cleared({ path, text }: Day, options: Assignment['options']): Promise<Outcome> {
  const assignment = { options, wantsSummary: false, startedAtSeconds: process.uptime() };
  const ending = await solve(async () => ({ path, text }), assignment);
  // From here on there is nothing to publish early, and Ctrl-C ends the process as usual.
  process.removeAllListeners('SIGINT');
  if (ending.kind === 'cleared') return new Outcome(readMarket(JSON.parse(text)), JSON.parse(ending.resultJson));
  throw new (ending.status === EXIT.badInput ? UsageError : Failure)(ending.description);
}
