// Branch and bound on the warm welfare program, for networks too large for the master problem.
// The node with the highest bound is always the next, so every step works on the bound itself.
import type { Point } from '../../solver/convex.js';
import { type AuctionModel, OFF, ON, type Selection, UNDECIDED, type Unit } from '../model/model.js';
import { boxOf, brokenNetworkDecisions, distances, undecided } from '../model/selection.js';
import { settle, type Workspace } from '../settle/settle.js';
import { type Lagrangian, lagrangian } from './bound.js';
import type { Origin } from './local/improve.js';
import { ownPressure } from './local/neighbourhood.js';
import { ROUGH } from './relaxation.js';
import { refsOf } from './repair.js';
import { isFractional, roundOrders } from './rounding.js';
import { cents, type Standing } from './standing.js';

interface Node {
  choices: [decision: number, branch: number][];
  boundEur: number;
  /** Absent until the node has been solved. */
  next?: Branching;
  /** How far its parent's solution lay from its last choice. */
  distance: number;
}

interface Branching {
  decision: number;
  distances: number[];
}

/** What a MW of a broken network decision is guessed to cost, until it has been tried. */
const NETWORK_EUR_PER_MW = 1;

export class Tree {
  /** By rising bound. */
  private readonly open: Node[] = [];
  /** The most welfare that a leaf closed without proof might have. */
  private unprovenEur = -Infinity;
  /** By decision and branch: the fall in the bound for each unit of distance^1.5, when last seen. */
  private readonly rates = new Map<string, number>();
  private readonly pressures = new Map<number, number>();
  private readonly pressureOf: (unit: number) => number;
  /** The last node solved, from which a local search can start. */
  latest: Origin;

  constructor(
    private readonly workspace: Workspace,
    private readonly standing: Standing,
    point: Point,
    root: Lagrangian,
  ) {
    const { model } = workspace;
    this.latest = { point, box: model.program.box() };
    this.pressureOf = ownPressure(model, point, this.latest.box);
    this.examine({ choices: [], boundEur: root.boundEur, distance: 0 }, point, root);
  }

  /** Solves one node. False when no step can lower the bound any more. */
  step(): boolean {
    const { standing } = this;
    let node = this.open.pop();
    for (; node?.next; node = this.open.pop()) this.branch(node, node.next);
    const floorEur = Math.max(this.unprovenEur, standing.welfareEur + standing.negligibleEur);
    const worthwhile = node !== undefined && node.boundEur > floorEur;
    if (node && worthwhile) this.solve(node);
    else if (node) this.insert(node);
    standing.prove(Math.max(this.open.at(-1)?.boundEur ?? -Infinity, this.unprovenEur));
    return worthwhile;
  }

  /** The branch nearest the parent's solution is solved first. */
  private branch({ choices, boundEur }: Node, { decision, distances: away }: Branching): void {
    const { model } = this.workspace;
    for (const branch of [...away.keys()].sort((a: number, b: number): number => away[b] - away[a])) {
      this.insert({ choices: [...choices, [decision, branch]], boundEur, distance: away[branch] });
    }
    const isOrder = decision < model.units.length;
    const detail = `Branched at depth ${choices.length} on ${isOrder ? 'an order' : describe(model, decision)}`;
    this.standing.observer.record({
      kind: 'branch',
      detail,
      upperBound: cents(boundEur),
      ...(isOrder ? { orders: refsOf(model, [decision]) } : {}),
    });
  }

  private insert(node: Node): void {
    const at = this.open.findLastIndex((other: Node): boolean => other.boundEur <= node.boundEur);
    this.open.splice(at + 1, 0, node);
  }

  private selectionOf({ choices }: Node): Selection {
    const selection = undecided(this.workspace.model);
    for (const [decision, branch] of choices) selection[decision] = branch;
    return selection;
  }

  private solve(node: Node): void {
    const { model, convex } = this.workspace;
    const box = boxOf(model, this.selectionOf(node));
    this.standing.observer.count('node');
    let point = convex.solve(box, ROUGH);
    if (!point) return;
    let dual = lagrangian(model, box, point.duals);
    // With nothing fractional left, the node is as good as a solution, and the slack of a rough one would matter.
    if (!this.mostCostly(point)) {
      point = convex.solve(box) ?? point;
      dual = lagrangian(model, box, point.duals);
    }
    const fallEur = Math.max(node.boundEur - dual.boundEur, 0);
    if (node.distance > 1e-6) this.rates.set(String(node.choices.at(-1)), fallEur / node.distance ** 1.5);
    this.latest = { point, box };
    this.examine({ ...node, boundEur: node.boundEur - fallEur }, point, dual);
  }

  private examine(node: Node, point: Point, dual: Lagrangian): void {
    if (!this.standing.gains(node.boundEur)) return;
    const next = this.mostCostly(point) ?? this.atWholeSolution(node, point, dual);
    if (next) this.insert({ ...node, next });
  }

  /** The decision between branches whose cheaper branch should cost most. */
  private mostCostly({ values }: Point): Branching | undefined {
    const { model } = this.workspace;
    const fractional = [...model.units.keys()].filter((unit: number): boolean =>
      isFractional(model.units[unit], values),
    );
    let best: Branching | undefined;
    let bestScore = -1;
    for (const decision of [...fractional, ...brokenNetworkDecisions(model, values)]) {
      const unit: Unit | undefined = model.units[decision];
      const away = unit
        ? [values[unit.column], unit.minRatio - values[unit.column]]
        : distances(model.decisions[decision], values);
      const [least, second] = away
        .map((distance, branch): number => this.expectedFall(decision, branch, distance))
        .sort((a, b) => a - b);
      const score = (least + 1) ** 2 * (second + 1);
      if (score <= bestScore) continue;
      best = { decision, distances: away };
      bestScore = score;
    }
    return best;
  }

  private expectedFall(decision: number, branch: number, distance: number): number {
    const rate = this.rates.get(String([decision, branch]));
    if (rate !== undefined) return rate * distance ** 1.5;
    if (decision >= this.workspace.model.units.length) return NETWORK_EUR_PER_MW * distance;
    const pressure = this.pressures.get(decision) ?? this.pressureOf(decision);
    this.pressures.set(decision, pressure);
    return (pressure * distance ** 2) / 2;
  }

  /** Settles the node's own selection. If that is not the end of it, the open order nearest the money is next. */
  private atWholeSolution(node: Node, { values }: Point, { earnings }: Lagrangian): Branching | undefined {
    const { standing, workspace } = this;
    const { model } = workspace;
    const chosen = this.selectionOf(node);
    const selection = chosen.slice();
    selection.set(roundOrders(model, values, 0.5).subarray(0, model.units.length));
    const { candidate, verdict, proven } = settle(workspace, selection);
    const refused = candidate && verdict === 'valid' && !standing.offer(candidate, 'branch and bound');
    if (node.boundEur <= standing.welfareEur + standing.negligibleEur) return undefined;
    const open = [...model.units.keys()].filter((unit: number): boolean => chosen[unit] === UNDECIDED);
    if (open.length === 0) {
      const settled =
        proven && !refused && (verdict === 'valid' || verdict === 'losing') && !chosen.includes(UNDECIDED);
      if (!settled) this.unprovenEur = Math.max(this.unprovenEur, node.boundEur);
      return undefined;
    }
    const regret = (unit: number): number =>
      Math.abs(earnings[model.units[unit].column] - model.program.cost[model.units[unit].column]);
    const decision = open.reduce((nearest: number, unit: number): number =>
      regret(unit) < regret(nearest) ? unit : nearest,
    );
    return { decision, distances: [OFF, ON].map((branch: number): number => Number(selection[decision] !== branch)) };
  }
}

function describe({ decisions, labels }: AuctionModel, decision: number): string {
  const { kind, branches } = decisions[decision];
  const label = labels.get(branches[0][0].column);
  const what = kind === 'direction' ? 'the direction' : 'the minimum stable flow';
  return `${what} of ${label?.kind} ${JSON.stringify(label?.id)} in period ${label?.period}`;
}
