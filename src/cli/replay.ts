import { replay } from '../auction/replay.js';
import { EXIT, readArguments } from './command.js';
import { blamingEither, readJson } from './input.js';
import { checkOutputs, writeOutput } from './output.js';
import { readThreads, THREADS_FLAG, THREADS_HELP } from './threads.js';

export const help = `Usage: dayahead replay SESSION AUDIT [--out FILE] [--threads N]

Re-creates a result from its audit trail, byte for byte, and prints it.
If it cannot, it names the first step that differs and exits with status 1.

  --out FILE       write the result to FILE instead
${THREADS_HELP}`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, ['SESSION', 'AUDIT'], {
    out: { type: 'string', default: '-' },
    ...THREADS_FLAG,
  });
  const threads = readThreads(values);
  checkOutputs([values.out], positionals);
  const session = await readJson(positionals[0]);
  const audit = await readJson(positionals[1]);
  const { resultJson } = await blamingEither(positionals, session, () => replay(session, audit, { threads }));
  await writeOutput(values.out, resultJson);
  return EXIT.done;
}
