// Where the benchmark's sessions come from.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Expected, readExpected } from '../dist/cli/cases/expected.js';
import { decodeJson } from '../dist/market/decode.js';
import type { Settings } from './europe/day.js';
import { measure, scriptPath } from './measure.js';
import type { Sizes } from './record.js';

export interface Places {
  /** Undefined leaves each source its own. */
  seeds: number[] | undefined;
  sizes: Sizes;
  casesFolder: string;
  toolsFolder: string;
  scratch: string;
}

export interface Prepared {
  path: string;
  expected?: Expected;
}

export interface Input {
  name: string;
  prepare(): Prepared;
}

/** Empty when the files that it needs are not there. */
export type Source = (places: Places) => Input[];

const SESSION_ENDING = '.session.json.gz';
const EUROPE_SEEDS = [1, 2, 3];
const HARD_DAY_SEEDS = [1];
/** The first is the day that the others are made from. */
const KINDS_OF_DAY = ['ordinary', 'sunny', 'scarce', 'thin', 'flexible', 'income', 'cables', 'intuitive'];

/** The pairs of files whose names begin with `prefix`. */
export function knownCases(prefix: string, subfolder = ''): Source {
  return ({ casesFolder }) => {
    const folder = join(casesFolder, subfolder);
    return (existsSync(folder) ? readdirSync(folder).sort() : [])
      .filter((file) => file.startsWith(prefix) && file.endsWith(SESSION_ENDING))
      .map((file) => {
        const stem = file.slice(0, -SESSION_ENDING.length);
        const expected = (): Expected => readExpected(decodeJson(readFileSync(join(folder, `${stem}.expected.json`))));
        return { name: stem.slice(prefix.length), prepare: () => ({ path: join(folder, file), expected: expected() }) };
      });
  };
}

export function casesInLines(file: string): Source {
  return ({ casesFolder, scratch }) => {
    const source = join(casesFolder, file);
    const lines = existsSync(source) ? readFileSync(source, 'utf8').split('\n') : [];
    return lines
      .filter((line) => line.trim() !== '')
      .map((line) => {
        const { name, session, expected }: { name: string; session: unknown; expected: unknown } = JSON.parse(line);
        return {
          name,
          prepare: () => ({ ...written(scratch, JSON.stringify(session)), expected: readExpected(expected) }),
        };
      });
  };
}

export function europe(settings: (sizes: Sizes) => Partial<Settings> = () => ({})): Source {
  return ({ seeds = EUROPE_SEEDS, sizes, scratch }) => {
    const generate = (seed: number): Prepared => {
      const path = join(scratch, 'session.json');
      measure(scriptPath('europe.js'), [...flagsOf({ ...sizes, ...settings(sizes), seed }), '--out', path]);
      return { path };
    };
    return seeds.map((seed) => ({ name: `seed ${seed}`, prepare: () => generate(seed) }));
  };
}

export function hardDays(mtu: number): Source {
  return ({ seeds = HARD_DAY_SEEDS, sizes, toolsFolder, scratch }) => {
    const [generator, hardener] = ['europe.mjs', 'hard-days.mjs'].map((tool) => join(toolsFolder, tool));
    if (!existsSync(generator) || !existsSync(hardener)) return [];
    const generate = (kind: string, seed: number): Prepared => {
      const day = outputOf(generator, flagsOf({ ...sizes, mtu, seed }));
      return written(scratch, kind === KINDS_OF_DAY[0] ? day : outputOf(hardener, [`--seed=${seed}`, kind], day));
    };
    return seeds.flatMap((seed) =>
      KINDS_OF_DAY.map((kind) => ({ name: `${kind}, seed ${seed}`, prepare: () => generate(kind, seed) })),
    );
  };
}

function flagsOf(settings: object): string[] {
  return Object.entries(settings).map(([name, value]) =>
    value === true ? `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}` : `--${name}=${value}`,
  );
}

/** A tool tells that it is being run by its own path, so that must have no link in it. */
function outputOf(tool: string, args: string[], input?: Buffer): Buffer {
  return execFileSync(process.execPath, [realpathSync(tool), ...args], { input, maxBuffer: Infinity, stdio: 'pipe' });
}

function written(scratch: string, session: string | Buffer): Prepared {
  const path = join(scratch, 'session.json');
  writeFileSync(path, session);
  return { path };
}
