// The search as a whole: the relaxation and its bound, a dive to the first result, and then the portfolio.
import { ClearingError } from '../../market/errors.js';
import { EXACT } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import type { ThreadPool } from '../../threads/pool.js';
import { buildModel } from '../model/build.js';
import { lagrangian } from '../model/lagrangian.js';
import type { AuctionModel, ModelledMarket } from '../model/model.js';
import { widerMarket } from '../settle/least-widening.js';
import { BranchAndBound } from './branch-and-bound.js';
import { BranchAndCut } from './branch-and-cut.js';
import { crossedLimits, diagnose } from './diagnose.js';
import { dive } from './dive.js';
import { contradiction, failure, unintuitive, unpriced } from './failure.js';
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
/** The work spent without any result before local matching yields to the network, or ramps are widened further. */
const RESERVING_WORK = 2e6;
/** The same, where the dive has shown already that they would have to be. */
const WIDENING_WORK = 200_000;
/** After a relaxation that took this much, threads are started at once, to be ready when the dive ends. */
const HEAVY_WORK = 400_000;

interface Means {
  solver: Solver;
  pool: ThreadPool;
  observer: Observer;
  /** Why an earlier model of the same market had no result. */
  earlier?: ClearingError;
}

/** Ends with at least one candidate accepted by the observer, or throws. */
export function search(
  solver: Solver,
  pool: ThreadPool,
  market: ModelledMarket,
  observerFor: (model: AuctionModel) => Observer,
): 'gap-reached' | 'search-exhausted' {
  const crossed = crossedLimits(market);
  if (crossed.length > 0) throw contradiction(crossed);
  let model = buildModel(market, true);
  let { state, wider } = searchModel(model, { solver, pool, observer: observerFor(model) });
  if (!state.incumbent && !wider) {
    model = buildModel(market, false);
    const observer = observerFor(model);
    observer.record({ kind: 'heuristic', detail: 'The network forces exchanges that local matching has to yield to' });
    ({ state, wider } = searchModel(model, { solver, pool, observer, earlier: unpriced(model) }));
  }
  if (wider) {
    state.observer.record({
      kind: 'heuristic',
      detail: 'Ramps are widened further, for volume that would lose money',
    });
    return search(solver, pool, wider, observerFor);
  }
  return state.closed ? 'gap-reached' : 'search-exhausted';
}

function mayYield({ reserves, takers }: AuctionModel): boolean {
  return reserves && takers.some(({ reservedMw, exportSlack }) => reservedMw > 0 || exportSlack !== undefined);
}

/** Ends without an incumbent only where local matching may still yield, or there is a `wider` market to try. */
function searchModel(
  model: AuctionModel,
  { solver, pool, observer, earlier }: Means,
): { state: SearchState; wider?: ModelledMarket } {
  const state = new SearchState(observer, model.market.options.gapEur);
  const box = model.program.box();
  observer.phase('relaxation');
  const before = solver.work;
  const { workspace, point, tolerance } = solveRelaxation(solver, model);
  const wider = widerMarket(workspace);
  let error: ClearingError | undefined;
  let suspected = earlier;
  try {
    const repairer = new Repairer(workspace, state);
    let root = point && { point, dual: lagrangian(model, box, point.duals), simplexWork: solver.work - before };
    if (root) {
      state.prove(root.dual.boundEur, 'The relaxation');
      observer.phase('dive');
      if (solver.work > HEAVY_WORK) pool.start();
      dive(model, repairer, observer, root.point);
    }
    if (!state.incumbent) suspected = unpriced(model);
    const conflicts = state.incumbent
      ? []
      : diagnose(solver, model, box, mayYield(model) ? RESERVING_WORK / 4 : Infinity);
    const proof = !state.incumbent && conflicts.length === 0 && !earlier && unintuitive(solver, model);
    if (proof) throw proof;
    if (!state.incumbent && !mayYield(model))
      error = conflicts.length > 0 ? contradiction(conflicts) : failure(solver, model);
    const needed = state.boundEur - state.welfareEur < NARROW_GAP_EUR ? EXACT : ROUGH;
    if (root && needed < tolerance && !state.closed) {
      const again = workspace.convex.solve(box, needed) ?? root.point;
      root = { ...root, point: again, dual: lagrangian(model, box, again.duals) };
      state.prove(root.dual.boundEur, 'The relaxation, solved more finely');
    }
    const hopeless = conflicts.length > 0 || error?.code === 'contradictory-network';
    if (root && !hopeless && !state.closed) runPortfolio(repairer, root, pool, wider);
    if (error && !state.incumbent && wider()) return { state, wider: wider() };
  } catch (thrown) {
    // What forces an exchange says more than that time ran out.
    const timedOut = thrown instanceof ClearingError && thrown.code === 'time-limit';
    const cause = error ?? suspected;
    if (!timedOut || !cause || cause.conflicts.length === 0) throw thrown;
    throw new ClearingError(
      cause.code,
      `${cause.message}. Time ran out before every selection was tried`,
      cause.conflicts,
    );
  } finally {
    workspace.convex.dispose();
  }
  if (error && !state.incumbent) throw error;
  return { state };
}

function runPortfolio(
  repairer: Repairer,
  root: Shared['root'],
  pool: ThreadPool,
  wider: () => ModelledMarket | undefined,
): void {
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
  const givesUp = (): boolean => mayYield(workspace.model) || wider() !== undefined;
  new Portfolio(shared, pool, subsolvers).run(!state.incumbent && wider() ? WIDENING_WORK : RESERVING_WORK, givesUp);
  while (shared.exhausted && !state.closed && (state.incumbent || !givesUp()) && leaves.revisit()) {
    state.prove(Math.max(domain.cutoffEur, leaves.unprovenEur), 'Branching on complementarity');
  }
}
