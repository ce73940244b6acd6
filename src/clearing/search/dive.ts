// The first search: round the relaxation, then reject orders that lose money until none does.
// Each pass rejects at least one, and with none left the curves alone always have prices.
import type { OrderRef } from '../../market/audit.js';
import type { Point } from '../../solver/convex.js';
import { type AuctionModel, OFF, ON, type Selection, UNDECIDED, type Unit } from '../model/model.js';
import {
  boxOf,
  brokenNetworkDecisions,
  distances,
  isAccepted,
  orderTwins,
  switchOff,
  undecided,
} from '../model/selection.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import type { Loss } from '../pricing/prices.js';
import { energyMwh, surplusEur } from '../pricing/surplus.js';
import { settle, type Workspace } from '../settle/settle.js';
import type { Standing } from './standing.js';

/** Prices this close are enough to tell who loses. In EUR for each MW of a period. */
export const ROUGH = 0.005;
/** With more units than this, losers are rejected together and on the LP's own duals, which is quicker and rougher. */
const MANY_UNITS = 200;

export function refsOf(model: AuctionModel, units: readonly number[]): OrderRef[] {
  return units.flatMap((unit: number): OrderRef[] => model.units[unit].refs);
}

export function dive(workspace: Workspace, standing: Standing, root: Point): void {
  const { model } = workspace;
  const { observer } = standing;
  observer.count('dive');
  for (const threshold of [0.5, 1]) {
    const selection = roundOrders(model, root.values, threshold);
    const fractional = [...model.units.keys()].filter((unit: number): boolean =>
      isFractional(model.units[unit], root.values),
    );
    for (const [branch, word] of ['off', 'on'].entries()) {
      const units = fractional.filter((unit: number): boolean => selection[unit] === branch);
      if (units.length > 0)
        observer.record({ kind: 'branch', detail: `Rounded ${word}`, orders: refsOf(model, units) });
    }
    if (repair(workspace, standing, selection, 'the dive')) return;
  }
  const curvesAlone = undecided(model).fill(OFF, 0, model.units.length);
  if (repair(workspace, standing, curvesAlone.slice(), 'rejecting every block')) return;
  const idle = curvesAlone.map((branch, index): number => (model.decisions[index].kind === 'stable-flow' ? 0 : branch));
  if (idle.includes(OFF, model.units.length)) repair(workspace, standing, idle, 'idling every minimum stable flow');
}

export function isFractional({ column, minRatio }: Unit, values: Float64Array): boolean {
  return isAccepted(values[column]) && values[column] < minRatio - 1e-8;
}

/** Accepts each unit that has `threshold` of its minimum ratio, as far as groups and parents allow. */
export function roundOrders(model: AuctionModel, values: Float64Array, threshold: number): Selection {
  const selection = undecided(model);
  const ratioOf = (unit: number): number => values[model.units[unit].column];
  model.units.forEach(({ minRatio }: Unit, unit: number): void => {
    selection[unit] = isAccepted(ratioOf(unit)) && ratioOf(unit) >= threshold * minRatio - 1e-8 ? ON : OFF;
  });
  for (const group of model.exclusive) {
    let room = 1;
    for (const unit of group.toSorted((a: number, b: number): number => ratioOf(b) - ratioOf(a))) {
      if (selection[unit] === ON && model.units[unit].minRatio <= room + 1e-9) room -= model.units[unit].minRatio;
      else selection[unit] = OFF;
    }
  }
  for (let unit = 0; unit < model.units.length; unit++) if (selection[unit] === OFF) switchOff(model, selection, unit);
  return selection;
}

/** Rejects losers from `selection` until it is valid, and offers it. Gives up once it cannot beat the best. */
export function repair(workspace: Workspace, standing: Standing, selection: Selection, source: string): boolean {
  const { model } = workspace;
  const many = model.units.length > MANY_UNITS;
  const reject = (losers: number[]): void => {
    standing.observer.record({ kind: 'heuristic', detail: 'Rejected for losing money', orders: refsOf(model, losers) });
    standing.observer.count('loser-rejected', losers.length);
    for (const unit of losers) switchOff(model, selection, unit);
  };
  let rough = many;
  for (;;) {
    orderTwins(model, selection);
    const point = decideNetwork(workspace, standing, selection);
    if (!point) return false;
    const ceilingEur = model.offsetEur - model.program.objective(point.values);
    if (!standing.gains(ceilingEur + (many ? 50 : 1))) return false;
    const suspects = rough ? losersAt(model, point, selection) : [];
    if (suspects.length > 0) {
      reject(suspects);
      continue;
    }
    const { candidate, verdict, restricted } = settle(workspace, selection);
    if (!candidate) return false;
    if (verdict === 'valid') return standing.offer(candidate, source);
    // Under further restrictions the plain duals say little about who loses.
    rough &&= !restricted;
    const losers = blame(model, candidate.prices.losses, candidate.values, candidate.prices.published);
    if (losers.length === 0) return false;
    reject(many ? losers : losers.slice(0, 1));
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
    standing.observer.count('stable-flow-rounded', broken.length);
    for (const index of broken) selection[index] = ranked(index)[0];
    point = solve();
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
export function losersAt(model: AuctionModel, { values, duals }: Point, selection: Selection): number[] {
  const surplus = model.units.map((unit: Unit, index: number): number =>
    selection[index] === ON ? surplusEur(model, unit, values, duals) : 0,
  );
  return [...surplus.keys()].filter((index: number): boolean => {
    if (surplus[index] >= 0) return false;
    const line = new Set([index]);
    let sum = 0;
    for (const unit of line) {
      sum += surplus[unit];
      for (const child of model.units[unit].children) line.add(child);
    }
    return sum < -0.001 - PRICE_NOISE * energyMwh(model, model.units[index].column);
  });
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
