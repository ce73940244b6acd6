import t from 'tap';
import { lagrangian } from '../../dist/clearing/model/lagrangian.js';
import { ConvexModel } from '../../dist/solver/convex.js';
import { CostCurve } from '../../dist/solver/cost-curve.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { SparseLdl } from '../../dist/solver/interior/sparse-ldl.js';
import { WorkingSet } from '../../dist/solver/interior/working-set.js';
import { LAZY, Program } from '../../dist/solver/program.js';
import { range, seeded } from '../support/random.js';

const solver = await loadSolver();
const AIM = { barrier: 10, gap: 0.5, allGaps: 2, mostCost: Infinity };

t.test('the factors solve a quasi-definite system, sparse or dense', async (t) => {
  for (const seed of range(30)) {
    const random = seeded(`ldl ${seed}`);
    const [rows, columns] = [random.integer(1, 30), random.integer(1, 30)];
    const edges = range(random.integer(0, 300)).map(() => [
      random.integer(0, rows - 1),
      rows + random.integer(0, columns - 1),
    ]);
    const values = Float64Array.from(edges, () => random.decimal(-3, 3, 2));
    const diagonal = Float64Array.from(
      range(rows + columns),
      (node) => (node < rows ? 1 : -1) * random.decimal(0.1, 9, 2),
    );
    const wanted = diagonal.map(() => random.decimal(-5, 5, 2));
    const vector = wanted.map((value, node) => diagonal[node] * value);
    edges.forEach(([from, to], edge) => {
      vector[from] += values[edge] * wanted[to];
      vector[to] += values[edge] * wanted[from];
    });
    const factors = new SparseLdl(rows + columns, Int32Array.from(edges.flat()));
    factors.factorise(diagonal, values);
    factors.solve(vector);
    t.ok(Math.max(...vector.map((value, node) => Math.abs(value - wanted[node]))) < 1e-9, `seed ${seed}`);
  }
});

t.test('a star is eliminated from its leaves, without fill', async (t) => {
  t.equal(new SparseLdl(50, Int32Array.from(range(49, 1).flatMap((leaf) => [0, leaf]))).entries, 49);
});

/** Three zones in a ring over six periods, with ramps, and blocks that are linked and grouped. */
function drawDay(random) {
  const program = new Program();
  const balances = range(18).map(() => {
    const knots = range(61).map((k) => 50 * k - 1500);
    const starts = range(60).map((k) => 20 + k + random.decimal(0, 0.5, 2));
    const curve = new CostCurve(
      knots,
      starts,
      starts.map((start) => start + random.pick([0, 0.5])),
    );
    return [[program.addColumn({ lower: curve.lower, upper: curve.upper, curve }), 1]];
  });
  const flows = range(18).map((row) => {
    const flow = program.addColumn({ lower: -random.integer(0, 400), upper: random.integer(0, 400) });
    balances[row].push([flow, -1]);
    balances[(row + 6) % 18].push([flow, 1]);
    return flow;
  });
  const blocks = range(30).map(() => {
    const [zone, mw] = [random.integer(0, 2), random.decimal(5, 120, 1)];
    const column = program.addColumn({ lower: 0, upper: 1, cost: 6 * mw * random.decimal(35, 55, 2) });
    for (const period of range(6)) balances[6 * zone + period].push([column, mw]);
    return column;
  });
  const require = (columns, signs, lower, upper) =>
    program.addRow(
      columns.map((column, k) => [column, signs[k] ?? 1]),
      lower,
      upper,
      LAZY,
    );
  for (const entries of balances) {
    const demand = random.integer(-300, 600);
    program.addRow(entries, demand, demand);
  }
  for (const period of range(5)) require(flows.slice(period, period + 2), [1, -1], -80, 80);
  for (const k of range(4)) require(blocks.slice(2 * k, 2 * k + 2), [1, -1], -Infinity, 0);
  require(blocks.slice(8, 14), [], -Infinity, 1);
  return { program, blocks, flows };
}

function optimumOf(program, box) {
  const model = new ConvexModel(solver, program, box);
  const point = model.solve(box);
  model.dispose();
  return point;
}

t.test('near a solution, the duals bound the simplex method’s optimum closely, and never wrongly', async (t) => {
  for (const seed of range(8)) {
    const random = seeded(`interior ${seed}`);
    const { program, blocks } = drawDay(random);
    const root = optimumOf(program, program.box());
    const workingSet = new WorkingSet(solver, program);
    for (const forced of [0, 9, 20]) {
      const box = program.box();
      box.lower[blocks[forced]] = 1;
      for (const block of random.some(blocks.slice(21), 3)) box.upper[block] = 0;
      const { duals } = workingSet.solve(box, root, AIM);
      const slack =
        lagrangian({ program, offsetEur: 0 }, box, duals).boundEur + program.objective(optimumOf(program, box).values);
      t.ok(slack > -1e-6 && slack < 10, `seed ${seed}, block ${forced}: ${slack}`);
    }
  }
});

t.test('a box without a solution fails, or ends beyond any cutoff', async (t) => {
  const { program, flows } = drawDay(seeded('infeasible'));
  const root = optimumOf(program, program.box());
  const box = program.box();
  // The first curve can sell 1,500 MW.
  for (const flow of [flows[0], flows[12]]) box.lower[flow] = box.upper[flow] = flow === flows[0] ? 3000 : 0;
  for (const flow of flows.slice(1, 6)) [box.lower[flow], box.upper[flow]] = [0, 3000];
  t.equal(optimumOf(program, box), undefined);
  t.equal(new WorkingSet(solver, program).solve(box, root, AIM), undefined);
  const mostCost = program.objective(root.values) + 1e6;
  const confirms = (duals) => lagrangian({ program, offsetEur: 0 }, box, duals).boundEur < -mostCost;
  t.ok(confirms(new WorkingSet(solver, program).solve(box, root, { ...AIM, mostCost, confirms }).duals));
});
