// What a command's module provides, and how it reads its arguments.
import { type ParseArgsConfig, parseArgs } from 'node:util';
import { quote } from '../market/pointer.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, aborted: 130 } as const;

export interface Command {
  /** Printed for --help. */
  help?: string;
  /** Resolves to the exit status. A UsageError or InputError gives status 2, and a ClearingError status 1. */
  run(args: string[]): Promise<number>;
}

/** The command line, or a file or setting that it names, cannot be used. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** The input is well formed, but the work cannot be done: status 1. */
export class Failure extends Error {
  override readonly name = 'Failure';
}

type Flags = NonNullable<ParseArgsConfig['options']>;
type Parsed<F extends Flags> = ReturnType<typeof parseArgs<{ options: F; allowPositionals: true }>>;

/** `operands` names the positional arguments, all required, as the help does. One that ends in … may be several. */
export function readArguments<const F extends Flags>(args: string[], operands: string[], flags: F): Parsed<F> {
  const parsed = parseFlags(args, flags);
  const { positionals } = parsed;
  const expected = `expected ${operands.join(' ') || 'none'} (see --help)`;
  if (positionals.length < operands.length) {
    throw new UsageError(`${operands[positionals.length].replace(/S?…/, '')} is missing; ${expected}`);
  }
  if (positionals.length > operands.length && !operands.some((name) => name.endsWith('…'))) {
    throw new UsageError(`unexpected argument ${quote(positionals[operands.length])}; ${expected}`);
  }
  if (positionals.indexOf('-') !== positionals.lastIndexOf('-')) {
    throw new UsageError('only one file can be - (standard input)');
  }
  return parsed;
}

function parseFlags<F extends Flags>(args: string[], options: F): Parsed<F> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    const known = Object.keys(options).map((name) => `--${name}`);
    const [cause] = error.message.split(/\. To specify a positional/);
    throw new UsageError(`${cause.replaceAll('\n', ' ')}; the options are ${[...known, '--help'].join(', ')}`);
  }
}

export function readNumber(flag: string, text: string | undefined, least: 'above 0' | '0 or more'): number | undefined {
  if (text === undefined) return undefined;
  const value = /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
  if (Number.isFinite(value) && (value > 0 || least === '0 or more')) return value;
  throw new UsageError(`${flag} ${quote(text)} is not allowed; expected a number, ${least}`);
}
