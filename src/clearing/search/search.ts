// The search as a whole: the relaxation and its bound, a first valid solution, better ones, and the proof.
import { ClearingError, type Conflict } from '../../market/errors.js';
import type { Market } from '../../market/market.js';
import type { Solver } from '../../solver/highs.js';
import { buildModel } from '../model/build.js';
import { forcingLimits } from '../model/forcing.js';
import { type AuctionModel, LARGE_NETWORK, OFF } from '../model/model.js';
import { boxOf, undecided } from '../model/selection.js';
import { lagrangian } from './bound.js';
import { crossedLimits, diagnose } from './diagnose.js';
import { dive } from './dive.js';
import { LargeSearch } from './large.js';
import { Prover } from './prove.js';
import { solveRelaxation } from './relaxation.js';
import { Repairer } from './repair.js';
import { type Observer, Standing } from './standing.js';

/** Below this, the gap may be no more than the slack in a rough solution's bound. */
const NARROW_GAP_EUR = 100;
const CONFLICTS_IN_MESSAGE = 12;

/** Ends with at least one candidate accepted by the observer, or throws. */
export function search(
  solver: Solver,
  market: Market,
  observerFor: (model: AuctionModel) => Observer,
): 'gap-reached' | 'search-exhausted' {
  const crossed = crossedLimits(market);
  if (crossed.length > 0) throw contradiction(crossed);
  let model = buildModel(market, true);
  let standing = searchModel(solver, model, observerFor(model));
  if (
    !standing.best &&
    model.takers.some(({ reservedMw, exportSlack }) => reservedMw > 0 || exportSlack !== undefined)
  ) {
    model = buildModel(market, false);
    const observer = observerFor(model);
    observer.record({ kind: 'heuristic', detail: 'The network forces exchanges that local matching has to yield to' });
    standing = searchModel(solver, model, observer);
  }
  if (standing.best) return standing.closed ? 'gap-reached' : 'search-exhausted';
  throw failure(solver, model, standing.infeasible);
}

function searchModel(solver: Solver, model: AuctionModel, observer: Observer): Standing {
  const { program } = model;
  const standing = new Standing(observer, model.market.options.gapEur);
  const box = program.box();
  observer.phase('relaxation');
  const { workspace, point, exact } = solveRelaxation(solver, model);
  const { convex } = workspace;
  try {
    if (!point) return standing;
    const root = lagrangian(model, box, point.duals);
    standing.prove(root.boundEur, 'The relaxation');
    observer.phase('dive');
    const repairer = new Repairer(workspace, standing);
    dive(model, repairer, observer, point);
    if (!exact && !standing.closed && standing.boundEur - standing.welfareEur < NARROW_GAP_EUR) {
      standing.prove(
        lagrangian(model, box, (convex.solve(box) ?? point).duals).boundEur,
        'The relaxation, solved exactly',
      );
    }
    if (standing.closed) return standing;
    const large = new LargeSearch(workspace, standing, repairer);
    large.improve(point);
    if (model.balanceRowCount > LARGE_NETWORK) {
      large.branch(point, root);
      if (standing.best) return standing;
    }
    if (standing.closed) return standing;
    observer.phase('proof');
    new Prover(workspace, standing, repairer, root).run();
    return standing;
  } finally {
    convex.dispose();
  }
}

function failure(solver: Solver, model: AuctionModel, infeasible: boolean): ClearingError {
  const conflicts = diagnose(solver, model, model.program.box());
  if (conflicts.length > 0) return contradiction(conflicts);
  const withCurvesAlone = diagnose(solver, model, boxOf(model, undecided(model).fill(OFF, 0, model.units.length)));
  if (withCurvesAlone.length > 0 && infeasible)
    return contradiction(withCurvesAlone, 'No set of blocks or complex orders fits. ');
  if (withCurvesAlone.length > 0) {
    const why =
      'The network forces exchanges that only blocks or complex orders could absorb, and none was found that does so within the rules';
    return new ClearingError(
      'no-result',
      `${why}. Without them these cannot all hold: ${listed(withCurvesAlone)}`,
      withCurvesAlone,
    );
  }
  const forcing = forcingLimits(model);
  const why = forcing.length > 0 ? ` together with the exchanges that these force: ${listed(forcing)}` : '';
  const intuitive = model.market.regions.some(({ mode }): boolean => mode !== 'plain')
    ? ' (intuitive flows among them)'
    : '';
  return new ClearingError('no-result', `No solution was found whose prices meet the rules${intuitive}${why}`, forcing);
}

function listed(conflicts: Conflict[]): string {
  const named = conflicts
    .slice(0, CONFLICTS_IN_MESSAGE)
    .map(
      ({ kind, id, period, detail }: Conflict): string =>
        `${kind} ${JSON.stringify(id)} in period ${period} (${detail})`,
    );
  if (conflicts.length > named.length) named.push(`${conflicts.length - named.length} more`);
  return named.join('; ');
}

function contradiction(conflicts: Conflict[], note: string = ''): ClearingError {
  const message = `The network contradicts itself. ${note}These cannot all hold: ${listed(conflicts)}`;
  return new ClearingError('contradictory-network', message, conflicts);
}
