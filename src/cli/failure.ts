// How a failure is told on standard error, and the exit status that it gets.
import { ClearingError, InputError } from '../market/errors.js';
import { EXIT, Failure, UsageError } from './command.js';
import { counted, printable } from './text.js';

/** Bad input, and the file that it is in. */
export class BadFile extends InputError {
  constructor(
    readonly path: string,
    error: InputError,
  ) {
    super(error.problems);
  }
}

export function describeFailure(error: unknown): string {
  if (error instanceof InputError) {
    const file = error instanceof BadFile ? error.path : undefined;
    const source = file === '-' ? 'standard input' : (file ?? 'the input');
    const lines = error.problems.map(
      ({ pointer, detail }) => `  ${printable(pointer ? `${pointer}: ${detail}` : detail)}`,
    );
    return [`${source} has ${counted(lines.length, 'problem')}:`, ...lines].join('\n');
  }
  if (error instanceof ClearingError) {
    const lines = error.conflicts.map(({ kind, id, period, detail }) => `  ${kind} ${id}, period ${period}: ${detail}`);
    return [`${error.code}: ${error.message}`, ...lines]
      .flatMap((text) => text.split('\n'))
      .map(printable)
      .join('\n');
  }
  if (error instanceof UsageError || error instanceof Failure) return error.message.trimEnd();
  return `unexpected failure: ${error instanceof Error ? error.stack : error}`;
}

export function tellFailure(description: string): void {
  process.stderr.write(`dayahead: ${description}\n`);
}

export function reportFailure(error: unknown): number {
  tellFailure(describeFailure(error));
  return statusOf(error);
}

export function statusOf(error: unknown): number {
  return error instanceof InputError || error instanceof UsageError ? EXIT.badInput : EXIT.failed;
}

/** "no such file or directory", without the code and system call that Node puts around it. */
export function systemCause(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
