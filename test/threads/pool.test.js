import t from 'tap';
import { CostCurve } from '../../dist/solver/cost-curve.js';
import { loadSolver, SolverFailure } from '../../dist/solver/highs.js';
import { Program } from '../../dist/solver/program.js';
import { solveSideBySide } from '../../dist/solver/side-by-side.js';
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

for (const threads of [1, 3]) {
  t.test(
    `${threads} threads: independent programs are solved side by side, with the work of one after another`,
    async (t) => {
      const pool = await poolOf(t, threads);
      for (const job of meeting(pool, threads)) pool.wait(job);
      // Least x² + y² on x + y = k / 5: both are k / 10.
      const programs = Array.from({ length: 400 }, (_, k) => {
        const program = new Program();
        const add = () => [program.addColumn({ lower: 0, upper: 50, curve: new CostCurve([0, 50], [0], [100]) }), 1];
        program.addRow([add(), add()], k / 5, k / 5);
        return program;
      });
      const unwatched = { checkpoint() {}, secondRoute() {} };
      const [alone, helped] = [
        (await loadSolver()).apart(unwatched),
        (await loadSolver()).apart(unwatched).helpedBy(pool),
      ];
      const optima = solveSideBySide(helped, programs);
      t.ok(optima.every(({ values }, k) => Math.abs(values[0] - k / 10) < 1e-6));
      t.same(optima, solveSideBySide(alone, programs));
      t.equal(helped.work, alone.work);
    },
  );
}
