// Says why a session has no result.
import { ClearingError, type Conflict } from '../../market/errors.js';
import type { Solver } from '../../solver/highs.js';
import { forcingLimits } from '../model/forcing.js';
import { type AuctionModel, OFF } from '../model/model.js';
import { boxOf, undecided } from '../model/selection.js';
import { diagnose } from './diagnose.js';

const CONFLICTS_IN_MESSAGE = 12;

/** For a network that does not contradict itself outright. `infeasible` if no selection fits it, whatever the prices. */
export function failure(solver: Solver, model: AuctionModel, infeasible: boolean): ClearingError {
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

export function contradiction(conflicts: Conflict[], note: string = ''): ClearingError {
  const message = `The network contradicts itself. ${note}These cannot all hold: ${listed(conflicts)}`;
  return new ClearingError('contradictory-network', message, conflicts);
}
