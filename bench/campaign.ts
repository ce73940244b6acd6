// Runs the chosen cases, each input on one build right after the other, so that both meet the same machine.
import { statSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { UsageError } from '../dist/cli/command.js';
import type { Build } from './builds.js';
import type { BenchCase } from './cases.js';
import type { Input, Places, Prepared } from './inputs.js';
import { appendRun, type Outcome, RECORD_FORMAT_VERSION, type Run } from './record.js';
import { runLine } from './table.js';

export interface Plan extends Places {
  /** The names of the inputs to measure; undefined for all. */
  inputs: string[] | undefined;
  builds: Build[];
  commandOf(build: Build): string;
  limitSeconds: number | undefined;
  resultsPath: string;
}

/** A hard day is named by its kind, whatever its seed. */
function isNamed(input: Input, name: string): boolean {
  return input.name === name || input.name.startsWith(`${name}, `);
}

/** Returns whether every run of the current build ended with a result. */
export function measureCases(cases: BenchCase[], plan: Plan): boolean {
  const work = cases.flatMap((benchCase) => {
    const inputs = benchCase.inputs(plan);
    if (inputs.length === 0) process.stderr.write(`Skipped ${benchCase.name}: see --cases and --tools for its files\n`);
    return inputs.map((input) => ({ benchCase, input }));
  });
  const unknown = plan.inputs?.find((name) => !work.some(({ input }) => isNamed(input, name)));
  if (unknown !== undefined && cases.length > 0) throw new UsageError(`none of these cases has an input ${unknown}`);
  return work
    .filter(({ input }) => plan.inputs?.some((name) => isNamed(input, name)) ?? true)
    .flatMap(({ benchCase, input }) => measureInput(benchCase, input, plan))
    .every(({ build, failure }) => build !== 'current' || failure === undefined);
}

function measureInput(benchCase: BenchCase, input: Input, plan: Plan): Run[] {
  const limitSeconds = benchCase.limitSeconds && (plan.limitSeconds ?? benchCase.limitSeconds);
  let prepared: Prepared | undefined;
  const attempt = (command: string): Outcome => {
    try {
      prepared ??= input.prepare();
      const job = { ...prepared, command, limitSeconds, scratch: plan.scratch };
      return { inputMb: statSync(job.path).size / 1e6, ...benchCase.run(job) };
    } catch (error) {
      return { failure: error instanceof Error ? error.message : String(error) };
    }
  };
  return plan.builds
    .filter((build) => build === 'current' || !benchCase.currentOnly)
    .map((build) => {
      const run: Run = {
        formatVersion: RECORD_FORMAT_VERSION,
        ...{ case: benchCase.name, input: input.name, build, limitSeconds, sizes: plan.sizes },
        machine: `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown CPU'}, Node ${process.versions.node}`,
        measuredAt: new Date().toISOString(),
        ...attempt(plan.commandOf(build)),
      };
      appendRun(plan.resultsPath, run);
      process.stderr.write(runLine(run));
      return run;
    });
}
