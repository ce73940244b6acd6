// Works through some nodes of the tree, diving from the highest, and hands back what is left open. It keeps its master problems
// from one task to the next.
import type { Point } from '../../../solver/convex.js';
import type { Solver } from '../../../solver/highs.js';
import { OFF, ON, type Selection, UNDECIDED } from '../../model/model.js';
import { isAccepted, nearestBranch } from '../../model/selection.js';
import { type Cut, rulesOut } from '../cuts.js';
import { ownPressures } from '../dispatch/price-response.js';
import type { Relaxed } from '../routes.js';
import { type Branch, branchesOn, decisionSplits, windowSplits } from './branching.js';
import { covers, type Domain, type Space } from './domain.js';
import { Master } from './master.js';
import { type Observation, observe, type PseudoCosts } from './pseudo-costs.js';
import { childrenOf, chooseSplit, type Node } from './reliability-branching.js';

/** A subtree gets a master of its own once it leaves no more than this share of the columns free. */
const SHRINK = 0.6;
/** Prices cost the interior-point method several times the steps, so with them the simplex method is taken to be cheaper. */
const PRICED_SHARE = 0.25;
/** A task dives as far as this share of the gap below the highest bound. */
const PLUNGE = 0.15;
/** A task takes at least this share of the work of the first master, so that it holds several nodes. */
const LEAST_TASK_SHARE = 0.7;
/** A subtree's master is soon given up, so it may cost no more than this many tasks. */
const MOST_DRAWING_TASKS = 4;
/** Shares of all work that may go on drawing up masters, and on strong branching. */
const DRAWING_SHARE = 0.5;
const PROBING_SHARE = 0.2;

export interface Assignment {
  nodes: Node[];
  /** Nodes at or below this are closed. */
  cutoffEur: number;
  /** The highest bound among the other open nodes. Those too far below it are handed back unsolved. */
  rivalEur: number;
  cuts: Cut[];
  pseudoCosts: PseudoCosts;
  work: number;
}

export interface Explored {
  open: Node[];
  /** Nodes whose solutions are whole, for `settle` to judge. */
  leaves: { node: Node; selection: Selection }[];
  /** The orders' ratios in some solution on the way, for heuristics to start from. */
  sample: Float64Array | undefined;
  solved: number;
  observations: Observation[];
  /** The first branching, for the audit trail. Its key is that of its first branch. */
  branched?: { key: number; boundEur: number };
  /** The part of the work that went on the first master. */
  setupWork: number;
}

export class Explorer {
  private readonly masters: Master[] = [];
  private observations: Observation[] = [];
  private readonly spent = { all: 0, drawing: 0, probing: 0 };
  private task: Assignment = {
    nodes: [],
    cutoffEur: -Infinity,
    rivalEur: -Infinity,
    cuts: [],
    pseudoCosts: new Map(),
    work: 0,
  };
  private readonly pressureOf: (unit: number) => number;
  private counted = 0;
  private setupWork = 0;

  constructor(
    private readonly solver: Solver,
    private readonly space: Space,
    private readonly root: Domain,
    private near: Point,
    private readonly simplexWork: number,
  ) {
    this.pressureOf = ownPressures(space.problem, near);
  }

  explore(task: Assignment): Explored {
    const { solver } = this;
    this.task = structuredClone(task);
    this.observations = [];
    this.counted = solver.work;
    const explored: Explored = {
      open: [],
      leaves: [],
      sample: undefined,
      solved: 0,
      observations: this.observations,
      setupWork: 0,
    };
    if (this.masters.length === 0) {
      const simplexWork = this.simplexWork * (this.space.pricedRows.length > 0 ? PRICED_SHARE : 1);
      const workPerCoefficient = simplexWork / (this.space.problem.program.rowValues.length + 1);
      this.masters.push(new Master(solver, this.space, this.root, this.near, workPerCoefficient));
      if (this.isWarm) this.relax({ ...this.root, boundEur: task.nodes[0]?.boundEur ?? Infinity });
      explored.setupWork = solver.work - this.counted;
      this.setupWork = explored.setupWork;
    }
    const limit = solver.work + Math.max(task.work, LEAST_TASK_SHARE * this.setupWork);
    const { nodes: open } = this.task;
    open.reverse();
    while (open.length > 0 && (explored.solved === 0 || solver.work < limit)) {
      const [node] = open.splice(this.nextOf(open), 1);
      if (node.boundEur <= task.cutoffEur) continue;
      if (explored.solved > 0 && node.boundEur < this.plungeFrom(task.rivalEur)) explored.open.push(node);
      else open.push(...this.process(node, explored).sort((a, b) => a.boundEur - b.boundEur));
    }
    explored.open.push(...open);
    this.count();
    return explored;
  }

  dispose(): void {
    for (const master of this.masters.splice(0)) master.dispose();
  }

  /** The newest node, which is cheapest to solve, unless it lies too far below the highest. */
  private nextOf(open: Node[]): number {
    const topEur = open.reduce((most, { boundEur }) => Math.max(most, boundEur), -Infinity);
    return open.findLastIndex(({ boundEur }) => boundEur >= this.plungeFrom(topEur));
  }

  /** How far below a bound a dive may go. */
  private plungeFrom(boundEur: number): number {
    return this.isWarm ? boundEur - PLUNGE * Math.max(boundEur - this.task.cutoffEur, 0) : boundEur;
  }

  /** Only from a warm basis is a child cheaper than any other node, and so worth diving into or probing. */
  private get isWarm(): boolean {
    return this.master.routes.prefersSimplex;
  }

  private count(): number {
    this.spent.all += this.solver.work - this.counted;
    this.counted = this.solver.work;
    return this.spent.all;
  }

  private get master(): Master {
    return this.masters[this.masters.length - 1];
  }

  /** Returns the node's children. */
  private process(node: Node, explored: Explored): Node[] {
    explored.solved++;
    while (this.masters.length > 1 && !covers(this.master.domain, node)) this.masters.pop()?.dispose();
    const relaxed = this.tighten(node);
    if (!relaxed) return [];
    if (relaxed === 'failed') return this.splitBlindly(node, explored);
    const { values } = this.near;
    explored.sample = Float64Array.from(this.space.problem.units, ({ column }) => values[column]);
    const splits = decisionSplits(this.space, node, this.near, this.pressureOf);
    const strays = windowSplits(this.space, node, this.master.strays(relaxed));
    if (splits.length > 0) return this.bestSplit(node, [...splits, ...strays], explored);
    const selection = this.selectionAt(node, values);
    const broken = this.task.cuts.filter((cut) => rulesOut(cut, selection));
    if (broken.length === 0 && (strays.length === 0 || explored.leaves.length === 0)) {
      explored.leaves.push({ node, selection });
      return [];
    }
    const open = broken.map((cut) => cut.filter(([index]) => node.selection[index] === UNDECIDED));
    const shortest = open.sort((a, b) => a.length - b.length)[0] ?? [];
    const escapes = shortest.map(([index, branch]) => this.escape(node, index, branch));
    if (strays.length + escapes.length > 0) return this.bestSplit(node, [...strays, ...escapes], explored);
    // Reduced costs have fixed what the solution was free to choose.
    return [node];
  }

  /** Solves and narrows a node, in a new master if it has shrunk enough. Undefined when that closes it. */
  private tighten(node: Node): Relaxed | 'failed' | undefined {
    const before = this.solver.work;
    let drawn = false;
    for (;;) {
      const boundEur = node.boundEur;
      const relaxed = this.relax(node);
      if (drawn) this.spent.drawing += this.solver.work - before;
      this.learn(node, boundEur);
      if (!relaxed || relaxed === 'failed') return relaxed;
      this.near = this.master.pointOf(relaxed);
      if (!this.master.narrow(node, relaxed, relaxed.dual.boundEur - this.task.cutoffEur)) return undefined;
      if (!this.space.propagate(node, this.task.cuts)) return undefined;
      const affordable =
        this.spent.drawing <= DRAWING_SHARE * this.count() && this.setupWork < MOST_DRAWING_TASKS * this.task.work;
      if (!affordable || this.master.shareFree(node) > SHRINK) return relaxed;
      this.masters.push(new Master(this.solver, this.space, node, this.near, this.master.workPerCoefficient));
      drawn = true;
    }
  }

  /** Notes how far a node that has just been solved fell from its parent's bound, and returns that. */
  private learn(node: Node, parentEur: number): number {
    const fallEur = parentEur - Math.max(node.boundEur, this.task.cutoffEur);
    if (node.origin) {
      this.observations.push({ ...node.origin, fallEur });
      observe(this.task.pseudoCosts, { ...node.origin, fallEur });
    }
    node.origin = undefined;
    return fallEur;
  }

  /** Lowers the node's bound. Undefined when that closes it. */
  private relax(node: Node): Relaxed | 'failed' | undefined {
    const { cutoffEur, cuts } = this.task;
    try {
      const relaxed = this.space.propagate(node, cuts) ? this.master.solve(node, node.boundEur, cutoffEur) : undefined;
      node.boundEur = Math.min(node.boundEur, relaxed?.dual.boundEur ?? -Infinity);
      return node.boundEur > cutoffEur ? relaxed : undefined;
    } catch (error) {
      if (!this.solver.survives(error)) throw error;
      return 'failed';
    }
  }

  /** Without a solution to go by, any open decision will do. */
  private splitBlindly(node: Node, explored: Explored): Node[] {
    const { decisions } = this.space.problem;
    const index = decisions.findIndex(({ kind }, own) => kind !== 'direction' && node.selection[own] === UNDECIDED);
    if (index >= 0) return childrenOf(node, this.escape(node, index, 0));
    explored.leaves.push({ node, selection: node.selection });
    return [];
  }

  private escape(node: Node, decision: number, taken: number): Branch[] {
    const { decisions, units } = this.space.problem;
    const away = decisions[decision].branches.map((_, branch) => Number(branch !== taken));
    const stakeEur = decision < units.length ? this.pressureOf(decision) / 2 : 1;
    return branchesOn(node, decision, away, (distance) => distance * stakeEur);
  }

  /** Directions stay open unless the node has decided them. */
  private selectionAt(node: Node, values: Float64Array): Selection {
    const { decisions, units } = this.space.problem;
    return node.selection.map((branch, index) => {
      if (branch !== UNDECIDED || decisions[index].kind === 'direction') return branch;
      if (index < units.length) return isAccepted(values[units[index].column]) ? ON : OFF;
      return nearestBranch(decisions[index], values);
    });
  }

  private bestSplit(node: Node, splits: Branch[][], explored: Explored): Node[] {
    const { solver, spent } = this;
    const { split, children } = chooseSplit(node, splits, {
      ...this.task,
      mayProbe: () => this.isWarm && spent.probing <= PROBING_SHARE * this.count(),
      probe: (child) => {
        const before = solver.work;
        this.relax(child);
        spent.probing += solver.work - before;
        return this.learn(child, node.boundEur);
      },
    });
    explored.branched ??= { key: split[0].key, boundEur: node.boundEur };
    return children;
  }
}
