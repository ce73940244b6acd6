import { replay } from '../auction/replay.js';
import { BadResult, replayDecisions } from '../auction/replay-decisions.js';
import { EXIT, readArguments, UsageError } from './command.js';
import { BadFile } from './failure.js';
import { blamingEither, readJson } from './input.js';
import { readPair } from './outcome.js';
import { checkJsonOutputs, checkOutputs, writeOutput } from './output.js';
import { IMPORT_FLAGS, IMPORT_HELP } from './session.js';
import { readThreads, THREADS_FLAG, THREADS_HELP } from './threads.js';

export const help = `Usage: dayahead replay SESSION… AUDIT [--out FILE] [--threads N]
       dayahead replay SESSION… AUDIT --decisions [--result FILE] [--out FILE]

Re-creates a result from its audit trail, byte for byte, and prints it. That takes the release which cleared it.
If it cannot, it names the first step that differs and exits with status 1.
${IMPORT_HELP}

  --decisions      re-create every price and volume from the final decisions, with no search; works across releases
  --result FILE    the published result, to compare with; a version 1 trail's decisions are read from it
  --out FILE       write the result to FILE instead
${THREADS_HELP}`;

const FLAGS = {
  decisions: { type: 'boolean' },
  result: { type: 'string' },
  out: { type: 'string', default: '-' },
  ...THREADS_FLAG,
  ...IMPORT_FLAGS,
} as const;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, ['SESSION…', 'AUDIT'], FLAGS);
  const threads = readThreads(values);
  if (values.result !== undefined && !values.decisions) throw new UsageError('--result needs --decisions');
  if (values.result === '-' && positionals.includes('-'))
    throw new UsageError('only one file can be - (standard input)');
  checkJsonOutputs([values.out]);
  checkOutputs([values.out], positionals.concat(values.result ?? []));
  const { sessionPath, session, path, document: audit } = await readPair(positionals, values, 'an audit trail');
  const { resultJson } = await blamingEither<{ resultJson: string }>([sessionPath, path], session, () =>
    values.decisions ? fromDecisions(session, audit, values.result) : replay(session, audit, { threads }),
  );
  await writeOutput(values.out, resultJson);
  return EXIT.done;
}

async function fromDecisions(session: unknown, audit: unknown, resultPath?: string): Promise<{ resultJson: string }> {
  const published = resultPath === undefined ? undefined : await readJson(resultPath);
  const recreated = await replayDecisions(session, audit, published).catch((error: unknown) => {
    throw error instanceof BadResult && resultPath ? new BadFile(resultPath, error) : error;
  });
  const agreement = resultPath
    ? "the welfare and every price and volume agree within the verifier's tolerances"
    : 'the welfare agrees; give --result FILE to compare every price and volume';
  const verdict = recreated.sameBytes
    ? 'are the same as those published'
    : `differ from those published, but ${agreement}`;
  process.stderr.write(`Re-created from the decisions. The bytes ${verdict}.\n`);
  return recreated;
}
