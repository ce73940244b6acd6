// The two builds that are measured side by side: this working tree's, and that of the last release.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UsageError } from '../dist/cli/command.js';
import { scriptPath } from './measure.js';

export const BUILDS = ['current', 'baseline'] as const;
export type Build = (typeof BUILDS)[number];

/** Release 0.1.0. */
export const BASELINE_COMMIT = 'e6d520d';

const ROOT = scriptPath('..');

function commandIn(folder: string): string {
  return join(resolve(folder), 'dist/cli/main.js');
}

export const CURRENT_COMMAND = commandIn(ROOT);

/** The command of the build in `folder`; without one, it is built from git the first time. */
export function baselineCommand(folder: string | undefined): string {
  const command = commandIn(folder ?? cachedBaseline());
  if (!existsSync(command)) throw new UsageError(`--baseline: ${command} does not exist; run "npm ci" in that folder`);
  return command;
}

function cachedBaseline(): string {
  const folder = join(ROOT, '.bench-cache', BASELINE_COMMIT);
  if (existsSync(folder)) return folder;
  process.stderr.write(`Building ${BASELINE_COMMIT} in ${folder}\n`);
  // It takes its name only once it is whole, so that an interrupted build is never measured.
  const draft = `${folder}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  try {
    const input = execFileSync('git', ['archive', BASELINE_COMMIT], { cwd: ROOT, maxBuffer: Infinity, stdio: 'pipe' });
    execFileSync('tar', ['-x'], { cwd: draft, input });
    execFileSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd: draft, stdio: 'pipe' });
  } catch (error) {
    const cause = error instanceof Error ? error.message.trim() : error;
    throw new UsageError(`cannot build ${BASELINE_COMMIT}: ${cause}\nGive --baseline FOLDER, or --build current.`);
  }
  renameSync(draft, folder);
  return folder;
}
