// BOOKS=500 node test/fuzz/enumeration.test.js for the long run. KIND=blocks or KIND=coupled runs one kind alone.
import t from 'tap';
import { clear } from '../../dist/index.js';
import { generateBlockBook } from '../support/enumeration/block-books.js';
import { generateCoupledBook } from '../support/enumeration/coupled-books.js';
import { enumerate } from '../support/enumeration/enumerate.js';
import { range } from '../support/random.js';

/** Far more than a proof takes; it only keeps a search that cannot finish from holding up the rest. */
const TIME_LIMIT_SECONDS = 20;

const KINDS = [
  { kind: 'blocks', generate: generateBlockBook, count: 40 },
  { kind: 'coupled', generate: generateCoupledBook, count: 25 },
].filter(({ kind }) => kind === (process.env.KIND ?? kind));
if (KINDS.length === 0) throw new Error(`KIND is "${process.env.KIND}"; it must be blocks or coupled`);
t.setTimeout(0);

for (const { kind, generate, count } of KINDS) {
  const seeds = range(Number(process.env.BOOKS ?? count), 1);
  let paradoxes = 0;
  for (const seed of seeds) {
    const session = generate(seed);
    const { welfare, unpricedWelfare } = enumerate(session);
    const { result } = await clear(session, { gapEur: 0.01, timeLimitSeconds: TIME_LIMIT_SECONDS, threads: 1 });
    const { total, upperBound } = result.welfare;
    t.ok(
      result.status === 'optimal' && Math.abs(total - welfare) < 0.02 && upperBound > welfare - 0.02,
      `${kind} ${seed}: ${result.status} at ${total} under ${upperBound}, and enumeration gives ${welfare}`,
    );
    if (unpricedWelfare > welfare + 1) paradoxes++;
  }
  t.ok(paradoxes > seeds.length / 4, `${kind}: in ${paradoxes} books the selection with most welfare has no prices`);
}
