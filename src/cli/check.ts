import { check } from '../auction/check.js';
import { InputError } from '../market/errors.js';
import { EXIT, readArguments } from './command.js';
import { BadFile } from './failure.js';
import { blaming } from './input.js';
import { print } from './output.js';
import { IMPORT_FLAGS, IMPORT_HELP, readSessionText } from './session.js';
import { checkSize, parseSession } from './session-text.js';
import { counted, printable } from './text.js';
import { describeWarnings } from './warnings.js';

export const help = `Usage: dayahead check SESSION… [--json]

Reports, without clearing: invalid input (status 2), a network that contradicts itself (status 1), and the warnings
that need no result (status 0). A session without order books is judged on its network alone.
${IMPORT_HELP}

  --json  print the findings as JSON, as the service gives them`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, ['SESSION…'], { json: { type: 'boolean' }, ...IMPORT_FLAGS });
  const { path, text } = await readSessionText(positionals, values);
  await blaming(path, () => checkSize(text));
  const checked = await check(await blaming(path, () => parseSession(text)));
  const { problems, conflicts, warnings } = checked;
  if (values.json) await print(`${JSON.stringify(checked)}\n`);
  if (problems.length > 0) throw new BadFile(path, new InputError(problems));
  if (!values.json) {
    const limits = conflicts.map(({ kind, id, period, detail }) => `  ${kind} ${id}, period ${period}: ${detail}`);
    const verdict =
      conflicts.length > 0
        ? ['contradictory-network: The network contradicts itself. These cannot all hold:', ...limits]
        : [`The session is valid and its network is consistent, with ${counted(warnings.length, 'warning')}.`];
    await print(`${describeWarnings(warnings)}${verdict.map(printable).join('\n')}\n`);
  }
  return checked.ok ? EXIT.done : EXIT.failed;
}
