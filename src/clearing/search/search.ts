// The search as a whole: the relaxation and its bound, a dive to the first result, and then the portfolio.
import { ClearingError } from '../../market/errors.js';
import { EXACT } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import type { ThreadPool } from '../../threads/pool.js';
import { buildModel } from '../model/build.js';
import { lagrangian } from '../model/lagrangian.js';
import type { AuctionModel, ModelledMarket } from '../model/model.js';
import { BranchAndBound } from './branch-and-bound.js';
import { BranchAndCut } from './branch-and-cut.js';
import { crossedLimits, diagnose } from './diagnose.js';
import { dive } from './dive.js';
import { contradiction, failure, unintuitive, unpriced } from './failure.js';
import { type Attempt, Fallbacks, mayYield, PATIENT_WORK } from './fallbacks.js';
import { GuidedDiving } from './guided-diving.js';
import { LargeNeighbourhoodSearch } from './large-neighbourhood-search.js';
import { Leaves } from './leaves.js';
import { Portfolio } from './portfolio.js';
import { PROBLEM_KEY, problemOf } from './problem.js';
import { Proposals } from './proposals.js';
import { branchRegrets } from './reduced-costs.js';
import { ROUGH, solveRelaxation } from './relaxation.js';
import { Repairer } from './repair.js';
import { type Observer, SearchState } from './search-state.js';
import { SimulatedAnnealing } from './simulated-annealing.js';
import type { Shared } from './subsolver.js';
import { SurrogateAnnealing } from './surrogate-annealing.js';
import { RootDomain } from './tree/root-domain.js';
import { VariableNeighbourhoodDescent } from './variable-neighbourhood-descent.js';

/** Below this, the gap may be no more than the slack in a rough solution's bound. */
const NARROW_GAP_EUR = 100;
/** After a relaxation that took this much, threads are started at once, to be ready when the dive ends. */
const HEAVY_WORK = 400_000;

interface Means {
  solver: Solver;
  pool: ThreadPool;
  observer: Observer;
}

type Ending = 'gap-reached' | 'search-exhausted';

/** Ends with at least one candidate accepted by the observer, or throws. */
export function search(
  solver: Solver,
  pool: ThreadPool,
  market: ModelledMarket,
  observerFor: (model: AuctionModel) => Observer,
): Ending {
  const crossed = crossedLimits(market);
  if (crossed.length > 0) throw contradiction(crossed);
  let next: Attempt | Ending = { market, reserves: true };
  while (typeof next === 'object') {
    const model = buildModel(next.market, next.reserves);
    const observer = observerFor(model);
    if (next.why) observer.record({ kind: 'heuristic', detail: next.why });
    next = searchModel(model, { solver, pool, observer });
  }
  return next;
}

/** Without a result, it gives what to try next, or throws. */
function searchModel(model: AuctionModel, { solver, pool, observer }: Means): Attempt | Ending {
  const state = new SearchState(observer, model.market.options.gapEur);
  const box = model.program.box();
  observer.phase('relaxation');
  const before = solver.work;
  const { workspace, point, tolerance } = solveRelaxation(solver, model);
  /** The best account so far of why there is no result. */
  let cause = model.reserves ? undefined : unpriced(model);
  try {
    const repairer = new Repairer(workspace, state);
    const fallbacks = new Fallbacks(workspace);
    let root = point && { point, dual: lagrangian(model, box, point.duals), simplexWork: solver.work - before };
    if (root) {
      state.prove(root.dual.boundEur, 'The relaxation');
      observer.phase('dive');
      if (solver.work > HEAVY_WORK) pool.start();
      dive(model, repairer, observer, root.point);
    }
    if (!state.incumbent) {
      cause ??= unpriced(model);
      cause = causeOf(solver, model) ?? cause;
      // Only trying the next can tell whether the network itself is at fault.
      const next = cause.code === 'contradictory-network' && fallbacks.next();
      if (next) return next;
    }
    const needed = state.boundEur - state.welfareEur < NARROW_GAP_EUR ? EXACT : ROUGH;
    if (root && needed < tolerance && !state.closed) {
      const again = workspace.convex.solve(box, needed) ?? root.point;
      root = { ...root, point: again, dual: lagrangian(model, box, again.duals) };
      state.prove(root.dual.boundEur, 'The relaxation, solved more finely');
    }
    const hopeless = cause?.code === 'contradictory-network';
    const ruledOut = root && !hopeless && !state.closed && runPortfolio(repairer, root, pool, fallbacks);
    if (state.incumbent) return state.closed ? 'gap-reached' : 'search-exhausted';
    const next = fallbacks.next();
    if (next) return next;
    throw ruledOut && cause ? remarked(cause, 'Every selection was ruled out') : cause;
  } catch (thrown) {
    // What forces an exchange says more than that time ran out.
    const timedOut = thrown instanceof ClearingError && thrown.code === 'time-limit';
    if (!timedOut || !cause || cause.conflicts.length === 0) throw thrown;
    throw remarked(cause, 'Time ran out before every selection was tried');
  } finally {
    workspace.convex.dispose();
  }
}

/** After a dive without a result. It throws where it can prove that no fallback would have one. */
function causeOf(solver: Solver, model: AuctionModel): ClearingError | undefined {
  const conflicts = diagnose(solver, model, model.program.box(), mayYield(model) ? PATIENT_WORK / 4 : Infinity);
  if (conflicts.length > 0) return contradiction(conflicts);
  const proof = model.reserves && unintuitive(solver, model);
  if (proof) throw proof;
  return mayYield(model) ? undefined : failure(solver, model);
}

function remarked({ code, message, conflicts }: ClearingError, remark: string): ClearingError {
  return new ClearingError(code, `${message}. ${remark}`, conflicts);
}

/** Returns whether it has settled or ruled out every selection, and left no doubt about any. */
function runPortfolio(repairer: Repairer, root: Shared['root'], pool: ThreadPool, fallbacks: Fallbacks): boolean {
  const { workspace, state } = repairer;
  state.observer.phase('search');
  const problem = problemOf(workspace.model);
  pool.share(PROBLEM_KEY, problem);
  const regrets = branchRegrets(problem, root.dual);
  const shared: Shared = { workspace, problem, state, root, regrets, samples: [], exhausted: false };
  const proposals = new Proposals(shared, repairer);
  const domain = new RootDomain(shared);
  const leaves = new Leaves(shared, domain, repairer);
  const subsolvers = [
    new BranchAndBound(shared, domain, leaves),
    new SurrogateAnnealing(proposals),
    new SimulatedAnnealing(proposals),
    new BranchAndCut(shared, domain, leaves),
    new LargeNeighbourhoodSearch(shared, proposals),
    new VariableNeighbourhoodDescent(shared, proposals),
    new GuidedDiving(shared, repairer),
  ];
  const givesUp = (): boolean => fallbacks.next() !== undefined;
  new Portfolio(shared, pool, subsolvers).run(state.incumbent ? Infinity : fallbacks.patience(), givesUp);
  while (shared.exhausted && !state.closed && (state.incumbent || !givesUp()) && leaves.revisit()) {
    state.prove(Math.max(domain.cutoffEur, leaves.unprovenEur), 'Branching on complementarity');
  }
  return shared.exhausted && leaves.unprovenEur === -Infinity;
}
