import t from 'tap';
import { buildModel } from '../../dist/clearing/model/build.js';
import { findPrices } from '../../dist/clearing/pricing/prices.js';
import { isCoupled, solvableFor } from '../../dist/clearing/search/relaxation.js';
import { clear, replayDecisions } from '../../dist/index.js';
import { readMarket } from '../../dist/market/read.js';
import { ConvexModel } from '../../dist/solver/convex.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { europeSession } from '../../dist-bench/europe/session.js';
import { buy, day, line, sell } from '../support/orders.js';

const solver = await loadSolver();

t.test(
  'a large day with storage has the simplex method’s optimum, and a result that its decisions re-create',
  async (t) => {
    const session = europeSession({ mtu: 60, segments: 10, blocks: 200, complex: 5, longTerm: true, storage: 30 });
    const model = buildModel(readMarket(session), true);
    const { program } = model;
    t.ok(isCoupled(program));
    const interior = solvableFor(solver, model, program.box());
    const point = interior.solve(program.box());
    const simplex = new ConvexModel(solver, program, program.box(), point);
    t.teardown(() => [interior, simplex].map((own) => own.dispose()));
    const error = program.objective(point.values) - program.objective(simplex.solve(program.box()).values);
    t.ok(Math.abs(error) < 0.01, `${error} EUR`);
    const { result, audit } = await clear(session, { gapEur: 1e9, threads: 1 });
    t.notOk(audit.events.some(({ kind }) => kind === 'refused'));
    t.ok(
      result.orderBooks.some(({ storageOrders }) => storageOrders?.some(({ charge }) => charge.some((mw) => mw > 0))),
    );
    await t.resolves(replayDecisions(session, audit, result));
  },
);

t.test('a residue on the dual of a limit with room moves no price', async (t) => {
  const session = day({ A: [sell('s', [[60, 100]])], B: [buy('b', [[20, 100]])] }, { lines: [line('A', 'B', 50)] });
  session.zones[0].netPosition = { max: 500 };
  const model = buildModel(readMarket(session), true);
  const box = model.program.box();
  const convex = new ConvexModel(solver, model.program);
  t.teardown(() => convex.dispose());
  const { values, duals } = convex.solve(box);
  const { published } = findPrices(solver, model, { values, duals: duals.map((dual) => dual || -1e-15) }, box);
  // The line has room, so both intervals narrow to 20 to 60.
  t.equal(Number(published[0].toFixed(6)), 40);
});
