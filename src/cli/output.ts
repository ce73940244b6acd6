// Writes to standard output and to the files that a command names.
import {
  accessSync,
  closeSync,
  constants,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { UsageError } from './command.js';
import { systemCause } from './failure.js';

/** A failed write reaches its own callback; without a listener it would also crash the process. */
export function watchStandardStreams(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
}

let readerHasLeft = false;

/** Resolves once the text has left the process. A reader that has seen enough, such as `head`, is no failure. */
export function print(text: string | Uint8Array): Promise<void> {
  if (readerHasLeft) return Promise.resolve();
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      readerHasLeft ||= error?.code === 'EPIPE';
      if (error && !readerHasLeft) reject(new UsageError(`cannot write to standard output: ${systemCause(error)}`));
      else resolve();
    });
  });
}

/** To be called before a long run: each output can be written, and would overwrite no input and no other output. */
export function checkOutputs(outputs: (string | undefined)[], inputs: string[]): void {
  const taken = new Set(
    inputs.filter((path) => path !== '-').map((path) => attempt('read', path, () => placeOf(path))),
  );
  for (const path of outputs) {
    if (path === undefined) continue;
    const place = path === '-' ? path : attempt('write', path, () => writablePlace(path));
    if (place !== undefined && taken.has(place)) {
      throw new UsageError(
        `${path === '-' ? 'standard output' : path} is named for two things; give each its own file`,
      );
    }
    taken.add(place);
  }
}

/** A name that promises a table or a page must not get JSON. */
export function checkJsonOutputs(outputs: (string | undefined)[]): void {
  for (const path of outputs) {
    const format = /\.(csv|tsv|xlsx?|ods|xml|html?)(\.gz)?$/i.exec(path ?? '')?.[1].toLowerCase();
    if (format === undefined) continue;
    const other = format.startsWith('htm')
      ? `for a page, use "dayahead view"`
      : `for a table, use "dayahead report SESSION RESULT prices --out ${path}"`;
    throw new UsageError(`${path} would hold JSON, not ${format}; end the name in .json, and ${other}`);
  }
}

/** `-` is standard output, and a name that ends in .gz is gzipped. A file is replaced whole or not at all. */
export async function writeOutput(path: string, content: string | Uint8Array | Generator<string>): Promise<void> {
  const parts = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
  if (path === '-') {
    for (const part of parts) await print(part);
    return;
  }
  const data = path.endsWith('.gz') ? [gzipSync(Buffer.concat([...parts].map((part) => Buffer.from(part))))] : parts;
  attempt('write', path, () => {
    const place = placeOf(path);
    if (place === undefined) return writeParts(path, data);
    const draft = join(dirname(place), `.dayahead-${process.pid}.tmp`);
    try {
      writeParts(draft, data, statSync(place, { throwIfNoEntry: false })?.mode);
      renameSync(draft, place);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

function writeParts(path: string, parts: Iterable<string | Uint8Array>, mode?: number): void {
  const file = openSync(path, 'w', mode);
  try {
    for (const part of parts) writeFileSync(file, part);
  } finally {
    closeSync(file);
  }
}

/** Where a file is or would be, behind any links; undefined for a device or pipe, which is written in place. */
function placeOf(path: string): string | undefined {
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory() || path.endsWith(sep) || path === '') throw new Error('expected a file, not a directory');
  if (!found) return join(realpathSync(dirname(path)), basename(path));
  return found.isFile() && !path.startsWith('/dev/') ? realpathSync(path) : undefined;
}

function writablePlace(path: string): string | undefined {
  const place = placeOf(path);
  if (statSync(path, { throwIfNoEntry: false })) accessSync(path, constants.W_OK);
  if (place !== undefined) accessSync(dirname(place), constants.W_OK);
  return place;
}

function attempt<T>(verb: 'read' | 'write', path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new UsageError(`cannot ${verb} ${path}: ${systemCause(error)}`);
  }
}
