import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { EXTENSION_SECONDS } from './trial.js';

/** Tries each seed on a worker thread, so that a hang or a crash costs that seed only. Returns a verdict for each. */
export async function campaign(seeds, { jobs = 1, timeLimitSeconds = 2, onVerdict = () => {}, ...more } = {}) {
  const waiting = seeds.values();
  const verdicts = [];
  // A trial clears up to four times, and may then ask its own MILP.
  const patienceSeconds = 5 * (timeLimitSeconds + (more.extensionSeconds ?? EXTENSION_SECONDS));
  // A list that grows without end then stops its thread, and not the whole process.
  const resourceLimits = { maxOldGenerationSizeMb: 500 };
  const start = () => new Worker(new URL('worker.js', import.meta.url), { resourceLimits });
  const work = async () => {
    let worker = start();
    for (const seed of waiting) {
      worker.postMessage({ seed, options: { timeLimitSeconds, ...more } });
      let verdict;
      try {
        [verdict] = await once(worker, 'message', { signal: AbortSignal.timeout(1000 * patienceSeconds) });
      } catch (error) {
        const hung = error.name === 'AbortError';
        const fault = hung
          ? { kind: 'hang', detail: `no answer in ${patienceSeconds} s` }
          : { kind: 'crash', detail: error.stack };
        verdict = { outcome: 'failed', ...fault, features: [], seconds: hung ? patienceSeconds : 0 };
        await worker.terminate();
        worker = start();
      }
      verdicts.push({ seed, ...verdict });
      onVerdict(verdicts.at(-1));
    }
    await worker.terminate();
  };
  await Promise.all(Array.from({ length: jobs }, work));
  return verdicts.sort((a, b) => a.seed - b.seed);
}
