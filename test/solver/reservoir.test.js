import t from 'tap';
import { lagrangian } from '../../dist/clearing/model/lagrangian.js';
import { ConvexModel } from '../../dist/solver/convex.js';
import { CostCurve } from '../../dist/solver/cost-curve.js';
import { estimateOptimum } from '../../dist/solver/first-order.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { InteriorModel } from '../../dist/solver/interior/interior-model.js';
import { valueWater, waterValuesOf } from '../../dist/solver/interior/water-values.js';
import { WorkingSet } from '../../dist/solver/interior/working-set.js';
import { pinnedColumns } from '../../dist/solver/null-space.js';
import { LAZY, Program } from '../../dist/solver/program.js';
import { addReservoir } from '../../dist/solver/reservoir.js';
import { range, seeded } from '../support/random.js';

const solver = await loadSolver();
const PERIODS = 20;

function bySimplex(program, box, surcharges) {
  const model = new ConvexModel(solver, program, box);
  const point = model.solve(box, undefined, surcharges);
  model.dispose();
  return point;
}

/** It buys and sells at given prices. */
function priceTaker(buying, selling, lower, upper, mw = () => 1) {
  const program = new Program();
  const inflows = buying.map((cost) => program.addColumn({ lower: 0, upper: mw(), cost }));
  const outflows = selling.map((price) => program.addColumn({ lower: 0, upper: mw(), cost: -price }));
  addReservoir(program, { rate: 1, inflows, outflows }, lower, upper);
  const duals = new Float64Array(program.rowCount);
  const earnings = program.earnings(duals);
  valueWater(program, program.reservoirs[0], program.box(), duals, earnings);
  return { program, duals, earnings };
}

t.test('water is worth the middle of what its best schedule allows', async (t) => {
  // It fills at 10 and empties at 50. Water worth less than 10 would not be bought, and water worth more than 50 not sold.
  const { program, duals } = priceTaker([10, 60], [0, 50], 0, 1);
  t.same([...waterValuesOf(program, program.reservoirs[0], duals)], [30, 30, 0]);
});

t.test('water values prove the simplex method’s optimum', async (t) => {
  for (const seed of range(40)) {
    const random = seeded(`water ${seed}`);
    const buying = range(random.integer(1, PERIODS)).map(() => random.integer(-5, 20));
    const selling = buying.map((price) => 0.8 * price - random.integer(0, 2));
    const limits = [-random.integer(0, 4), random.integer(0, 4)];
    const { program, duals, earnings } = priceTaker(buying, selling, ...limits, () => random.integer(0, 3));
    const box = program.box();
    const gap =
      lagrangian({ program, offsetEur: 0 }, box, duals).boundEur + program.objective(bySimplex(program, box).values);
    const drift = Math.max(...program.earnings(duals).map((earned, j) => Math.abs(earned - earnings[j])));
    t.ok(Math.abs(gap) < 1e-9 && drift < 1e-9, `seed ${seed}: ${gap}, ${drift}`);
  }
});

/** Two zones and a line with a ramp, a daily wave in demand, blocks and reservoirs. */
function drawDay(random) {
  const program = new Program();
  const balances = range(2 * PERIODS).map(() => {
    const starts = range(60).map((k) => 20 + k + random.decimal(0, 0.5, 2));
    const ends = starts.map((start) => start + random.pick([0, 0.5]));
    const curve = new CostCurve(
      range(61).map((k) => 50 * k - 1500),
      starts,
      ends,
    );
    return [[program.addColumn({ lower: curve.lower, upper: curve.upper, curve }), 1]];
  });
  const flows = range(PERIODS).map((period) => {
    const flow = program.addColumn({ lower: -300, upper: 300 });
    balances[period].push([flow, -1]);
    balances[PERIODS + period].push([flow, 1]);
    return flow;
  });
  const blocks = range(10).map(() => {
    const [first, mw] = [random.integer(0, 2 * PERIODS - 6), random.decimal(5, 120, 1)];
    const column = program.addColumn({ lower: 0, upper: 1, cost: 6 * mw * random.decimal(40, 60, 2) });
    for (const row of range(6, first)) balances[row].push([column, mw]);
    return column;
  });
  const reservoirs = range(6).map((k) => {
    const [mw, efficiency] = [random.integer(10, 80), random.decimal(0.85, 1, 2)];
    const trade = (factor, cost) =>
      range(PERIODS, (k % 2) * PERIODS).map((row) => {
        const column = program.addColumn({ lower: 0, upper: mw, cost });
        balances[row].push([column, factor]);
        return column;
      });
    return [{ rate: 1, inflows: trade(-1, 0), outflows: trade(efficiency, 1) }, -mw / 2, mw * random.integer(1, 4)];
  });
  for (const [row, entries] of balances.entries()) {
    const demand = Math.round(700 * Math.sin(row / 2)) + random.integer(-200, 200);
    program.addRow(entries, demand, demand);
  }
  for (const reservoir of reservoirs) addReservoir(program, ...reservoir);
  for (const period of range(PERIODS - 1))
    program.addRow(
      [
        [flows[period], 1],
        [flows[period + 1], -1],
      ],
      -150,
      150,
      LAZY,
    );
  return { program, blocks, flows };
}

const guessOf = (program) => estimateOptimum(solver, program, program.box(), 8);

t.test('the interior-point method alone ends at the simplex method’s optimum', async (t) => {
  for (const seed of range(12)) {
    const { program } = drawDay(seeded(`exact ${seed}`));
    const [box, workingSet] = [program.box(), new WorkingSet(solver, program)];
    workingSet.solve(box, guessOf(program), { barrier: 10, gap: 0.05, allGaps: 0.2, mostCost: Infinity });
    const { values, duals } = workingSet.finish(10);
    const least = program.objective(bySimplex(program, box).values);
    const errors = [
      program.objective(values) - least,
      lagrangian({ program, offsetEur: 0 }, box, duals).boundEur + least,
    ];
    const beyond = Math.max(...values.map((value, j) => Math.max(box.lower[j] - value, value - box.upper[j])));
    t.ok(Math.max(...errors.map(Math.abs)) < 1e-4 && beyond < 1e-7, `seed ${seed}: ${errors}, ${beyond}`);
  }
});

t.test('one model follows new bounds and surcharges, and leaves an infeasible box to the simplex method', async (t) => {
  const random = seeded('boxes');
  const { program, blocks, flows } = drawDay(random);
  const model = new InteriorModel(solver, program, guessOf(program));
  t.teardown(() => model.dispose());
  for (const round of range(6)) {
    const box = program.box();
    for (const block of blocks) box.lower[block] = box.upper[block] = random.integer(0, 1);
    const rough = model.solve(box, 0.5).values;
    t.ok(
      rough.every((value, j) => value >= box.lower[j] && value <= box.upper[j]),
      'a rough point lies in the box',
    );
    for (const surcharges of [new Map(), new Map(flows.map((flow) => [flow, 3]))]) {
      const costOf = ({ values }) =>
        [...surcharges].reduce((sum, [flow, surcharge]) => sum + surcharge * values[flow], program.objective(values));
      const error = costOf(model.solve(box, undefined, surcharges)) - costOf(bySimplex(program, box, surcharges));
      t.ok(Math.abs(error) < 1e-4, `round ${round}: ${error}`);
    }
    [box.lower[flows[3]], box.upper[flows[4]]] = [100, -100];
    t.equal(model.solve(box), undefined, 'the ramp cannot be met');
  }
});

t.test('equations pin a column that no single one of them does', async (t) => {
  const program = new Program();
  const columns = range(5).map(() => program.addColumn({ lower: -1, upper: 1 }));
  // The first two give x₀ = 0 and x₁ = −x₂. The third repeats them, and the fourth leaves x₃ = 1,000 x₄.
  const rows = [
    [1, 1, 1],
    [2, 1, 1],
    [3, 2, 2],
    [1, 0, 0, 0.001, -1],
  ];
  for (const row of rows) program.addRow([...row.entries()], 0, 0);
  t.same(pinnedColumns(solver, program, columns, range(4)), [0]);
  t.same(pinnedColumns(solver, program, [0, 1, 3, 4], range(4)), [0, 1], 'with x₂ held');
});
