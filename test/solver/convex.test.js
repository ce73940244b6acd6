import t from 'tap';
import { ConvexModel } from '../../dist/solver/convex.js';
import { CostCurve } from '../../dist/solver/cost-curve.js';
import { estimateOptimum } from '../../dist/solver/first-order.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { LAZY, Program } from '../../dist/solver/program.js';
import { solveProgram, solveWithDuals } from '../../dist/solver/solve.js';
import { range, seeded } from '../support/random.js';

const solver = await loadSolver();
const near = (t, found, wanted, message, tolerance = 1e-6) =>
  t.ok(Math.abs(found - wanted) <= tolerance, `${message}: ${found} for ${wanted}`);

/** Steps and slopes, as [width, first marginal cost, last marginal cost]. */
function drawSegments(random) {
  let marginal = random.decimal(-50, 50, 2);
  return range(random.integer(1, 60)).map(() => {
    const start = marginal + (random.chance(0.5) ? 0 : random.decimal(0.01, 3, 2));
    marginal = start + (random.chance(0.5) ? 0 : random.decimal(0.01, 3, 2));
    return [random.decimal(0.1, 200, 1), start, marginal];
  });
}

function curveOf(segments) {
  const knots = [0];
  for (const [width] of segments) knots.push(knots.at(-1) + width);
  return new CostCurve(knots, ...[1, 2].map((k) => segments.map((segment) => segment[k])));
}

const supplyAt = (segments, price) =>
  segments.reduce(
    (sum, [width, start, end]) => sum + width * (price >= end ? 1 : Math.max(0, (price - start) / (end - start))),
    0,
  );

t.test('a cost curve', async (t) => {
  // 10 at 2, a gap, then 20 rising from 5 to 9.
  const curve = new CostCurve([0, 10, 30], [2, 5], [2, 9]);
  t.equal(curve.cost(20), 20 + 60);
  t.equal(curve.meanMarginal(5, 30), (10 + 140) / 25);
  t.same(
    [curve.leastAt(2), curve.mostAt(2), curve.leastAt(4), curve.mostAt(7), curve.leastAt(10)],
    [0, 10, 10, 20, 30],
  );
  t.same(curve.support(10 + 1e-9, 1e-6), [2, 5], 'a residue does not leave the knot');
  t.same(curve.support(0, 1e-6), [-Infinity, 2]);
});

t.test('the dual of a balance is the price that bisection finds', async (t) => {
  for (const seed of range(40)) {
    const random = seeded(seed);
    const curves = range(random.integer(2, 6)).map(() => drawSegments(random));
    const total = (price) => curves.reduce((sum, segments) => sum + supplyAt(segments, price), 0);
    const demand = total(1e6) * random.decimal(0.05, 0.95, 6);
    let [low, high] = [-100, 1000];
    while (high - low > 1e-10) {
      const middle = (low + high) / 2;
      [low, high] = total(middle) < demand ? [middle, high] : [low, middle];
    }
    const program = new Program();
    const columns = curves.map(curveOf).map((curve) => program.addColumn({ lower: 0, upper: curve.upper, curve }));
    program.addRow(
      columns.map((column) => [column, 1]),
      demand,
      demand,
    );
    near(t, solveWithDuals(solver, program).duals[0], low, `seed ${seed}`);
  }
});

t.test('a lazy row binds once it is broken, and an impossible one is found out', async (t) => {
  const program = new Program();
  const cheap = program.addColumn({ lower: 0, upper: 10, cost: 1 });
  const dear = program.addColumn({ lower: 0, upper: 10, cost: 3 });
  program.addRow(
    [
      [cheap, 1],
      [dear, 1],
    ],
    8,
    8,
  );
  program.addRow(
    [
      [cheap, 1],
      [cheap, 1],
    ],
    -Infinity,
    10,
    LAZY,
  );
  t.same([...solveProgram(solver, program).subarray(0, 2)], [5, 3]);
  program.addRow([[dear, 1]], -Infinity, 2, LAZY);
  t.equal(solveProgram(solver, program), undefined);
});

t.test('the optimum does not depend on the start, good or bad, or on what was solved before', async (t) => {
  for (const seed of range(10)) {
    const random = seeded(`start ${seed}`);
    const program = new Program();
    const curves = range(6).map(() => curveOf([[500, -60, -50], ...drawSegments(random), [3000, 500, 600]]));
    const rows = curves.map((curve) => [[program.addColumn({ lower: 0, upper: curve.upper, curve }), 1]]);
    const blocks = range(40).map(() => {
      const mw = random.decimal(1, 60, 1);
      const column = program.addColumn({ lower: 0, upper: 1, cost: 6 * mw * random.decimal(-40, 80, 2) });
      for (const entries of rows) entries.push([column, mw]);
      return column;
    });
    for (const entries of rows) program.addRow(entries, 2500, 2500);
    program.addRow(
      blocks.slice(0, 10).map((column) => [column, 1]),
      -Infinity,
      1,
    );
    const box = program.box();
    const forced = program.box();
    forced.lower[blocks[0]] = 1;
    const wanted = [box, forced].map((own) => {
      const cold = new ConvexModel(solver, program, own);
      t.teardown(() => cold.dispose());
      return program.objective(cold.solve(own).values);
    });
    const wild = {
      values: new Float64Array(program.columnCount),
      duals: new Float64Array(program.rowCount).fill(300, 0, 6),
    };
    for (const start of [estimateOptimum(solver, program, box, 8), wild]) {
      const model = new ConvexModel(solver, program, box, start);
      for (const k of [0, 1, 0])
        near(t, program.objective(model.solve([box, forced][k]).values), wanted[k], `seed ${seed}`, 1e-4);
      model.dispose();
    }
  }
});
