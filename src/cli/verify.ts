import { verify } from '../auction/verify.js';
import { EXIT, readArguments } from './command.js';
import { blaming } from './input.js';
import { readPair } from './outcome.js';
import { print } from './output.js';
import { IMPORT_FLAGS, IMPORT_HELP } from './session.js';
import { counted, printable } from './text.js';

export const help = `Usage: dayahead verify SESSION… RESULT

Checks a result against every market rule, with none of the code that clears.
Lists the violations and exits with status 1 if there are any.
${IMPORT_HELP}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, ['SESSION…', 'RESULT'], IMPORT_FLAGS);
  const { sessionPath, session, document } = await readPair(positionals, values, 'a result');
  const violations = await blaming(sessionPath, () => verify(session, document));
  if (violations.length === 0) {
    await print('The result meets every market rule.\n');
    return EXIT.done;
  }
  const lines = violations.map(({ rule, where, detail }) => printable(`${rule}: ${where}: ${detail}`));
  await print(`${lines.join('\n')}\n${counted(lines.length, 'violation')}\n`);
  return EXIT.failed;
}
