// Says why a session has no result.
import { ClearingError, type Conflict } from '../../market/errors.js';
import type { Solver } from '../../solver/highs.js';
import { solveMilp } from '../../solver/milp.js';
import { forcingLimits } from '../model/forcing.js';
import { type AuctionModel, OFF } from '../model/model.js';
import { boxOf, undecided } from '../model/selection.js';
import { diagnose } from './diagnose.js';
import { hourWithoutPrices } from './forced-exchange.js';
import { problemOf } from './problem.js';
import { Space } from './tree/domain.js';
import { Formulation } from './tree/formulation.js';
import { IntegerProgram } from './tree/integer-program.js';

const CONFLICTS_IN_MESSAGE = 12;
const FITTING_WORK = 5e6;

/** For a network that does not contradict itself outright. */
export function failure(solver: Solver, model: AuctionModel): ClearingError {
  const withCurvesAlone = diagnose(solver, model, boxOf(model, undecided(model).fill(OFF, 0, model.units.length)));
  if (withCurvesAlone.length > 0 && fitsNoSelection(solver, model))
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
  return unpriced(model);
}

/** The most that can be said without solving anything. */
export function unpriced(model: AuctionModel): ClearingError {
  const forcing = forcingLimits(model);
  const why = forcing.length > 0 ? ` together with the exchanges that these force: ${listed(forcing)}` : '';
  const intuitive = model.market.regions.some(({ mode }): boolean => mode !== 'plain')
    ? ' (intuitive flows among them)'
    : '';
  return new ClearingError('no-result', `No solution was found whose prices meet the rules${intuitive}${why}`, forcing);
}

/** Undefined unless it is proven that no selection has intuitive prices. */
export function unintuitive(solver: Solver, model: AuctionModel): ClearingError | undefined {
  const hour = hourWithoutPrices(solver, model.market);
  if (hour === undefined) return undefined;
  const forcing = forcingLimits(model);
  const why = `No prices make the flows of hour ${hour + 1} intuitive, whichever orders are accepted`;
  return new ClearingError('no-result', `${why}. These force an exchange: ${listed(forcing)}`, forcing);
}

/** Whatever the prices. */
function fitsNoSelection(solver: Solver, model: AuctionModel): boolean {
  const problem = problemOf(model);
  const near = {
    values: new Float64Array(problem.program.columnCount),
    duals: new Float64Array(problem.program.rowCount),
  };
  const domain = { selection: undecided(model), windows: [] };
  const formulation = new Formulation(new Space(problem, [], near.duals), domain, near.duals);
  const { program, integers } = new IntegerProgram(formulation, near, {
    cuts: [],
    directions: [...model.decisions.keys()],
  });
  program.cost.fill(0);
  const limits = { absoluteGap: 1, mostWork: FITTING_WORK, cutoff: Infinity, proves: true };
  return solveMilp(solver, program, integers, limits).bound === Infinity;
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
