// Runs the built command as a process of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const MAIN = fromRoot('dist/cli/main.js');
export const EXAMPLE = fromRoot('examples/two-zones.json');

/** tap's own loaders would double the start-up time of each process, and a second thread that of a small clearing. */
export async function run(command, args, { input = '', cwd, env } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, NODE_OPTIONS: '', SOLVER_THREADS: '1', ...env } });
  child.stdin.on('error', () => undefined).end(input);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { status, stdout, stderr };
}

export function dayahead(args, options) {
  return run(process.execPath, [MAIN, ...args], options);
}
