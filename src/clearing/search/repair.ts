// Tries selections out, and mends them by rejecting the orders that lose money.
// Each pass rejects at least one, and with none left the curves alone always have prices.
import type { OrderRef } from '../../market/audit.js';
import type { Point } from '../../solver/convex.js';
import type { Box } from '../../solver/program.js';
import { type AuctionModel, type Selection, UNDECIDED } from '../model/model.js';
import { boxOf, brokenNetworkDecisions, distances, orderTwins, switchOff } from '../model/selection.js';
import { estimate } from '../settle/estimate.js';
import { noteLosers } from '../settle/outcome.js';
import { settle, type Workspace } from '../settle/settle.js';
import { blame, certainLosers, losersAt } from './losers.js';
import { COARSE, ROUGH } from './relaxation.js';
import type { SearchState } from './search-state.js';

/** Rejecting a loser saves others on its side and harms the other side. Rejecting all at once would swing ever wider. */
const SHARE_OF_LOSERS = 0.2;
/** The more orders there are, the less two losers have to do with each other, and the more a pass costs. */
const UNITS_PER_LOSER = 600;
/** How far the welfare of a rough solution may lie below the exact one's. */
const ROUGH_EUR = 10;
/** Before the first result, a likely loser is not worth exact prices if at best it gains this share of the gap. */
const TRIFLE_SHARE = 0.2;

export interface Evaluation {
  point: Point;
  box: Box;
  welfareEur: number;
  /** The worst first. Empty when the selection is valid, and has been offered. */
  losers: number[];
}

export function refsOf(model: AuctionModel, units: readonly number[]): OrderRef[] {
  return units.flatMap((unit: number): OrderRef[] => model.units[unit].refs);
}

export class Repairer {
  /** Under the rules' further restrictions, the plain duals say little about who loses. */
  restricted = false;

  constructor(
    readonly workspace: Workspace,
    readonly state: SearchState,
  ) {}

  /** Undefined when the selection has no solution, or none that is ahead of the best. */
  evaluate(selection: Selection, source: string): Evaluation | undefined {
    const { workspace, state } = this;
    const { model } = workspace;
    orderTwins(model, selection);
    const point = decideNetwork(workspace, state, selection, ROUGH);
    if (!point) return undefined;
    const welfareEur = model.offsetEur - model.program.objective(point.values);
    if (!state.gains(welfareEur + ROUGH_EUR)) return undefined;
    const likelyLosers = this.restricted ? [] : losersAt(model, point, selection);
    const trifleEur = state.incumbent ? 0 : TRIFLE_SHARE * Math.max(state.boundEur - welfareEur, 0);
    if (certainLosers(model, point, likelyLosers, trifleEur).length > 0)
      return { point, box: boxOf(model, selection), welfareEur, losers: likelyLosers };

    const { candidate, verdict, estimable } = settle(workspace, selection, 0);
    this.restricted = !estimable;
    if (!candidate) return undefined;
    const { values, prices, box } = candidate;
    const losers = blame(model, prices.losses, values, prices.published);
    if (verdict === 'valid' ? !state.offer(candidate, source) : losers.length === 0) return undefined;
    return { point: { values, duals: prices.duals }, box, welfareEur: candidate.welfareEur, losers };
  }

  /**
   * Returns whether it ended in a valid selection. `known` is the evaluation of `selection` as it stands.
   * No pass starts after `mostWork`.
   */
  repair(selection: Selection, source: string, known?: Evaluation, mostWork: number = Infinity): boolean {
    const { solver, model } = this.workspace;
    const { observer } = this.state;
    const deadline = solver.work + mostWork;
    let losers = known?.losers ?? this.losersOf(selection, source);
    while (losers && losers.length > 0) {
      if (solver.work >= deadline) return false;
      const worst = this.worstOf(losers);
      observer.record({ kind: 'heuristic', detail: 'Rejected for losing money', orders: refsOf(model, worst) });
      observer.count('loser-rejected', worst.length);
      noteLosers(this.workspace, worst);
      for (const unit of worst) switchOff(model, selection, unit);
      losers = this.losersOf(selection, source);
    }
    return losers !== undefined;
  }

  /** Those of an evaluation's losers to reject in one pass. */
  worstOf(losers: readonly number[]): number[] {
    const { units } = this.workspace.model;
    return losers.slice(0, Math.ceil(Math.max(SHARE_OF_LOSERS * losers.length, units.length / UNITS_PER_LOSER)));
  }

  /** As `evaluate` has them, but the solve is cut short where some are clear already. */
  private losersOf(selection: Selection, source: string): number[] | undefined {
    const { workspace, state } = this;
    const { model } = workspace;
    if (!this.restricted) {
      orderTwins(model, selection);
      const point = decideNetwork(workspace, state, selection, COARSE);
      if (!point) return undefined;
      const ahead = state.gains(model.offsetEur - model.program.objective(point.values));
      const clear = ahead ? certainLosers(model, point, losersAt(model, point, selection)) : [];
      if (clear.length > 0) return clear;
    }
    return this.evaluate(selection, source)?.losers;
  }
}

/** Solves, and settles each minimum stable flow that the solution breaks. Directions are left to `settle`. */
function decideNetwork(
  workspace: Workspace,
  state: SearchState,
  selection: Selection,
  tolerance: number,
): Point | undefined {
  const { model } = workspace;
  const solve = (): Point | undefined => estimate(workspace, boxOf(model, selection), tolerance);
  let point = solve();
  if (!point) {
    // The states that suited other orders may not suit these.
    selection.fill(UNDECIDED, model.units.length);
    point = solve();
  }
  while (point) {
    const { values } = point;
    const broken = brokenNetworkDecisions(model, values).filter(
      (index) => model.decisions[index].kind === 'stable-flow',
    );
    if (broken.length === 0) break;
    const ranked = (index: number): number[] => {
      const away = distances(model.decisions[index], values);
      return [...away.keys()].sort((a: number, b: number): number => away[a] - away[b]);
    };
    point = undefined;
    for (let count = broken.length; count > 1 && !point; count >>= 1) {
      for (let k = 0; k < broken.length; k++) selection[broken[k]] = k < count ? ranked(broken[k])[0] : UNDECIDED;
      point = solve();
    }
    state.observer.count('stable-flow-rounding');
    if (point) continue;
    for (const index of broken) selection[index] = UNDECIDED;
    for (const branch of ranked(broken[0])) {
      selection[broken[0]] = branch;
      point ??= solve();
      if (point) break;
    }
  }
  return point;
}
