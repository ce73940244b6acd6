// npm run fuzz -- [--from 1] [--count 500] [--seeds 4,9] [--jobs 1] [--time-limit 3] [--threads 1] [--more]
//                 [--extension 30] [--first-result] [--decisions]
// npm run -s fuzz -- --print SEED      the seed's session
// npm run -s fuzz -- --shrink SEED     the least part of it that fails in the same way
import { parseArgs } from 'node:util';
import { generateSession } from '../support/generator/session.js';
import { range } from '../support/random.js';
import { campaign } from './campaign.js';
import { shrink } from './shrink.js';
import { EXTENSION_SECONDS, trial } from './trial.js';

const names = ['from', 'count', 'seeds', 'jobs', 'time-limit', 'extension', 'threads', 'print', 'shrink'];
const { values } = parseArgs({
  options: {
    ...Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
    more: { type: 'boolean' },
    'first-result': { type: 'boolean' },
    decisions: { type: 'boolean' },
  },
});

function whole(name, text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  console.error(`--${name} takes whole numbers above 0, not "${text}"`);
  process.exit(2);
}
const option = (name, fallback) => whole(name, values[name] ?? String(fallback));
const options = {
  timeLimitSeconds: option('time-limit', 3),
  extensionSeconds: option('extension', EXTENSION_SECONDS),
  threads: option('threads', 1),
  more: values.more,
  decisions: values.decisions,
  firstResult: values['first-result'],
};

async function printShrunk(seed) {
  const { session } = generateSession(seed, options);
  const { kind } = await trial(session, seed, options);
  if (!kind) return console.error(`seed ${seed} does not fail`);
  const least = await shrink(session, async (part) => (await trial(part, seed, options)).kind === kind);
  console.error(`${kind}: ${(await trial(least, seed, options)).detail}`);
  console.log(JSON.stringify(least));
}

function seedsBy(verdicts, keysOf) {
  const seeds = new Map();
  for (const verdict of verdicts)
    for (const key of keysOf(verdict)) seeds.set(key, [...(seeds.get(key) ?? []), verdict.seed]);
  return [...seeds].sort(([, a], [, b]) => b.length - a.length);
}

async function runCampaign() {
  const seeds =
    values.seeds?.split(',').map((seed) => whole('seeds', seed)) ?? range(option('count', 500), option('from', 1));
  const onVerdict = ({ seed, kind, detail }) => {
    if (kind) console.log(`seed ${seed}: ${kind}: ${detail.split('\n').slice(0, 3).join(' | ').slice(0, 400)}`);
  };
  const verdicts = await campaign(seeds, { jobs: option('jobs', 1), ...options, onVerdict });
  const counts = (keysOf) =>
    seedsBy(verdicts, keysOf)
      .map(([key, { length }]) => `${key} ${length}`)
      .join(', ');
  const slowest = verdicts.toSorted((a, b) => b.seconds - a.seconds).slice(0, 5);
  console.log(`\nfeatures: ${counts(({ features }) => features)}`);
  console.log(`\nslowest: ${slowest.map(({ seed, seconds }) => `seed ${seed} ${seconds.toFixed(1)} s`).join(', ')}`);
  console.log(`${verdicts.length} sessions: ${counts(({ outcome }) => [outcome])}`);
  const cleared = verdicts.filter(({ status }) => status);
  const proven = cleared.filter(({ status }) => status === 'optimal').length;
  const share = ((100 * proven) / Math.max(1, cleared.length)).toFixed(1);
  console.log(`proven: ${proven} of the ${cleared.length} with a result (${share}%)`);
  for (const [kind, failed] of seedsBy(verdicts, ({ kind }) => (kind ? [kind] : []))) {
    console.log(`${kind} (${failed.length}): --seeds ${failed.slice(0, 30).join(',')}`);
    process.exitCode = 1;
  }
}

if (values.print) console.log(JSON.stringify(generateSession(option('print'), options).session));
else if (values.shrink) await printShrunk(option('shrink'));
else await runCampaign();
