// Finds the cases of a folder: the lines of each *.jsonl, and each pair of NAME.session.json and NAME.expected.json.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../market/errors.js';
import { parseJson } from '../../market/json.js';
import { schemaProblems } from '../../market/schema.js';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { UsageError } from '../command.js';
import { systemCause } from '../failure.js';
import { blaming, readJson, readText } from '../input.js';
import { type Expected, readExpected } from './expected.js';

/** Loading is put off, so that one broken case fails alone and only one session is in memory at a time. */
export interface Case {
  name: string;
  load(): Promise<{ session: unknown; expected: Expected }>;
}

const Line = closed({ name: Type.String(), session: Type.Unknown(), expected: Type.Unknown() });

/** `place` is a folder, or one file, which stands for its own cases. */
export async function findCases(place: string): Promise<Case[]> {
  const { folder, files, chosen } = listPlace(place);
  const cases: Case[] = [];
  const pairs = new Set(chosen.flatMap((file) => /^(.+)\.(?:session|expected)\.json(?:\.gz)?$/.exec(file)?.[1] ?? []));
  for (const file of chosen.filter((name) => /\.jsonl(\.gz)?$/.test(name))) {
    const path = join(folder, file);
    const text = await readText(path);
    for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
      if (line.trim() !== '') cases.push(caseOfLine(line, `${file}:${index + 1}`));
    }
  }
  for (const name of pairs) {
    const pathOf = (file: string): string => join(folder, files.includes(`${file}.gz`) ? `${file}.gz` : file);
    cases.push(caseOfPair(name, pathOf(`${name}.session.json`), pathOf(`${name}.expected.json`)));
  }
  return cases;
}

function listPlace(place: string): { folder: string; files: string[]; chosen: string[] } {
  try {
    const whole = statSync(place).isDirectory();
    const folder = whole ? place : dirname(place);
    const files = readdirSync(folder).sort();
    return { folder, files, chosen: whole ? files : [basename(place)] };
  } catch (error) {
    throw new UsageError(`cannot read ${place}: ${systemCause(error)}`);
  }
}

function caseOfLine(line: string, place: string): Case {
  try {
    const value = parseJson(line);
    const problems = schemaProblems(Line, value);
    if (problems.length > 0) throw new InputError(problems);
    const { name, session, expected } = value as Type.Static<typeof Line>;
    return {
      name,
      load: () => blaming(`"expected" of ${place}`, () => ({ session, expected: readExpected(expected) })),
    };
  } catch (error) {
    return { name: place, load: () => Promise.reject(error) };
  }
}

function caseOfPair(name: string, sessionPath: string, expectedPath: string): Case {
  return {
    name,
    load: async () => ({
      session: await readJson(sessionPath),
      expected: await blaming(expectedPath, async () => readExpected(await readJson(expectedPath))),
    }),
  };
}
