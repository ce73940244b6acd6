// What the benchmark measures, and the target of each case.
import type { Settings } from './europe/day.js';
import type { Run, Sizes } from './record.js';
import { clearing, clearingAKnownCase, type Runner, replayingUnderLoad, textbook } from './runners.js';

/** The run of another case on the same input, if there is one. */
export type Peer = (name: string) => Run | undefined;

export interface Verdict {
  /** Undefined when a run to compare with is missing, or there is no target. */
  met?: boolean;
  note?: string;
}

export interface BenchCase {
  name: string;
  title: string;
  /** The generator's settings, or how the names of the files in the folder of cases begin. */
  input: ((sizes: Sizes) => Partial<Settings>) | string;
  run: Runner;
  target: string;
  judge(run: Run, peer: Peer): Verdict;
}

const FIRST_RESULT = clearing('--gap', '1e9');
const europe = (): Partial<Settings> => ({});
const hourly = (): Partial<Settings> => ({ mtu: 60 });
const stepsOnly = (): Partial<Settings> => ({ stepsOnly: true });

export function gapEur({ welfare, upperBound }: Run): number | undefined {
  return welfare === undefined || upperBound === undefined ? undefined : upperBound - welfare;
}

function atMost(value: number | undefined, limit: number): boolean {
  return value !== undefined && value <= limit;
}

function ratio(value: number | undefined, base: number | undefined): number | undefined {
  return value === undefined || base === undefined ? undefined : value / base;
}

function judgeGrowth(run: Run, peer: Peer): Verdict {
  if (!atMost(run.wallSeconds, 600)) return { met: false };
  const time = ratio(run.wallSeconds, peer('first')?.wallSeconds);
  const memory = ratio(run.peakRssMb, peer('first')?.peakRssMb);
  if (time === undefined || memory === undefined) return { note: 'needs the case "first"' };
  return { met: time <= 10 && memory <= 10, note: `${time.toFixed(1)}× the time, ${memory.toFixed(1)}× the memory` };
}

function judgeSpeedUp(run: Run, peer: Peer): Verdict {
  const speedUp = ratio(peer('textbook')?.solveSeconds, run.wallSeconds);
  if (speedUp === undefined) return { note: 'needs the case "textbook"' };
  return { met: speedUp >= 6, note: `${speedUp.toFixed(1)}× as fast` };
}

/** The quickest come first. */
export const CASES: BenchCase[] = [
  {
    name: 'italy',
    title: 'Italian day',
    input: 'italy-',
    run: clearingAKnownCase,
    target: 'as published, 1 s',
    judge: (run) => ({ met: run.asExpected === true && atMost(run.wallSeconds, 1) }),
  },
  {
    name: 'iberia',
    title: 'Iberian day',
    input: 'iberia-',
    run: clearingAKnownCase,
    target: 'known optimum, proven, 3 s',
    judge: (run) => ({ met: run.asExpected === true && run.status === 'optimal' && atMost(run.wallSeconds, 3) }),
  },
  {
    name: 'hourly',
    title: 'Europe hourly, first result',
    input: hourly,
    run: FIRST_RESULT,
    target: '5 s',
    judge: (run) => ({ met: atMost(run.wallSeconds, 5) }),
  },
  {
    name: 'stressed',
    title: 'Europe hourly, stressed, first result',
    input: () => ({ mtu: 60, stressed: true }),
    run: FIRST_RESULT,
    target: '60 s',
    judge: (run) => ({ met: atMost(run.wallSeconds, 60) }),
  },
  {
    name: 'first',
    title: 'Europe, first result',
    input: europe,
    run: FIRST_RESULT,
    target: '25 s, 1,500 MB',
    judge: (run) => ({ met: atMost(run.wallSeconds, 25) && atMost(run.peakRssMb, 1500) }),
  },
  {
    name: 'steps',
    title: 'Europe, steps only, first result',
    input: stepsOnly,
    run: FIRST_RESULT,
    target: '6× as fast as the textbook LP',
    judge: judgeSpeedUp,
  },
  {
    name: 'replay',
    title: 'Europe hourly, 10 s, replayed on one busy core',
    input: hourly,
    run: replayingUnderLoad(10),
    target: 'the same bytes',
    judge: ({ asExpected, status }) =>
      asExpected && status !== 'time-limit'
        ? { note: 'the same, but the clock did not stop the run' }
        : { met: asExpected },
  },
  {
    name: 'minute',
    title: 'Europe, 60 s',
    input: europe,
    run: clearing('--time-limit', '60'),
    target: '66 s, gap 5,000',
    judge: (run) => ({ met: atMost(run.wallSeconds, 66) && atMost(gapEur(run), 5000) }),
  },
  {
    name: 'textbook',
    title: 'Europe, steps only, textbook LP',
    input: stepsOnly,
    run: textbook,
    target: '',
    judge: (run) => ({ note: `${run.solveSeconds?.toFixed(1)} s in HiGHS` }),
  },
  {
    name: 'segments',
    title: 'Europe, 10× the segments, first result',
    input: ({ segments }) => ({ segments: 10 * segments }),
    run: FIRST_RESULT,
    target: '600 s, at most 10× the time and memory',
    judge: judgeGrowth,
  },
  {
    name: 'blocks',
    title: 'Europe, 10× the blocks, first result',
    input: ({ blocks }) => ({ blocks: 10 * blocks }),
    run: FIRST_RESULT,
    target: '600 s, at most 10× the time and memory',
    judge: judgeGrowth,
  },
  {
    name: 'full',
    title: 'Europe, 600 s',
    input: europe,
    run: clearing(),
    target: 'gap 1,000',
    judge: (run) => ({ met: atMost(gapEur(run), 1000) }),
  },
];
