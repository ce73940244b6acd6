import t from 'tap';
import { loadSolver, SolverFailure } from '../../dist/solver/highs.js';
import { ThreadPool } from '../../dist/threads/pool.js';
import { sharedCells } from '../../dist/threads/procedure.js';
import { APPEND, MEET, SCALE, SPIN } from '../support/procedures.js';

async function poolOf(t, threads) {
  const pool = new ThreadPool(await loadSolver(), threads);
  t.teardown(() => pool.close());
  pool.start();
  return pool;
}

function meeting(pool, count, failing = 0) {
  const cells = sharedCells(4);
  cells.set([count, 0, 0, failing]);
  return Array.from({ length: count }, () => pool.submit(MEET, cells));
}

for (const threads of [1, 3]) {
  t.test(`${threads} threads: shared values reach every job, and a lane keeps its state and order`, async (t) => {
    const pool = await poolOf(t, threads);
    t.equal(new Set(meeting(pool, threads).map((job) => pool.wait(job))).size, threads, 'all work at once');
    pool.share('factor', 3);
    const scaled = [1, 2, 3, 4].map((x) => pool.submit(SCALE, x));
    const appended = [1, 2, 3].flatMap((x) => ['a', 'b'].map((lane) => pool.submit(APPEND, [lane, x], lane)));
    t.same(pool.wait(appended.at(-1)), [1, 2, 3]);
    t.same(
      scaled.map((job) => pool.wait(job)),
      [3, 6, 9, 12],
    );
  });
}

t.test("a solver's failure keeps its class on any thread", async (t) => {
  const pool = await poolOf(t, 2);
  for (const job of meeting(pool, 2, 1)) t.throws(() => pool.wait(job), SolverFailure);
});

t.test('a poll ends the wait for a job that never ends', async (t) => {
  const pool = await poolOf(t, 2);
  let polls = 0;
  const poll = () => {
    if (polls++ > 3) throw new RangeError('enough');
  };
  t.throws(() => pool.wait(pool.submit(SPIN), poll), RangeError);
});
