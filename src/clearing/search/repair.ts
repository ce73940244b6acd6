// Tries selections out, and mends them by rejecting the orders that lose money.
// Each pass rejects at least one, and with none left the curves alone always have prices.
import type { OrderRef } from '../../market/audit.js';
import type { Point } from '../../solver/convex.js';
import type { Box } from '../../solver/program.js';
import { type AuctionModel, ON, type Selection, UNDECIDED, type Unit } from '../model/model.js';
import { boxOf, brokenNetworkDecisions, distances, orderTwins, switchOff } from '../model/selection.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import type { Loss } from '../pricing/prices.js';
import { energyMwh, surplusEur } from '../pricing/surplus.js';
import { settle, type Workspace } from '../settle/settle.js';
import { ROUGH } from './relaxation.js';
import type { Standing } from './standing.js';

/** With more units than this, losers are rejected together and on the LP's own duals, which is quicker and rougher. */
export const MANY_UNITS = 200;
/** Rejecting a loser saves others on its side and harms the other side. With many, rejecting all would swing ever wider. */
const FEW_LOSERS = 8;
const SHARE_OF_LOSERS = 0.2;
/** How far the welfare of a rough solution may lie below the exact one's. */
const ROUGH_EUR = 10;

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
  private readonly many: boolean;
  /** Under the rules' further restrictions, the plain duals say little about who loses. */
  private restricted = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly standing: Standing,
  ) {
    this.many = workspace.model.units.length > MANY_UNITS;
  }

  /** Undefined when the selection has no solution, or none that is ahead of the best. */
  evaluate(selection: Selection, source: string): Evaluation | undefined {
    const { workspace, standing } = this;
    const { model } = workspace;
    orderTwins(model, selection);
    const point = decideNetwork(workspace, standing, selection);
    if (!point) return undefined;
    const welfareEur = model.offsetEur - model.program.objective(point.values);
    if (!standing.gains(welfareEur + ROUGH_EUR)) return undefined;
    const likelyLosers = this.many && !this.restricted ? losersAt(model, point, selection) : [];
    if (likelyLosers.length > 0) return { point, box: boxOf(model, selection), welfareEur, losers: likelyLosers };

    const { candidate, verdict, restricted } = settle(workspace, selection);
    this.restricted = restricted;
    if (!candidate) return undefined;
    const { values, prices, box } = candidate;
    const losers = blame(model, prices.losses, values, prices.published);
    if (verdict === 'valid' ? !standing.offer(candidate, source) : losers.length === 0) return undefined;
    return { point: { values, duals: prices.duals }, box, welfareEur: candidate.welfareEur, losers };
  }

  /** Returns whether it ended in a valid selection. `known` is the evaluation of `selection` as it stands. */
  repair(selection: Selection, source: string, known?: Evaluation): boolean {
    const { model } = this.workspace;
    const { observer } = this.standing;
    let evaluation = known ?? this.evaluate(selection, source);
    while (evaluation && evaluation.losers.length > 0) {
      const losers = evaluation.losers.slice(
        0,
        this.many ? Math.max(FEW_LOSERS, SHARE_OF_LOSERS * evaluation.losers.length) : 1,
      );
      observer.record({ kind: 'heuristic', detail: 'Rejected for losing money', orders: refsOf(model, losers) });
      observer.count('loser-rejected', losers.length);
      for (const unit of losers) switchOff(model, selection, unit);
      evaluation = this.evaluate(selection, source);
    }
    return evaluation !== undefined;
  }
}

/** Solves, and settles each minimum stable flow that the solution breaks. Directions are left to `settle`. */
function decideNetwork({ model, convex }: Workspace, standing: Standing, selection: Selection): Point | undefined {
  const solve = (): Point | undefined => convex.solve(boxOf(model, selection), ROUGH);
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
    standing.observer.count('stable-flow-rounding');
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

/** The accepted units that lose at the LP's duals, even with all that their descendants gain. */
function losersAt(model: AuctionModel, { values, duals }: Point, selection: Selection): number[] {
  const surplus = model.units.map((unit: Unit, index: number): number =>
    selection[index] === ON ? surplusEur(model, unit, values, duals) : 0,
  );
  const perMwh = (index: number): number => surplus[index] / Math.max(energyMwh(model, model.units[index].column), 1);
  const losers = [...surplus.keys()].filter((index: number): boolean => {
    if (surplus[index] >= 0) return false;
    const line = new Set([index]);
    let sum = 0;
    for (const unit of line) {
      sum += surplus[unit];
      for (const child of model.units[unit].children) line.add(child);
    }
    return sum < -0.001 - PRICE_NOISE * energyMwh(model, model.units[index].column);
  });
  return losers.sort((a: number, b: number): number => perMwh(a) - perMwh(b));
}

/** The worst first. A shortfall may be booked on a child that is paying for its parent, so it is traced upward. */
function blame(model: AuctionModel, losses: Loss[], values: Float64Array, published: Float64Array): number[] {
  const blamed = new Set<number>();
  for (const { unit } of losses.toSorted((a: Loss, b: Loss): number => b.lossEur - a.lossEur)) {
    const line = new Set([unit]);
    for (const index of line) {
      if (surplusEur(model, model.units[index], values, published) < 0) blamed.add(index);
      else for (const parent of model.units[index].parents) line.add(parent);
    }
  }
  return [...blamed];
}
