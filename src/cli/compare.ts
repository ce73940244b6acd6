// dayahead compare: the what-if.
import { compareOutcomes } from '../reports/compare/compare.js';
import { EXIT, readArguments } from './command.js';
import { describeComparison } from './comparison.js';
import { readOutcome } from './outcome.js';
import { print } from './output.js';
import { IMPORT_FLAGS } from './session.js';

export const help = `Usage: dayahead compare SESSION RESULT SESSION RESULT [--all] [--json]

Shows what changed from the first session to the second: welfare, prices, flows and accepted orders.
Each session is one file: JSON, or a workbook or archive that "dayahead import" reads, with its options.

  --all    list every order that changed, not only the largest
  --json   print JSON, with every period and order that changed

Exit status 1: a result breaks the market rules.`;

const FLAGS = { all: { type: 'boolean' }, json: { type: 'boolean' }, ...IMPORT_FLAGS } as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, ['SESSION', 'RESULT', 'SESSION', 'RESULT'], FLAGS);
  const before = await readOutcome(positionals.slice(0, 2), values);
  const after = await readOutcome(positionals.slice(2), values);
  const comparison = compareOutcomes(before, after);
  await print(values.json ? `${JSON.stringify(comparison)}\n` : describeComparison(comparison, values.all === true));
  return EXIT.done;
}
