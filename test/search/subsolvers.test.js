// Each subsolver by itself, against enumeration, so that none hides behind another.
import t from 'tap';
import { BranchAndBound } from '../../dist/clearing/search/branch-and-bound.js';
import { BranchAndCut } from '../../dist/clearing/search/branch-and-cut.js';
import { GuidedDiving } from '../../dist/clearing/search/guided-diving.js';
import { LargeNeighbourhoodSearch } from '../../dist/clearing/search/large-neighbourhood-search.js';
import { Routes } from '../../dist/clearing/search/routes.js';
import { SimulatedAnnealing } from '../../dist/clearing/search/simulated-annealing.js';
import { SurrogateAnnealing } from '../../dist/clearing/search/surrogate-annealing.js';
import {
  successorOf,
  VariableNeighbourhoodDescent,
} from '../../dist/clearing/search/variable-neighbourhood-descent.js';
import { generateCoupledBook } from '../support/enumeration/coupled-books.js';
import { enumerate } from '../support/enumeration/enumerate.js';
import { block, buy, day, sell } from '../support/orders.js';
import { range } from '../support/random.js';
import { clearWithOnly } from '../support/subsolvers.js';

const books = [];
for (const seed of range(Number(process.env.BOOKS ?? 12), 1001)) {
  const session = generateCoupledBook(seed);
  const dived = (await clearWithOnly(undefined, session)).result.welfare.total;
  books.push({ seed, session, dived, best: enumerate(session).welfare });
}

for (const [Prover, own] of [
  [BranchAndBound, books],
  [BranchAndCut, books.slice(5, 11)],
]) {
  t.test(`${Prover.name} proves the enumerated welfare, and no bound on the way is below it`, async (t) => {
    for (const { seed, session, best } of own) {
      const { result, audit } = await clearWithOnly(Prover, session);
      const bounds = audit.events.filter(({ kind }) => kind === 'bound').map(({ upperBound }) => upperBound);
      const proven = result.status === 'optimal' && Math.abs(result.welfare.total - best) < 0.02;
      t.ok(proven && Math.min(...bounds) > best - 0.02, `book ${seed}: ${result.welfare.total} against ${best}`);
    }
  });
}

t.test(
  'the tree proves the same by the interior-point method, which these books are too small to choose',
  async (t) => {
    const { solve, byInteriorPoint } = Routes.prototype;
    t.teardown(() => Object.assign(Routes.prototype, { solve, byInteriorPoint }));
    let solved = 0;
    Routes.prototype.solve = function atAnyCost(...given) {
      this.outlook.simplexWork = 1e12;
      return solve.apply(this, given);
    };
    Routes.prototype.byInteriorPoint = function counted(...given) {
      const relaxed = byInteriorPoint.apply(this, given);
      solved += Number(relaxed !== undefined);
      return relaxed;
    };
    for (const { seed, session, best } of books.slice(0, Number(process.env.BOOKS ?? 4))) {
      const { result } = await clearWithOnly(BranchAndBound, session);
      t.ok(result.status === 'optimal' && Math.abs(result.welfare.total - best) < 0.02, `book ${seed}`);
    }
    t.ok(solved > 20, `${solved} nodes`);
  },
);

t.test('the descent comes to every subset of up to three once', async (t) => {
  const subsets = [];
  for (let subset = [0]; subset.length > 0; subset = successorOf(subset, 4)) subsets.push(subset.join(''));
  t.equal(subsets.join(' '), '0 1 2 3 01 02 03 12 13 23 012 013 023 123');
});

for (const Heuristic of [
  GuidedDiving,
  LargeNeighbourhoodSearch,
  SimulatedAnnealing,
  SurrogateAnnealing,
  VariableNeighbourhoodDescent,
]) {
  t.test(`${Heuristic.name} makes up most of what the dive leaves`, async (t) => {
    const short = books.filter(({ dived, best }) => dived < best - 1);
    let [before, after] = [0, 0];
    for (const { session, dived, best } of short) {
      before += best - dived;
      after += best - (await clearWithOnly(Heuristic, session, 8)).result.welfare.total;
    }
    t.ok(short.length >= 3 && after < before / 2, `${short.length} books were ${before} EUR short, and are ${after}`);
  });
}

t.test('the bound rules out a large loser at once, however many small orders stand beside it', async (t) => {
  // With the large block, the price is at most 15 and it loses. Without it the price is 90, and all 40 small ones sell.
  const small = range(40).map((k) => block(`small-${k}`, 'sell', 11 + k / 20, [1]));
  const demand = buy('demand', [
    [100, 1000],
    [15, 1000],
  ]);
  const session = day({ A: [demand, sell('peaker', [[90, 2000]]), block('large', 'sell', 30, [1001]), ...small] });
  const { result, audit } = await clearWithOnly(BranchAndBound, session);
  const smallEur = small.reduce((sum, { price }) => sum + price, 0);
  t.equal(result.status, 'optimal');
  t.ok(Math.abs(result.welfare.total - (100 * 1000 - 90 * 960 - smallEur)) < 0.01);
  t.ok(audit.counts.node < 10, `${audit.counts.node} nodes`);
});
