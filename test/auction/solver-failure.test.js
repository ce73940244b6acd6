import t from 'tap';
import { clear, replay, verify } from '../../dist/index.js';
import { loadSolver, SolverFailure } from '../../dist/solver/highs.js';
import { Simplex } from '../../dist/solver/simplex.js';
import { BEST_WELFARE_EUR, hardDay } from '../support/hard-day.js';

/** Filling the whole 2 GB takes half a minute, so the system refuses the heap any more than it has. */
function exhaust(solver) {
  const { prototype } = WebAssembly.Memory;
  const { grow } = prototype;
  prototype.grow = () => {
    throw new RangeError('no memory');
  };
  try {
    for (let models = 0; models < 1000; models++) new Simplex(solver, 200_000);
  } finally {
    prototype.grow = grow;
  }
}

/** Options that really exhaust HiGHS's heap when the run enters a phase. */
async function exhaustingIn(phase) {
  const solver = await loadSolver();
  const onProgress = (progress) => {
    if (progress.phase !== phase || solver.crashed) return;
    t.throws(() => exhaust(solver), SolverFailure);
  };
  return { onProgress };
}

t.test('a heap exhausted after the first result publishes that one, and it replays', async (t) => {
  const { result, resultJson, audit } = await clear(hardDay(), await exhaustingIn('search'));
  t.match(audit.stop, { reason: 'solver-failure', detail: /crashed/ });
  t.equal(result.status, 'feasible');
  t.same(await verify(hardDay(), result), []);
  t.equal((await replay(hardDay(), audit)).resultJson, resultJson);
});

t.test('before any result it fails cleanly, and the next run is sound', async (t) => {
  await t.rejects(clear(hardDay(), await exhaustingIn('dive')), { code: 'solver-failure' });
  t.equal((await clear(hardDay())).result.welfare.total, BEST_WELFARE_EUR);
});

t.test('an LP that ends in error takes a logged second route', async (t) => {
  const { run } = Simplex.prototype;
  t.teardown(() => Object.assign(Simplex.prototype, { run }));
  let errors = 2;
  Simplex.prototype.run = function erring() {
    return errors-- > 0 ? -1 : run.call(this);
  };
  const { result, audit } = await clear(hardDay());
  const routes = audit.events.filter(({ kind }) => kind === 'second-route').map(({ detail }) => detail);
  t.match(routes, [/scaled simplex/, /primal simplex/]);
  t.match(result, { status: 'optimal', welfare: { total: BEST_WELFARE_EUR } });
  errors = Infinity;
  await t.rejects(clear(hardDay()), { code: 'solver-failure', message: /on every route/ });
});
