import { clear } from '../auction/clear.js';
import { BUDGET_FLAGS, BUDGET_HELP, readBudget } from './budget.js';
import { EXIT, readArguments } from './command.js';
import { blaming, readJson } from './input.js';
import { checkOutputs, print, writeOutput } from './output.js';
import { ProgressDisplay } from './progress.js';
import { summarise } from './summary.js';
import { readThreads, THREADS_FLAG, THREADS_HELP } from './threads.js';

export const help = `Usage: dayahead clear SESSION [--out FILE] [--audit FILE] [--time-limit S] [--gap EUR] [--threads N]

Clears a session and prints the result as JSON, or a summary on a terminal. Progress goes to standard error.

  --out FILE       write the result to FILE instead; - prints the JSON even on a terminal
  --audit FILE     write the audit trail, from which "dayahead replay" re-creates the result
${BUDGET_HELP}
${THREADS_HELP}

A FILE whose name ends in .gz is gzipped.`;

/** `performance.now()` counts from the start of the process, so loading and parsing are inside the budget. */
const PROCESS_START_MS = 0;

export async function run(args: string[]): Promise<number> {
  const flags = { out: { type: 'string' }, audit: { type: 'string' }, ...BUDGET_FLAGS, ...THREADS_FLAG } as const;
  const { values, positionals } = readArguments(args, ['SESSION'], flags);
  const [path] = positionals;
  const budget = { ...readBudget(values), threads: readThreads(values) };
  const out = values.out ?? (process.stdout.isTTY ? undefined : '-');
  checkOutputs([out, values.audit], positionals);

  const display = new ProgressDisplay(process.stderr);
  const { result, resultJson, audit } = await blaming(path, async () =>
    clear(await readJson(path), { ...budget, startedAtMs: PROCESS_START_MS, onProgress: (now) => display.show(now) }),
  ).finally(() => display.end());

  // Each is written even if the other fails: the run may have taken ten minutes.
  try {
    if (out !== undefined) await writeOutput(out, resultJson);
  } finally {
    if (values.audit !== undefined) await writeOutput(values.audit, `${JSON.stringify(audit)}\n`);
  }
  if (process.stdout.isTTY && out !== '-' && values.audit !== '-') await print(summarise(result, audit));
  return EXIT.done;
}
