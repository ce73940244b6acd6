// The ways to measure one session file.
import { type ChildProcess, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { differences, readExpected } from '../dist/cli/cases/expected.js';
import type { Audit } from '../dist/market/audit.js';
import { decodeJson } from '../dist/market/decode.js';
import type { Result } from '../dist/market/result.js';
import { measure, scriptPath } from './measure.js';
import type { Outcome } from './record.js';
import type { Relaxation } from './textbook-model.js';

export type Runner = (sessionPath: string, scratch: string) => Outcome;

const DAYAHEAD = scriptPath('../dist/cli/main.js');
const BUSY_PROCESSES = 2;

interface Clearing {
  outcome: Outcome;
  result: Result;
  resultJson: string;
  audit: Audit;
  auditPath: string;
}

function runClear(sessionPath: string, scratch: string, flags: string[]): Clearing {
  const [resultPath, auditPath] = [join(scratch, 'result.json'), join(scratch, 'audit.json')];
  const { stdout, ...usage } = measure(DAYAHEAD, [
    'clear',
    sessionPath,
    '--out',
    resultPath,
    '--audit',
    auditPath,
    ...flags,
  ]);
  const resultJson = readFileSync(resultPath, 'utf8');
  const result: Result = JSON.parse(resultJson);
  const audit: Audit = JSON.parse(readFileSync(auditPath, 'utf8'));
  const { total: welfare, upperBound } = result.welfare;
  const outcome = { ...usage, status: result.status, welfare, upperBound, progress: audit.timing.progress };
  return { outcome, result, resultJson, audit, auditPath };
}

export function clearing(...flags: string[]): Runner {
  return (sessionPath, scratch) => runClear(sessionPath, scratch, flags).outcome;
}

export function clearingAKnownCase(sessionPath: string, scratch: string): Outcome {
  const { outcome, result } = runClear(sessionPath, scratch, []);
  const expected = readExpected(decodeJson(readFileSync(sessionPath.replace('.session.json.gz', '.expected.json'))));
  return { ...outcome, asExpected: differences(expected, result).length === 0 };
}

export function textbook(sessionPath: string): Outcome {
  const { stdout, ...usage } = measure(scriptPath('textbook.js'), [sessionPath]);
  const { welfare, solveSeconds }: Relaxation = JSON.parse(stdout);
  return { ...usage, status: 'relaxation only', upperBound: welfare, solveSeconds };
}

/** Measures the replay of a run that the clock stopped, pinned to one core that it shares with busy processes. */
export function replayingUnderLoad(timeLimitSeconds: number): Runner {
  return (sessionPath, scratch) => {
    const flags = ['--time-limit', String(timeLimitSeconds), '--gap', '0'];
    const { outcome, resultJson, audit, auditPath } = runClear(sessionPath, scratch, flags);
    const oneCore = ['taskset', '--cpu-list', firstCore()];
    const load = Array.from({ length: BUSY_PROCESSES }, () => startBusyProcess(oneCore));
    try {
      const { stdout, ...usage } = measure(DAYAHEAD, ['replay', sessionPath, auditPath], oneCore);
      return { ...outcome, ...usage, status: audit.stop.reason, asExpected: stdout === resultJson };
    } finally {
      for (const child of load) child.kill();
    }
  };
}

function firstCore(): string {
  return /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '0';
}

/** It ends by itself should the benchmark be killed. A failure to start it fails the replay's own start too. */
function startBusyProcess([command, ...args]: string[]): ChildProcess {
  const spin = `while (process.ppid === ${process.pid});`;
  return spawn(command, [...args, process.execPath, '--eval', spin], { stdio: 'ignore' }).on('error', () => undefined);
}
