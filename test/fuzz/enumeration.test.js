// BOOKS=500 node test/fuzz/enumeration.test.js for the long run.
import t from 'tap';
import { clear } from '../../dist/index.js';
import { enumerate, generateBook } from '../support/enumeration.js';
import { range } from '../support/random.js';

const seeds = range(Number(process.env.BOOKS ?? 40), 1);
t.setTimeout(Math.max(300_000, 3000 * seeds.length));

let paradoxes = 0;
for (const seed of seeds) {
  const session = generateBook(seed);
  const { welfare, unpricedWelfare } = enumerate(session);
  const { status, welfare: found } = (await clear(session, { gapEur: 0.01 })).result;
  const agrees = Math.abs(found.total - welfare) < 0.02 && found.upperBound > welfare - 0.02;
  t.ok(status === 'optimal' && agrees, `book ${seed}: ${status} at ${found.total}, and enumeration gives ${welfare}`);
  if (unpricedWelfare > welfare + 1) paradoxes++;
}
t.ok(paradoxes > seeds.length / 4, `in ${paradoxes} books the selection with most welfare has no prices`);
