// The session that a command's files hold: one JSON file as it is, or whatever `dayahead import` makes of them.
import { DECIMAL_MARKS, readColumns } from '../import/flags.js';
import { importFiles } from '../import/lazy.js';
import type { Imported, ImportOptions, InputFile } from '../import/options.js';
import { decodeText } from '../market/decode.js';
import { InputError } from '../market/errors.js';
import { parseJson } from '../market/json.js';
import type { Mtu } from '../market/market.js';
import { quote } from '../market/pointer.js';
import { UsageError } from './command.js';
import { blaming, readBytes } from './input.js';
import { printable } from './text.js';

/** For a command in which --zone means something else. */
export const TABLE_FLAGS = {
  day: { type: 'string' },
  mtu: { type: 'string' },
  column: { type: 'string', multiple: true },
  decimal: { type: 'string' },
  'time-zone': { type: 'string' },
} as const;

export const IMPORT_FLAGS = { ...TABLE_FLAGS, zone: { type: 'string' } } as const;

export const IMPORT_HELP = `The session is one JSON file, or any files that "dayahead import" reads, with its options.`;

export interface ImportFlags extends Partial<Record<'day' | 'mtu' | 'zone' | 'decimal' | 'time-zone', string>> {
  column?: string[];
}

export interface SessionText {
  /** What to call the session in a message. */
  path: string;
  text: string;
}

export async function readSessionText(paths: string[], flags: ImportFlags): Promise<SessionText> {
  return sessionTextOf(await readFiles(paths), flags);
}

/** A single JSON file is not checked here, and loads none of the importer. A summary of any import goes to standard error. */
export async function sessionTextOf(files: InputFile[], flags: ImportFlags): Promise<SessionText> {
  const options = readImportOptions(flags);
  const text = files.length === 1 && Object.values(options).every((value) => value === undefined) && jsonText(files[0]);
  if (text) return { path: files[0].name, text };
  return { path: 'the imported session', text: JSON.stringify(await importAndTell(files, options)) };
}

export async function readSession(paths: string[], flags: ImportFlags): Promise<{ path: string; session: unknown }> {
  const { path, text } = await readSessionText(paths, flags);
  return { path, session: await blaming(path, () => parseJson(text)) };
}

export async function readFiles(paths: string[]): Promise<InputFile[]> {
  const files: InputFile[] = [];
  for (const path of paths) files.push({ name: path === '-' ? 'standard input' : path, bytes: await readBytes(path) });
  return files;
}

export async function importAndTell(files: InputFile[], options: ImportOptions): Promise<Imported['session']> {
  const { session, notes } = await importFiles(files, options);
  process.stderr.write(notes.map((note) => `${printable(note)}\n`).join(''));
  return session;
}

/** Undefined for anything but one of our own JSON documents. */
export function jsonText({ bytes }: InputFile): string | undefined {
  try {
    const text = decodeText(bytes);
    const start = text.slice(0, 4096);
    return /^\s*\{/.test(start) && !start.includes('"dateTimeUtc"') ? text : undefined;
  } catch (error) {
    // A workbook, say, or a legacy code page. The importer tells what is wrong, if anything is.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function readImportOptions(flags: ImportFlags): ImportOptions {
  const decimalMark = choose('--decimal', flags.decimal, DECIMAL_MARKS);
  const mtuMinutes = choose<Mtu>('--mtu', flags.mtu, { 15: 15, 30: 30, 60: 60 });
  const columns = readColumns('--column', flags.column);
  return { day: flags.day, timeZone: flags['time-zone'], zone: flags.zone, mtuMinutes, decimalMark, columns };
}

function choose<T>(flag: string, text: string | undefined, choices: Record<string, T>): T | undefined {
  if (text === undefined || Object.hasOwn(choices, text)) return text === undefined ? text : choices[text];
  throw new UsageError(`${flag} ${quote(text)} is not allowed; expected ${Object.keys(choices).join(' or ')}`);
}
