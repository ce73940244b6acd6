// What the benchmark's entry points share.
import { type Command, UsageError } from '../dist/cli/command.js';
import { reportFailure } from '../dist/cli/failure.js';
import { print, watchStandardStreams } from '../dist/cli/output.js';

export async function runScript(help: string, run: Command['run']): Promise<void> {
  const args = process.argv.slice(2);
  watchStandardStreams();
  if (args.includes('--help')) await print(help);
  else process.exitCode = await run(args).catch(reportFailure);
}

export function readCount(flag: string, text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new UsageError(`${flag} ${text} is not allowed; expected a whole number`);
}
