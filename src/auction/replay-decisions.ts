// The replay that outlives a release: it prices the decisions that a search ended with, and does not search.

import { atFlowingPins, atPins, type Route, settledAfresh, withinBox } from '../clearing/decisions/candidates.js';
import { applyDecisions, type Decided } from '../clearing/decisions/decisions.js';
import { readingsOf, showsLocalMatchingYielded } from '../clearing/decisions/from-result.js';
import { scheduleExchanges } from '../clearing/exchanges/schedule.js';
import { buildModel } from '../clearing/model/build.js';
import type { AuctionModel } from '../clearing/model/model.js';
import { publish, withBound } from '../clearing/publish/publish.js';
import { withoutRemarks } from '../clearing/publish/remarks.js';
import { solveRelaxation } from '../clearing/search/relaxation.js';
import type { Workspace } from '../clearing/settle/settle.js';
import type { Audit } from '../market/audit.js';
import { ClearingError, InputError } from '../market/errors.js';
import type { Market } from '../market/market.js';
import type { Result } from '../market/result.js';
import { loadSolver, SolverFailure } from '../solver/highs.js';
import { shapeViolations } from '../verify/shape.js';
import { verifyResult } from '../verify/verify.js';
import { readRecorded } from './recorded.js';
import { resultDifference, welfareToleranceEur } from './result-difference.js';
import { sha256 } from './trail.js';

export interface Recreated {
  result: Result;
  resultJson: string;
  /** Whether `resultJson` has the hash that the audit trail records. */
  sameBytes: boolean;
}

/** The result that was given is at fault, and not the session or the audit trail. */
export class BadResult extends InputError {}

interface Original {
  audit: Audit;
  welfare: number;
  upperBound: number;
  result: Result | undefined;
}

/**
 * Re-creates a verified result from the decisions in an audit trail of any release. A version 1 trail has none, and
 * needs the published `result` to read them from. Throws a ClearingError if the welfare differs, or, when `result`
 * is given, any price or volume does.
 */
export async function replayDecisions(session: unknown, trail: unknown, result?: unknown): Promise<Recreated> {
  const { market, audit } = readRecorded(session, trail);
  const original = originalOf(audit, result === undefined ? undefined : readResult(market, result));
  const { model, readings } = decide(market, original);
  try {
    const { workspace } = solveRelaxation(await loadSolver(), model);
    try {
      return closest(workspace, readings, original);
    } finally {
      workspace.convex.dispose();
    }
  } catch (error) {
    throw error instanceof SolverFailure ? new ClearingError('solver-failure', error.message) : error;
  }
}

function readResult(market: Market, result: unknown): Result {
  const faults = shapeViolations(market, result);
  if (faults.length === 0) return result as Result;
  throw new BadResult(faults.map(({ where, detail }) => ({ pointer: where, detail: `in the result: ${detail}` })));
}

function originalOf(audit: Audit, result: Result | undefined): Original {
  // A run's last mark is of the figures that it published.
  const figures = audit.decisions ?? audit.timing.progress.at(-1);
  if (figures) return { audit, result, welfare: figures.welfare, upperBound: figures.upperBound };
  throw new InputError([{ pointer: '/timing/progress', detail: 'in the audit trail: the final welfare is missing' }]);
}

function decide(recorded: Market, { audit, result }: Original): { model: AuctionModel; readings: Decided[] } {
  const market = { ...recorded, rampSlackMw: audit.decisions?.rampSlackMw };
  let model = buildModel(market, !audit.decisions?.localMatchingYielded);
  if (audit.decisions) return { model, readings: [applyDecisions(model, audit.decisions)] };
  if (!result) {
    const detail = 'a version 1 audit trail holds no decisions; give the published result too (--result FILE)';
    throw new InputError([{ pointer: '/formatVersion', detail }]);
  }
  if (showsLocalMatchingYielded(model, result)) model = buildModel(market, false);
  return { model, readings: readingsOf(model, result, audit) };
}

/** The first attempt that gives the same bytes, or else the first that agrees with the original. */
function closest(workspace: Workspace, readings: Decided[], original: Original): Recreated {
  const attempts = readings.flatMap((decided) =>
    [atPins, atFlowingPins, withinBox].map((route) => ({ route, decided })),
  );
  attempts.push({ route: settledAfresh, decided: readings[0] });
  let agreeing: Recreated | undefined;
  let firstDifference: string | undefined;
  for (const { route, decided } of attempts) {
    const recreated = recreate(workspace, route, decided, original);
    if (!recreated) continue;
    const bare = withoutRemarks(recreated);
    const result = sha256(`${JSON.stringify(bare)}\n`) === original.audit.resultSha256 ? bare : recreated;
    const resultJson = `${JSON.stringify(result)}\n`;
    const sameBytes = sha256(resultJson) === original.audit.resultSha256;
    if (agreeing && !sameBytes) continue;
    const difference = differenceFrom(original, result) ?? brokenRule(workspace, result);
    // These are the audited bytes, so it is the result given that differs.
    if (difference && sameBytes) throw mismatch(difference);
    if (difference) firstDifference ??= difference;
    else agreeing = { result, resultJson, sameBytes };
    if (sameBytes) break;
  }
  if (agreeing) return agreeing;
  throw mismatch(firstDifference ?? 'they have no solution with valid prices');
}

function mismatch(why: string): ClearingError {
  return new ClearingError('replay-mismatch', `The decisions do not give the published result: ${why}`);
}

function recreate(workspace: Workspace, route: Route, decided: Decided, original: Original): Result | undefined {
  const { solver, model } = workspace;
  try {
    const candidate = route(workspace, decided);
    if (!candidate) return undefined;
    const { result } = publish(solver, model, candidate);
    return withOriginalBound({ ...result, ...scheduleExchanges(model.market, result, solver) }, original);
  } catch (error) {
    if (solver.survives(error)) return undefined;
    throw error;
  }
}

/** The bound is the search's, and is taken on trust. It is rounded already, and must not be rounded up again. */
function withOriginalBound(result: Result, { audit, welfare, upperBound }: Original): Result {
  const { total } = result.welfare;
  const boundEur = upperBound === welfare ? total : Math.max(upperBound, total);
  const { status } = withBound(result, boundEur, audit.options.gapEur);
  return { ...result, status, welfare: { ...result.welfare, upperBound: boundEur } };
}

function differenceFrom(original: Original, result: Result): string | undefined {
  const { total } = result.welfare;
  for (const welfare of [original.welfare, original.result?.welfare.total ?? original.welfare]) {
    if (Math.abs(total - welfare) > welfareToleranceEur(result))
      return `the welfare was ${welfare} EUR, and is ${total} EUR in the replay`;
  }
  return original.result && resultDifference(original.result, result);
}

function brokenRule({ model, solver }: Workspace, result: Result): string | undefined {
  const [violation] = verifyResult(model.market, result, solver);
  return violation && `the replay breaks the rule ${violation.rule} at ${violation.where}: ${violation.detail}`;
}
