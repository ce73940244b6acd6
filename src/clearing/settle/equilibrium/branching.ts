// Branch and bound on complementarity, as for a linear program with complementarity constraints. A node's optimum is an
// upper bound on its equilibria. The price program then seeks the prices that suit that optimum best, and the node is
// split on a condition that they miss. Where they miss none, the optimum is an equilibrium.
import { ConvexModel } from '../../../solver/convex.js';
import { type Bound, type Box, copyBox } from '../../../solver/program.js';
import { forcingLimits } from '../../model/forcing.js';
import { brokenNetworkDecisions } from '../../model/selection.js';
import { exportsWhileCurtailed } from '../../ties/restricted.js';
import { reroute } from '../intuitive.js';
import { type Workspace, welfareOf } from '../outcome.js';
import { atLeast, type Branch, type Node } from './price-program.js';
import { PriceRules, type Scope } from './rules.js';

/** In EUR/MWh: within what pricing takes for noise. */
const MISS = 3e-6;
/** A miss below this share of the largest waits, or a slope would be bisected to the end in a node that has no prices. */
const NOTABLE_SHARE = 0.3;

export interface Equilibrium {
  values: Float64Array;
  welfareEur: number;
  /** Whether a column stands where it does only because the rules let it be shut, closed or withdrawn. */
  isHeldBack(column: number): boolean;
}

export interface Quest {
  /** In the solver's work. */
  deadline: number;
  /** A node with no more welfare than this is left alone. */
  cutoffEur(): number;
  /** Returns whether to go on. */
  found(equilibrium: Equilibrium): boolean;
}

interface Solved extends Node {
  values: Float64Array;
  welfareEur: number;
}

/** Returns a welfare that no equilibrium in scope exceeds. `optimum` is that of the scope's volumes, if known. */
export function branchOnComplementarity(
  workspace: Workspace,
  scope: Scope,
  quest: Quest,
  optimum?: Float64Array,
): number {
  const search = new Search(workspace, scope);
  try {
    return search.run(quest, optimum);
  } finally {
    search.dispose();
  }
}

class Search {
  private readonly rules: PriceRules;
  private readonly pricing: ConvexModel;
  /** A `local` zone may export while curtailed where the network forces an exchange. */
  private readonly barsHold: boolean;

  constructor(
    private readonly workspace: Workspace,
    private readonly scope: Scope,
  ) {
    this.rules = new PriceRules(workspace.model, scope);
    this.pricing = new ConvexModel(workspace.solver, this.rules.program);
    this.barsHold = scope.repairable !== undefined && forcingLimits(workspace.model).length === 0;
  }

  /** Depth first, the better child first. */
  run(quest: Quest, optimum?: Float64Array): number {
    const { solver } = this.workspace;
    const root = { volumes: this.scope.volumes, prices: this.rules.program.box() };
    const open = this.solved(root, optimum);
    if (optimum) this.holdConditions(root, optimum);
    let ceilingEur = -Infinity;
    while (solver.work < quest.deadline) {
      const node = open.pop();
      if (!node) break;
      const split = node.welfareEur > quest.cutoffEur() ? this.split(node) : undefined;
      if (Array.isArray(split)) {
        const children = split.flatMap((branch) => this.child(node, branch));
        open.push(...children.reverse().sort((a, b) => a.welfareEur - b.welfareEur));
        continue;
      }
      ceilingEur = Math.max(ceilingEur, node.welfareEur);
      if (split && !quest.found(split)) break;
    }
    return open.reduce((most, { welfareEur }) => Math.max(most, welfareEur), ceilingEur);
  }

  dispose(): void {
    this.pricing.dispose();
  }

  /** All optima share their prices, so the ranges of one bind them all. Lines' directions may still differ. */
  private holdConditions({ prices }: Node, optimum: Float64Array): void {
    for (const { level, range } of this.rules.firm) {
      const [least, most] = range(optimum, { volumes: this.scope.volumes, prices });
      narrow(prices, [{ column: level, lower: least - 10 * MISS, upper: most + 10 * MISS }]);
    }
  }

  private solved(node: Node, known?: Float64Array): Solved[] {
    const { model, convex } = this.workspace;
    const values = known ?? convex.solve(node.volumes)?.values;
    return values ? [{ ...node, values, welfareEur: welfareOf(model, values) }] : [];
  }

  private child(parent: Solved, { volumes = [], prices = [] }: Branch): Solved[] {
    const node = { volumes: narrow(copyBox(parent.volumes), volumes), prices: narrow(copyBox(parent.prices), prices) };
    if (prices.some(({ column }) => node.prices.lower[column] > node.prices.upper[column])) return [];
    const stands = volumes.every(
      ({ column, lower, upper }) => parent.values[column] >= lower && parent.values[column] <= upper,
    );
    return this.solved(node, stands ? parent.values : undefined);
  }

  /** No branches when the node has no prices at all. */
  private split(node: Solved): Branch[] | Equilibrium {
    const byVolumes = this.splitVolumes(node.values);
    if (byVolumes) return byVolumes;
    let prices = this.pricesFor(node);
    if (prices && this.scope.repairable && this.rerouted(node, prices)) prices = this.pricesFor(node);
    if (!prices) return [];
    const at = prices;
    const missed = this.rules.conditions
      .map((condition) => ({ condition, miss: Math.abs(at[condition.level] - at[condition.target]) }))
      .filter(({ miss }) => miss > MISS);
    const notable = NOTABLE_SHARE * missed.reduce((most, { miss }) => Math.max(most, miss), 0);
    const rank = ({ condition, miss }: (typeof missed)[number]): number => (miss >= notable ? condition.cost : 1e6);
    missed.sort((a, b) => rank(a) - rank(b) || b.miss - a.miss);
    for (const { condition } of missed) {
      const branches = condition.split(node.values, at, node);
      if (branches.length > 0) return branches;
    }
    const { values, welfareEur } = node;
    return { values, welfareEur, isHeldBack: (column) => this.rules.isHeldBack(column, values, at) };
  }

  private splitVolumes(values: Float64Array): Branch[] | undefined {
    const { model } = this.workspace;
    const { focus } = this.scope;
    const broken = brokenNetworkDecisions(model, values).find(
      (index) => focus[model.decisions[index].branches[0][0].column],
    );
    if (broken !== undefined) return model.decisions[broken].branches.map((volumes) => ({ volumes }));
    const exporter = this.barsHold
      ? model.takers.find((taker) => focus[taker.column] && exportsWhileCurtailed(taker, values))
      : undefined;
    if (exporter?.exportSlack === undefined) return undefined;
    return [
      { volumes: [atLeast(exporter.exportSlack, 0)] },
      { volumes: [atLeast(exporter.column, exporter.volumeMw)] },
    ];
  }

  private pricesFor(node: Solved): Float64Array | undefined {
    const box = copyBox(node.prices);
    for (const { target, range } of this.rules.conditions)
      [box.lower[target], box.upper[target]] = range(node.values, node);
    return this.pricing.solve(box)?.values;
  }

  /** Exchanges cost nothing, so the LP routes them at random. Returns whether a better route was found. */
  private rerouted(node: Solved, prices: Float64Array): boolean {
    const { solver, model } = this.workspace;
    const duals = Float64Array.from(this.rules.dualOf, (column) => (column < 0 ? 0 : prices[column]));
    const values = node.values.slice();
    reroute(solver, model, { values, duals }, node.volumes);
    const moved = values.some((value, column) => Math.abs(value - node.values[column]) > 1e-6);
    node.values = values;
    return moved;
  }
}

function narrow(box: Box, bounds: Bound[]): Box {
  for (const { column, lower, upper } of bounds) {
    box.lower[column] = Math.max(box.lower[column], lower);
    box.upper[column] = Math.min(box.upper[column], upper);
  }
  return box;
}
