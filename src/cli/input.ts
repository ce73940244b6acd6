// Reads the files that a command names.
import { readFile } from 'node:fs/promises';
import { decodeJson, decodeText } from '../market/decode.js';
import { InputError } from '../market/errors.js';
import { MAX_INPUT_BYTES } from '../market/limits.js';
import { UsageError } from './command.js';
import { BadFile, systemCause } from './failure.js';

/** `-` is standard input. */
export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    return await (path === '-' ? readStandardInput() : readFile(path));
  } catch (error) {
    throw new UsageError(`cannot read ${path === '-' ? 'standard input' : path}: ${systemCause(error)}`);
  }
}

export async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path);
  return blaming(path, () => decodeText(bytes));
}

export async function readJson(path: string): Promise<unknown> {
  const bytes = await readBytes(path);
  return blaming(path, () => decodeJson(bytes));
}

/** Names the file in any InputError of the work. */
export async function blaming<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof InputError && !(error instanceof BadFile) ? new BadFile(path, error) : error;
  }
}

/** For work on a session and a second file: bad input is the session's if that is invalid, else the other's. */
export async function blamingEither<T>(paths: string[], session: unknown, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof BadFile) throw error;
    const { validateSession } = await import('../market/validate.js');
    const problems = validateSession(session);
    throw problems.length > 0 ? new BadFile(paths[0], new InputError(problems)) : new BadFile(paths[1], error);
  }
}

async function readStandardInput(): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    chunks.push(chunk);
    size += chunk.length;
    // Enough for the decoder to refuse it.
    if (size > MAX_INPUT_BYTES) break;
  }
  return Buffer.concat(chunks);
}
