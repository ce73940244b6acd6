import t from 'tap';
import { PiecewiseSimplex } from '../../dist/solver/piecewise-simplex.js';
import { withMilp } from '../support/milp.js';
import { range, seeded } from '../support/random.js';

const FAR = 1e5;

function drawColumns({ integer, decimal, some }, size) {
  const steps = (first) => {
    const marginals = range(integer(1, 6))
      .map(() => integer(-40, 40))
      .sort((a, b) => a - b);
    return { marginals, knots: marginals.reduce((knots) => [...knots, knots.at(-1) + integer(0, 30)], [first]) };
  };
  const elastic = range(size).map((row) => {
    const { knots, marginals } = steps(integer(-50, 0));
    return {
      rows: [row],
      values: [1],
      knots: [-Infinity, ...knots, Infinity],
      marginals: [-500, ...marginals, 500],
      start: 1,
    };
  });
  const others = range(integer(1, 10)).map(() => {
    const rows = some(range(size), 1, 3);
    return { rows, values: rows.map(() => decimal(-1, 1, 1) || 1), ...steps(0), start: 0 };
  });
  return [...elastic, ...others].map((own) => ({
    ...own,
    knots: Float64Array.from(own.knots),
    marginals: Float64Array.from(own.marginals),
  }));
}

/** The same program for HiGHS, with a column for each segment. */
function leastCost(columns, injections, closed) {
  return withMilp((milp) => {
    const rows = injections.map((amount) => ({ terms: [], constant: amount }));
    columns.forEach(({ rows: own, values, knots, marginals }, column) => {
      if (closed.has(column)) return;
      const finite = [...knots].map((knot) => Math.max(-FAR, Math.min(knot, FAR)));
      const origin = knots[0] === -Infinity ? 1 : 0;
      for (const [k, row] of own.entries()) rows[row].constant += values[k] * finite[origin];
      marginals.forEach((marginal, segment) => {
        const width = finite[segment + 1] - finite[segment];
        const variable = segment < origin ? milp.column(-width, 0, -marginal) : milp.column(0, width, -marginal);
        for (const [k, row] of own.entries()) rows[row].terms.push([variable, values[k]]);
      });
    });
    for (const { terms, constant } of rows) milp.row(terms, -constant, -constant);
    return -milp.solve().objective;
  });
}

t.test('through injections and closed columns, its cost changes as that of HiGHS does', async (t) => {
  const wrong = range(40).filter((seed) => {
    const random = seeded(seed);
    const size = random.integer(1, 6);
    const columns = drawColumns(random, size);
    const simplex = new PiecewiseSimplex(columns, size);
    const [injections, closed] = [new Array(size).fill(0), new Set()];
    simplex.solve();
    const constant = simplex.cost - leastCost(columns, injections, closed);
    return range(8).some(() => {
      const [row, amount, column] = [
        random.integer(0, size - 1),
        random.integer(-60, 60),
        random.integer(size, columns.length - 1),
      ];
      injections[row] += amount;
      simplex.inject(row, amount);
      if (!closed.delete(column)) closed.add(column);
      simplex.setOpen(column, !closed.has(column));
      return !simplex.solve() || Math.abs(simplex.cost - constant - leastCost(columns, injections, closed)) > 1e-4;
    });
  });
  t.same(wrong, []);
});
