// What the benchmark measures.
import { casesInLines, europe, hardDays, knownCases, type Source } from './inputs.js';
import { clearing, firstResult, type Runner, replayingDecisions, replayingUnderLoad, textbook } from './runners.js';

export interface BenchCase {
  name: string;
  title: string;
  inputs: Source;
  run: Runner;
  /** Without one, the session's own applies. */
  limitSeconds?: number;
  /** Set where the baseline cannot do it, or has no part in it. */
  currentOnly?: true;
}

const hourly = europe(() => ({ mtu: 60 }));
const stepsOnly = europe(() => ({ stepsOnly: true }));
const minute = { run: clearing, limitSeconds: 60 };
const tenMinutes = { run: clearing, limitSeconds: 600 };

/** The quickest come first. */
export const CASES: BenchCase[] = [
  { name: 'italy', title: 'Italian days', inputs: knownCases('italy-'), run: clearing },
  { name: 'iberia', title: 'Iberian days', inputs: knownCases('iberia-'), run: clearing },
  {
    name: 'small',
    title: 'Small hard books',
    inputs: casesInLines('hard/small.jsonl'),
    run: clearing,
    limitSeconds: 30,
  },
  { name: 'hourly', title: 'Europe hourly, first result', inputs: hourly, run: firstResult },
  {
    name: 'stressed',
    title: 'Europe hourly, stressed, first result',
    inputs: europe(() => ({ mtu: 60, stressed: true })),
    run: firstResult,
  },
  { name: 'first', title: 'Europe, first result', inputs: europe(), run: firstResult },
  {
    name: 'rules',
    title: 'Europe with long-term allocations and 200 storage orders, first result',
    inputs: europe(() => ({ longTerm: true, storage: 200 })),
    run: firstResult,
    currentOnly: true,
  },
  { name: 'steps', title: 'Europe, steps only, first result', inputs: stepsOnly, run: firstResult },
  { name: 'apem', title: 'Grouped and linked blocks', inputs: knownCases('apem-', 'hard'), ...minute },
  {
    name: 'decisions',
    title: "Europe's first result, replayed by the current build from its decisions",
    inputs: europe(),
    run: replayingDecisions,
  },
  {
    name: 'replay',
    title: 'Europe hourly, cleared on two threads and replayed on one, on a busy core',
    inputs: hourly,
    run: replayingUnderLoad,
    limitSeconds: 10,
    currentOnly: true,
  },
  { name: 'omie', title: "OMIE's bids with income conditions", inputs: knownCases('omie-', 'hard'), ...minute },
  { name: 'minute', title: 'Europe, one minute', inputs: europe(), ...minute },
  { name: 'hard-first', title: 'Hard days, first result', inputs: hardDays(15), run: firstResult },
  { name: 'turkey', title: 'Turkish benchmark books', inputs: knownCases('turkey-', 'hard'), ...minute },
  { name: 'hard-hourly', title: 'Hard days, hourly', inputs: hardDays(60), ...minute },
  { name: 'textbook', title: 'Europe, steps only, textbook LP', inputs: stepsOnly, run: textbook, currentOnly: true },
  {
    name: 'segments',
    title: 'Europe, 10× the segments, first result',
    inputs: europe(({ segments }) => ({ segments: 10 * segments })),
    run: firstResult,
  },
  {
    name: 'blocks',
    title: 'Europe, 10× the blocks, first result',
    inputs: europe(({ blocks }) => ({ blocks: 10 * blocks })),
    run: firstResult,
  },
  { name: 'coupled', title: 'Three Turkish books, coupled', inputs: knownCases('coupled-', 'hard'), ...tenMinutes },
  { name: 'full', title: 'Europe, ten minutes', inputs: europe(), ...tenMinutes },
];
