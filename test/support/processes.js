// The `dayahead` command as real processes, which take real signals.
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { MAIN } from './cli.js';
import { clientOf, eventually } from './http-client.js';
import { PATIENT } from './redis.js';
import { temporaryDirectory } from './temporary.js';

/** Short locks and quick sweeps, so that a fault is mended in a second or two. */
export const QUICK = { LOCK_SECONDS: '2', SWEEP_SECONDS: '0.2' };

function environment(env) {
  return {
    PATH: process.env.PATH,
    PORT: '0',
    SOLVER_THREADS: '1',
    DATA_DIR: env.DATA_DIR ?? temporaryDirectory(),
    ...PATIENT,
    ...env,
  };
}

/** Runs a command to its end. */
export function runCommand(args, { env = {}, input = '', main = MAIN } = {}) {
  return new Promise((resolve) => {
    const options = { env: environment(env), maxBuffer: 2 ** 30 };
    const child = execFile(process.execPath, [main, ...args], options, (_error, stdout, stderr) => {
      resolve({ status: child.exitCode, stdout, stderr });
    });
    child.stdin.on('error', () => undefined).end(input);
  });
}

export async function commandLineResult(session) {
  const { status, stdout, stderr } = await runCommand(['clear', '-'], { input: JSON.stringify(session) });
  if (status !== 0) throw new Error(`dayahead clear ended with ${status}: ${stderr}`);
  return stdout;
}

/** `wrapper` is a command that ends by exec-ing its arguments, and `main` another build's command. */
function launch(t, command, env, { wrapper = [], main = MAIN, flags = [] } = {}) {
  const [program, ...args] = [...wrapper, process.execPath, main, command, ...flags];
  const child = spawn(program, args, { env: environment({ ...QUICK, ...env }) });
  const exited = once(child, 'close').then(([status, signal]) => status ?? signal);
  const logs = [];
  const listeners = [];
  let errors = '';
  createInterface(child.stdout).on('line', (line) => {
    logs.push(JSON.parse(line));
    for (const listener of listeners) listener(logs.at(-1));
  });
  child.stderr.on('data', (chunk) => {
    errors += chunk;
  });
  const handle = {
    pid: child.pid,
    logs,
    exited,
    errors: () => errors,
    onLog: (listener) => listeners.push(listener),
    signal: (name) => child.kill(name),
    /** Resolves to the exit status, or the signal that ended the process. */
    stop: (name) => {
      child.kill(name);
      return exited;
    },
    logged: (pattern) =>
      eventually(() => {
        const entry = logs.find(({ msg }) => pattern.test(msg));
        if (!entry && child.exitCode !== null) throw new Error(`dayahead ${command} ended: ${errors}`);
        return entry;
      }, `dayahead ${command} to log ${pattern}`),
  };
  t.teardown(() => handle.stop('SIGKILL'));
  return handle;
}

function signalIfAlive(pid, signal) {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

export async function spawnApi(t, env, { key, ...options } = {}) {
  const handle = launch(t, 'serve', env, options);
  const url = (await handle.logged(/^listening on /)).msg.replace('listening on ', '');
  return { ...handle, url, api: clientOf(url, key) };
}

export async function spawnWorker(t, env, options) {
  const handle = launch(t, 'worker', env, options);
  await handle.logged(/^worker started/);
  return handle;
}

/** Freezes the next solver that this process starts: a solve that lasts as long as the test needs it to. */
export function holdNextSolve(t, handle) {
  let held = false;
  return new Promise((resolve) => {
    handle.onLog(({ solverPid }) => {
      if (!solverPid || held) return;
      held = process.kill(solverPid, 'SIGSTOP');
      const release = () => signalIfAlive(solverPid, 'SIGCONT');
      t.teardown(release);
      resolve({ pid: solverPid, release });
    });
  });
}

/** An orphan stays a zombie until something reaps it, which in a container may be never. */
export function isRunning(pid) {
  return /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim());
}
