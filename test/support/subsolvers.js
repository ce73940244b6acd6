import { BranchAndBound } from '../../dist/clearing/search/branch-and-bound.js';
import { BranchAndCut } from '../../dist/clearing/search/branch-and-cut.js';
import { GuidedDiving } from '../../dist/clearing/search/guided-diving.js';
import { LargeNeighbourhoodSearch } from '../../dist/clearing/search/large-neighbourhood-search.js';
import { SimulatedAnnealing } from '../../dist/clearing/search/simulated-annealing.js';
import { SurrogateAnnealing } from '../../dist/clearing/search/surrogate-annealing.js';
import { VariableNeighbourhoodDescent } from '../../dist/clearing/search/variable-neighbourhood-descent.js';
import { clear } from '../../dist/index.js';

const ALL = [
  BranchAndBound,
  BranchAndCut,
  GuidedDiving,
  LargeNeighbourhoodSearch,
  SimulatedAnnealing,
  SurrogateAnnealing,
  VariableNeighbourhoodDescent,
];

/** Clears with one subsolver of the portfolio, which gets at most `mostTasks`. No clock has a say. */
export async function clearWithOnly(Subsolver, session, mostTasks = Infinity) {
  const originals = ALL.map(({ prototype }) => prototype.nextTask);
  let tasks = 0;
  ALL.forEach((Own, k) => {
    Own.prototype.nextTask = function nextTask(...given) {
      return Own === Subsolver && tasks++ < mostTasks ? originals[k].apply(this, given) : undefined;
    };
  });
  try {
    return await clear(session, { gapEur: 0.01, threads: 1, now: () => 0 });
  } finally {
    ALL.forEach((Own, k) => {
      Own.prototype.nextTask = originals[k];
    });
  }
}
