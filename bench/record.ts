// One measured run, as the results file keeps it.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import type { Audit } from '../dist/market/audit.js';
import type { Build } from './builds.js';
import type { Usage } from './measure.js';
import type { Milestones } from './milestones.js';

export const RECORD_FORMAT_VERSION = 1;

export interface Sizes {
  segments: number;
  blocks: number;
}

export interface Outcome extends Partial<Usage>, Milestones {
  inputMb?: number;
  status?: string;
  welfare?: number;
  upperBound?: number;
  progress?: Audit['timing']['progress'];
  /** The textbook LP's time in HiGHS alone. */
  solveSeconds?: number;
  expectedWelfare?: number;
  /** Whether the result has all that its case expects. */
  asExpected?: boolean;
  /** Whether a replay gave the bytes of the run that it replays. */
  sameBytes?: boolean;
  failure?: string;
}

export interface Run extends Outcome {
  formatVersion: typeof RECORD_FORMAT_VERSION;
  case: string;
  /** A seed, or the name of a file. */
  input: string;
  build: Build;
  limitSeconds?: number;
  sizes: Sizes;
  machine: string;
  measuredAt: string;
}

export function appendRun(path: string, run: Run): void {
  appendFileSync(path, `${JSON.stringify(run)}\n`);
}

/** The latest run of each case, input, build and time limit at these sizes. */
export function latestRuns(path: string, { segments, blocks }: Sizes): Run[] {
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];
  const runs = lines
    // Runs that name no build were recorded by the baseline's own benchmark.
    .map((line): Run => ({ build: 'baseline', ...JSON.parse(line) }))
    .filter((run) => run.formatVersion === RECORD_FORMAT_VERSION)
    .filter(({ sizes }) => sizes.segments === segments && sizes.blocks === blocks);
  return [...new Map(runs.map((run) => [`${run.case} ${run.input} ${run.build} ${run.limitSeconds}`, run])).values()];
}
