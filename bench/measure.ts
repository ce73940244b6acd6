// Runs a Node script as a whole process and measures it from outside.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export interface Usage {
  wallSeconds: number;
  cpuSeconds: number;
  peakRssMb: number;
}

/** Twice what the longest session may take with its extension. */
const TIMEOUT_MS = 2_400_000;

export function scriptPath(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

/** `launcher` is a command that starts Node, such as `taskset`. Throws unless the script exits with status 0. */
export function measure(script: string, args: string[], launcher: string[] = []): Usage & { stdout: string } {
  const preload = new URL('usage.js', import.meta.url).href;
  const [command, ...rest] = [...launcher, process.execPath, '--import', preload, script, ...args];
  const startMs = performance.now();
  const child = spawnSync(command, rest, {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: TIMEOUT_MS,
  });
  const wallSeconds = (performance.now() - startMs) / 1000;
  if (child.error) throw child.error;
  if (child.status !== 0) {
    const lines = child.stderr.trim().split('\n');
    const cause = lines.find((line) => /^dayahead:|FATAL/.test(line)) ?? lines.at(-1);
    throw new Error(
      `ended with ${child.signal ?? `status ${child.status}`} after ${wallSeconds.toFixed(1)} s: ${cause}`,
    );
  }
  const usage: NodeJS.ResourceUsage = JSON.parse(child.output[3] ?? '');
  const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return { wallSeconds, cpuSeconds, peakRssMb: (usage.maxRSS * 1024) / 1e6, stdout: child.stdout };
}
