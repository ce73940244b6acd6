import t from 'tap';
import { loadSolver } from '../../dist/solver/highs.js';
import { Lexicographic } from '../../dist/solver/lexicographic.js';
import { Program } from '../../dist/solver/program.js';
import { SparseLu, SparseMatrix } from '../../dist/solver/sparse-lu.js';
import { range, seeded } from '../support/random.js';

const solver = await loadSolver();
const shown = (values, count) => Array.from(values.subarray(0, count), (value) => Number(value.toFixed(6)) + 0);

/** Three columns from 0 to 100 that add up to 120. */
function threeWays() {
  const program = new Program();
  const columns = range(3).map(() => program.addColumn({ lower: 0, upper: 100 }));
  program.addRow(
    columns.map((column) => [column, 1]),
    120,
    120,
  );
  return new Lexicographic(solver, program, [100, 20, 0]);
}

t.test('a later stage chooses only among the optima of the earlier ones', async (t) => {
  const stages = threeWays();
  stages.minimise([{ column: 0, linear: 1 }]);
  stages.minimise([
    { column: 0, linear: -1000 },
    { column: 1, quadratic: 1 },
    { column: 2, quadratic: 3 },
  ]);
  t.same(shown(stages.values, 3), [0, 90, 30]);
  t.equal(stages.minimise([{ column: 1, linear: 1 }]), 0, 'and nothing is left to choose');
});

t.test('a band costs nothing inside, and leaves all of it open', async (t) => {
  const stages = threeWays();
  stages.minimise([{ column: 0, absolute: 1, band: [30, 50] }]);
  stages.minimise([{ column: 1, linear: -1 }]);
  t.same(shown(stages.values, 3), [30, 90, 0]);
});

t.test('sparse elimination gives back the solution that a system was made from', async (t) => {
  for (const seed of range(20)) {
    const random = seeded(seed);
    const size = random.integer(1, 60);
    const wanted = range(size).map(() => random.integer(-9, 9));
    const matrix = new SparseMatrix();
    const rhs = new Float64Array(size);
    // One large entry in each row and column, off the diagonal, makes it regular and forces pivoting.
    for (const large of random.shuffled(range(size))) {
      const row = matrix.grow();
      const entries = [
        [large, 10],
        ...random.some(range(size), 0, Math.min(size, 4)).map((j) => [j, random.decimal(-2, 2, 2)]),
      ];
      for (const [column, value] of entries) {
        matrix.add(row, column, value);
        rhs[row] += value * wanted[column];
      }
    }
    t.same(shown(new SparseLu(matrix).solve(rhs), size), wanted, `seed ${seed}`);
  }
});
