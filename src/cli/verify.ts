import { verify } from '../auction/verify.js';
import { EXIT, readArguments } from './command.js';
import { blamingEither, readJson } from './input.js';
import { print } from './output.js';
import { counted, printable } from './text.js';

export const help = `Usage: dayahead verify SESSION RESULT

Checks a result against every market rule, with none of the code that clears.
Lists the violations and exits with status 1 if there are any.`;

export async function run(args: string[]): Promise<number> {
  const { positionals } = readArguments(args, ['SESSION', 'RESULT'], {});
  const session = await readJson(positionals[0]);
  const result = await readJson(positionals[1]);
  const violations = await blamingEither(positionals, session, () => verify(session, result));
  if (violations.length === 0) {
    await print('The result meets every market rule.\n');
    return EXIT.done;
  }
  const lines = violations.map(({ rule, where, detail }) => printable(`${rule}: ${where}: ${detail}`));
  await print(`${lines.join('\n')}\n${counted(lines.length, 'violation')}\n`);
  return EXIT.failed;
}
