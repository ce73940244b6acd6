// The ways to measure one session file.
import { type ChildProcess, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { differences } from '../dist/cli/cases/expected.js';
import type { Audit } from '../dist/market/audit.js';
import type { Result } from '../dist/market/result.js';
import { statusWords } from '../dist/reports/status-words.js';
import { CURRENT_COMMAND } from './builds.js';
import type { Prepared } from './inputs.js';
import { measure, scriptPath } from './measure.js';
import { milestonesOf } from './milestones.js';
import type { Outcome } from './record.js';
import type { Relaxation } from './textbook-model.js';

export interface Job extends Prepared {
  /** The `dayahead` of the build that is measured. */
  command: string;
  limitSeconds: number | undefined;
  scratch: string;
}

export type Runner = (job: Job) => Outcome;

const BUSY_PROCESSES = 2;
const FIRST_RESULT = ['--gap', '1e9'];

interface Clearing {
  outcome: Outcome;
  resultJson: string;
  resultPath: string;
  audit: Audit;
  auditPath: string;
}

function runClear({ path, expected, command, limitSeconds, scratch }: Job, flags: string[]): Clearing {
  const [resultPath, auditPath] = [join(scratch, 'result.json'), join(scratch, 'audit.json')];
  const limit = limitSeconds === undefined ? [] : [`--time-limit=${limitSeconds}`];
  const outputs = ['--out', resultPath, '--audit', auditPath];
  const { stdout, ...usage } = measure(command, ['clear', path, ...outputs, ...limit, ...flags]);
  const resultJson = readFileSync(resultPath, 'utf8');
  const result: Result = JSON.parse(resultJson);
  const audit: Audit = JSON.parse(readFileSync(auditPath, 'utf8'));
  const { total: welfare, upperBound } = result.welfare;
  const { progress } = audit.timing;
  const expectedWelfare = expected?.welfare ?? expected?.welfareAtLeast ?? undefined;
  const outcome = {
    ...usage,
    status: statusWords(result.status, audit.options.gapEur),
    ...{ welfare, upperBound, expectedWelfare },
    asExpected: expected && differences(expected, result).length === 0,
    ...milestonesOf(progress, expectedWelfare),
    progress,
  };
  return { outcome, resultJson, resultPath, audit, auditPath };
}

export function clearing(job: Job): Outcome {
  return runClear(job, []).outcome;
}

export function firstResult(job: Job): Outcome {
  return runClear(job, FIRST_RESULT).outcome;
}

export function textbook({ path }: Job): Outcome {
  const { stdout, ...usage } = measure(scriptPath('textbook.js'), [path]);
  const { welfare, solveSeconds }: Relaxation = JSON.parse(stdout);
  return { ...usage, status: 'relaxation only', upperBound: welfare, solveSeconds };
}

/** The job's build clears, and the current one is measured as it replays. */
export function replayingDecisions(job: Job): Outcome {
  const { resultJson, resultPath, auditPath } = runClear(job, FIRST_RESULT);
  const args = ['replay', job.path, auditPath, '--decisions', '--result', resultPath];
  const { stdout, ...usage } = measure(CURRENT_COMMAND, args);
  return { ...usage, status: 'prices and volumes agree', sameBytes: stdout === resultJson };
}

/** Measures the replay of a run that the clock stopped, pinned to one core that it shares with busy processes. */
export function replayingUnderLoad(job: Job): Outcome {
  const { resultJson, audit, auditPath } = runClear(job, ['--gap', '0', '--threads', '2']);
  const oneCore = ['taskset', '--cpu-list', firstCore()];
  const load = Array.from({ length: BUSY_PROCESSES }, () => startBusyProcess(oneCore));
  try {
    const { stdout, ...usage } = measure(job.command, ['replay', job.path, auditPath, '--threads', '1'], oneCore);
    return { ...usage, status: audit.stop.reason, sameBytes: stdout === resultJson };
  } finally {
    for (const child of load) child.kill();
  }
}

function firstCore(): string {
  return /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '0';
}

/** It ends by itself should the benchmark be killed. A failure to start it fails the replay's own start too. */
function startBusyProcess([command, ...args]: string[]): ChildProcess {
  const spin = `while (process.ppid === ${process.pid});`;
  return spawn(command, [...args, process.execPath, '--eval', spin], { stdio: 'ignore' }).on('error', () => undefined);
}
