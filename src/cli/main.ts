#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { quote } from '../market/pointer.js';
// The `dayahead` command. Each command is imported only when it runs, so that none pays for another's start-up.
import { packageVersion } from '../market/version.js';
import { type Command, EXIT, UsageError } from './command.js';
import { reportFailure } from './failure.js';
import { print, watchStandardStreams } from './output.js';

const COMMANDS: [name: string, summary: string, load: () => Promise<Command>][] = [
  ['clear', 'Clear a session and print its result', () => import('./clear.js')],
  ['verify', 'Check a result against every market rule', () => import('./verify.js')],
  ['replay', 'Re-create a result from its audit trail', () => import('./replay.js')],
  ['check', 'Find bad input and contradictions in a session, without clearing it', () => import('./check.js')],
  ['view', 'Write a map of prices, with tables and explanations, as one HTML file', () => import('./view.js')],
  ['import', "Merge tables, and exchanges' and TSOs' files, into a session", () => import('./import.js')],
  ['cases', 'Clear a folder of sessions with known answers, and compare', () => import('./cases.js')],
  ['explain', 'Say what set a price, or why an order or flow came out as it did', () => import('./explain.js')],
  ['report', 'Print a table, a document or the indicators of a result', () => import('./report.js')],
  ['compare', 'Show what changed between two sessions and their results', () => import('./compare.js')],
  ['serve', 'Run the HTTP service', () => import('./serve.js')],
  ['worker', 'Solve the sessions that are queued on Redis', () => import('./worker.js')],
  ['key', "Make, list or revoke the service's API keys", () => import('./key.js')],
  ['export', 'Write a stored session as one bundle, for verify and replay', () => import('./export.js')],
];

function overview(): string {
  return `Usage: dayahead COMMAND [ARGUMENTS]

Clears Europe's day-ahead electricity auction.

${COMMANDS.map(([name, summary]) => `  ${name.padEnd(9)}${summary}`).join('\n')}

"dayahead COMMAND --help" describes a command; "dayahead --version" prints the version.
Files may be gzipped, and - is standard input.
Exit status: 0 done, 1 violations or no solution, 2 bad input or usage, 130 aborted.
`;
}

function version(): string {
  return `${packageVersion()}\n`;
}

async function answer(text: string): Promise<number> {
  await print(text);
  return EXIT.done;
}

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === undefined) throw new UsageError(`a command is missing\n\n${overview()}`);
  if (name === '--version') return answer(version());
  if (['help', '--help', '-h'].includes(name)) return args[0] ? dispatch([args[0], '--help']) : answer(overview());

  const [, summary, load] = COMMANDS.find(([known]) => known === name) ?? [];
  if (!load) {
    const names = COMMANDS.map(([known]) => known).join(', ');
    throw new UsageError(`unknown command ${quote(name)}; the commands are ${names}`);
  }
  const command = await load();
  if (args.includes('--help') || args.includes('-h')) {
    return answer(`${(command.help ?? `Usage: dayahead ${name}\n\n${summary}`).trimEnd()}\n`);
  }
  return (await command.run(args)) ?? EXIT.done;
}

// V8 optimises parts of HiGHS that a small day barely uses, at a quarter of the run's CPU time. Make it wait longer.
setFlagsFromString('--wasm-tiering-budget=20000000');
watchStandardStreams();
// Never process.exit(): it would cut off output that is still on its way into a pipe.
process.exitCode = await dispatch(process.argv.slice(2)).catch(reportFailure);
