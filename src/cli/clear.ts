import { BUDGET_FLAGS, BUDGET_HELP, readBudget } from './budget.js';
import { solve } from './clear/solve.js';
import { EXIT, readArguments } from './command.js';
import { tellFailure } from './failure.js';
import { checkJsonOutputs, checkOutputs, print, writeOutput } from './output.js';
import { IMPORT_FLAGS, IMPORT_HELP, readSessionText } from './session.js';
import { readThreads, THREADS_FLAG, THREADS_HELP } from './threads.js';

export const help = `Usage: dayahead clear SESSION… [--out FILE] [--audit FILE] [--time-limit S] [--gap EUR] [--threads N]

Clears a session and prints the result as JSON, or a summary on a terminal. Progress goes to standard error.
${IMPORT_HELP}

  --out FILE       write the result to FILE instead; - prints the JSON even on a terminal
  --audit FILE     write the audit trail, from which "dayahead replay" re-creates the result
${BUDGET_HELP}
${THREADS_HELP}

Ctrl-C publishes the best valid result so far, with its audit trail. A second one aborts, with status 130.
A FILE whose name ends in .gz is gzipped.`;

export async function run(args: string[]): Promise<number> {
  const flags = { out: { type: 'string' }, audit: { type: 'string' }, ...BUDGET_FLAGS, ...THREADS_FLAG } as const;
  const { values, positionals } = readArguments(args, ['SESSION…'], { ...flags, ...IMPORT_FLAGS });
  const options = { ...readBudget(values), threads: readThreads(values) };
  const out = values.out ?? (process.stdout.isTTY ? undefined : '-');
  checkJsonOutputs([out, values.audit]);
  checkOutputs([out, values.audit], positionals);

  const wantsSummary = process.stdout.isTTY === true && out !== '-' && values.audit !== '-';
  const outcome = await solve(() => readSessionText(positionals, values), { options, wantsSummary });
  if (outcome.kind === 'failed') {
    tellFailure(outcome.description);
    return outcome.status;
  }

  // Each is written even if the other fails: the run may have taken ten minutes.
  try {
    if (out !== undefined) await writeOutput(out, outcome.resultJson);
  } finally {
    if (values.audit !== undefined) await writeOutput(values.audit, outcome.auditJson);
  }
  if (outcome.summary !== undefined) await print(outcome.summary);
  return EXIT.done;
}
