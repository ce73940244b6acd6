import { clear } from '../auction/clear.js';
import type { ClearOptions } from '../auction/control.js';
import { statusWords } from '../reports/status-words.js';
import { BUDGET_FLAGS, BUDGET_HELP, readBudget } from './budget.js';
import { differences } from './cases/expected.js';
import { type Case, findCases } from './cases/folder.js';
import { EXIT, readArguments, UsageError } from './command.js';
import { describeFailure } from './failure.js';
import { print } from './output.js';
import { checkSize } from './session-text.js';
import { printable } from './text.js';
import { readThreads, THREADS_FLAG, THREADS_HELP } from './threads.js';

export const help = `Usage: dayahead cases FOLDER [--time-limit S] [--gap EUR] [--threads N]

Clears each case in FOLDER and compares the result with the one expected. Exits with status 1 if any case fails.
A case is a line {name, session, expected} of a *.jsonl file, or a pair NAME.session.json and NAME.expected.json.
In place of FOLDER, name one such file to run its cases alone.

${BUDGET_HELP}
${THREADS_HELP}`;

const MAX_REASONS_SHOWN = 10;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, ['FOLDER'], { ...BUDGET_FLAGS, ...THREADS_FLAG });
  const options = { ...readBudget(values), threads: readThreads(values) };
  const cases = await findCases(positionals[0]);
  if (cases.length === 0) {
    throw new UsageError(`${positionals[0]} holds no cases; expected *.jsonl, or *.session.json with *.expected.json`);
  }
  let failed = 0;
  for (const each of cases) {
    const { note, reasons } = await runCase(each, options);
    const shown = reasons.slice(0, MAX_REASONS_SHOWN);
    if (reasons.length > shown.length) shown.push(`and ${reasons.length - shown.length} more`);
    if (reasons.length > 0) failed++;
    const heading = `${reasons.length > 0 ? 'FAIL' : 'ok  '} ${each.name}${note}`;
    await print([heading, ...shown.map((reason) => `       ${reason}`)].map((line) => `${printable(line)}\n`).join(''));
  }
  await print(`${cases.length - failed} passed, ${failed} failed\n`);
  return failed > 0 ? EXIT.failed : EXIT.done;
}

async function runCase({ load }: Case, options: ClearOptions): Promise<{ note: string; reasons: string[] }> {
  try {
    const { session, expected } = await load();
    checkSize(JSON.stringify(session));
    const { result, audit } = await clear(session, options);
    const note = ` (${statusWords(result.status, audit.options.gapEur)}, ${audit.timing.totalSeconds.toFixed(2)} s)`;
    return { note, reasons: differences(expected, result) };
  } catch (error) {
    return { note: '', reasons: describeFailure(error).split('\n') };
  }
}
