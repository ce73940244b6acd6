// The verifier cannot check `upperBound`. But a result for a session with some orders taken out is also a valid one for
// the whole session, with those orders rejected, so it may never exceed the whole session's bound.
// SESSIONS=2000 node test/fuzz/bound.test.js for a long run.
import t from 'tap';
import { clear } from '../../dist/index.js';
import { generateSession } from '../support/generator/session.js';
import { range, seeded } from '../support/random.js';
import { withOrdersLeftOut } from './left-out.js';

const seeds = range(Number(process.env.SESSIONS ?? 60), 1);
t.setTimeout(Math.max(300_000, 5000 * seeds.length));

/** Stops after a count of steps, not of seconds, so that the test is the same on any machine. */
async function welfareOf(session) {
  let steps = 0;
  const control = {
    threads: 1,
    onProgress: ({ step }) => {
      steps = step;
    },
    publishNow: () => steps > 50,
  };
  try {
    return (await clear(session, control)).result.welfare;
  } catch (error) {
    if (error.code === 'contradictory-network') return undefined;
    throw error;
  }
}

for (const seed of seeds) {
  const { session, features } = generateSession(seed);
  if (features.includes('orders all day')) continue;
  const [whole, part] = [await welfareOf(session), await welfareOf(withOrdersLeftOut(session, seeded(seed)))];
  if (part)
    t.ok(whole?.upperBound >= part.total - 0.02, `seed ${seed}: the bound ${whole?.upperBound} covers ${part.total}`);
}
