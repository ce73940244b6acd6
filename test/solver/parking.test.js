// A model that starts from a guess parks columns and turns rows into bounds. Its answers are checked by duality.
import t from 'tap';
import { ConvexModel } from '../../dist/solver/convex.js';
import { CostCurve } from '../../dist/solver/cost-curve.js';
import { estimateOptimum } from '../../dist/solver/first-order.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { LAZY, Program } from '../../dist/solver/program.js';
import { range, seeded } from '../support/random.js';

const solver = await loadSolver();
const PERIODS = 4;

/** Plants with a fixed cost, a step in each period while on, and another while off. Some have a ramp. */
function drawPlants(random) {
  const program = new Program();
  const curve = new CostCurve([0, 400], [0], [100]);
  const balances = range(PERIODS).map(() => [[program.addColumn({ lower: 0, upper: 400, curve }), 1]]);
  const plants = range(10).map(() => {
    const on = program.addColumn({ lower: 0, upper: 1, cost: random.integer(0, 4000) });
    const steps = range(2 * PERIODS).map((k) => {
      const mw = random.integer(5, k < PERIODS ? 60 : 10);
      const column = program.addColumn({ lower: 0, upper: mw, cost: random.decimal(0, 100, 2) });
      balances[k % PERIODS].push([column, 1]);
      const entries = [
        [column, 1],
        [on, k < PERIODS ? -mw : mw],
      ];
      return { column, whileOn: k < PERIODS, slack: program.addRow(entries, -Infinity, k < PERIODS ? 0 : mw, LAZY) };
    });
    const ramp = [
      [steps[1].column, 1],
      [steps[0].column, -1],
      [on, -10],
    ];
    if (random.chance(0.3)) program.addRow(ramp, -Infinity, 0, LAZY);
    return { on, steps };
  });
  for (const entries of balances) {
    const load = random.integer(200, 560);
    program.addRow(entries, load, load);
  }
  return { program, plants };
}

/** Leaves some plants open, fixes some switches alone, and replaces the rows of others by bounds. */
function drawBox(random, { program, plants }) {
  const box = program.box();
  for (const { on, steps } of plants.filter(() => random.chance(0.4))) {
    const ratio = random.integer(0, 1);
    [box.lower[on], box.upper[on]] = [ratio, ratio];
    for (const { column, whileOn, slack } of random.chance(0.5) ? steps : []) {
      box.upper[slack] = Infinity;
      if (whileOn !== (ratio === 1)) box.upper[column] = 0;
    }
  }
  return box;
}

/** The columns that lie outside their bounds, or would gain by moving within them. */
function offenders(program, { lower, upper }, { values, duals }) {
  const earnings = program.earnings(duals);
  const actual = values.slice();
  program.fillSlacks(actual);
  return range(program.columnCount).filter((j) => {
    const gain = earnings[j] - (program.curve[j] ? actual[j] / 4 : program.cost[j]);
    const [below, above] = [actual[j] - lower[j], upper[j] - actual[j]];
    return Math.min(below, above) < -1e-6 || (gain > 1e-5 && above > 1e-6) || (gain < -1e-5 && below > 1e-6);
  });
}

t.test('every answer is optimal, through any sequence of boxes and from any start', async (t) => {
  for (const seed of range(25)) {
    const random = seeded(`plants ${seed}`);
    const drawn = drawPlants(random);
    const { program } = drawn;
    const flat = (price) => ({
      values: new Float64Array(program.columnCount),
      duals: new Float64Array(program.rowCount).fill(price, -PERIODS),
    });
    const boxes = [program.box(), ...range(4).map(() => drawBox(random, drawn)), program.box()];
    const cold = new ConvexModel(solver, program);
    const feasible = boxes.map((box) => cold.solve(box) !== undefined);
    cold.dispose();
    for (const start of [estimateOptimum(solver, program, program.box(), 6), flat(-50), flat(300)]) {
      const model = new ConvexModel(solver, program, program.box(), start);
      const found = boxes.map((box) => {
        const point = model.solve(box);
        return point ? offenders(program, box, point) : 'infeasible';
      });
      model.dispose();
      t.same(
        found,
        feasible.map((is) => (is ? [] : 'infeasible')),
        `seed ${seed}`,
      );
    }
  }
});
