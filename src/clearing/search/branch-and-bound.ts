// Branch and bound on the master problem with prices (see `tree/formulation.ts`). This file keeps the open nodes, hands
// the highest out to lanes that explore them, and settles the whole selections that come back.
import { type Selection, UNDECIDED } from '../model/model.js';
import type { Cut } from './cuts.js';
import type { Leaves } from './leaves.js';
import { refsOf } from './repair.js';
import { cents } from './search-state.js';
import { type Shared, type Subsolver, type Task, task } from './subsolver.js';
import { decisionOf } from './tree/branching.js';
import { copyDomain, type Space } from './tree/domain.js';
import type { Explored } from './tree/explorer.js';
import { EXPLORE_NODES, type LaneTask } from './tree/lane.js';
import { observe, type PseudoCosts } from './tree/pseudo-costs.js';
import type { Node } from './tree/reliability-branching.js';
import type { RootDomain } from './tree/root-domain.js';

const MOST_LANES = 4;
const TASKS_PER_LANE = 2;
/** With n lanes, another is set up after n³ times this many times the work that that takes. */
const LANE_PAYBACK = 1.5;
/** A lane is set up again only after this many times the work that that takes. */
const SETUP_PAYBACK = 6;
/** A lane is set up again once the gap has shrunk to this share, which narrows its master problem. */
const RENEWING_SHARE = 0.3;
const MOST_NODES_PER_TASK = 12;
/** Beyond this many, the lowest nodes go first, which soon close and so keep memory flat. */
const MOST_OPEN_NODES = 40_000;
const SAMPLES = 16;
/** The audit trail notes the bound each time that the gap has fallen to this share. */
const NOTABLE_SHARE = 0.95;

const BRANCHED_ON = {
  order: 'an order',
  price: 'a price',
  'stable-flow': 'a minimum stable flow',
  direction: "a lossy line's direction",
};

interface Lane {
  name: string;
  /** What it was set up with, and the work that it has done since. */
  budgetEur: number;
  space?: Space;
  work: number;
  /** The highest bound in each of its tasks under way. */
  underWay: number[];
}

export class BranchAndBound implements Subsolver {
  readonly name = 'branch-and-bound';
  /** By rising bound. */
  private open: Node[];
  private readonly lanes: Lane[] = [];
  /** The most welfare that any node closed so far might have. */
  private closedEur = -Infinity;
  private readonly pseudoCosts: PseudoCosts = new Map();
  private setupWork = Infinity;
  private work = 0;
  private solved = 0;
  private loggedEur = Infinity;

  constructor(
    private readonly shared: Shared,
    private readonly root: RootDomain,
    private readonly leaves: Leaves,
  ) {
    this.open = [{ ...root.domain(), boundEur: shared.root.dual.boundEur }];
  }

  /** Only a proof ends the search. */
  promise(): number {
    return 2;
  }

  nextTask(work: number): Task | undefined {
    const lane = this.open.length > 0 && !this.shared.exhausted ? this.freeLane() : undefined;
    if (!lane) return undefined;
    const { cutoffEur } = this.root;
    const count = Math.min(Math.ceil(this.open.length / (2 * this.lanes.length + 1)), MOST_NODES_PER_TASK);
    const crowded = this.open.length > MOST_OPEN_NODES;
    const taken = this.open.splice(crowded ? 0 : -count, count).reverse();
    const topEur = taken[0].boundEur;
    const rivalEur = crowded ? cutoffEur : (this.open.at(-1)?.boundEur ?? cutoffEur);
    const nodes = taken.filter((node) => this.root.narrow(node));
    const bearsOn = (cut: Cut, { selection }: Node): boolean =>
      cut.every(([index, branch]) => selection[index] === branch || selection[index] === UNDECIDED);
    const cuts = this.leaves.cuts.filter((cut) => nodes.some((node) => bearsOn(cut, node)));
    this.closedEur = Math.max(this.closedEur, cutoffEur);
    lane.underWay.push(topEur);
    const input: LaneTask = {
      lane: lane.name,
      setup: this.setupOf(lane),
      nodes,
      cutoffEur,
      rivalEur,
      cuts,
      pseudoCosts: new Map(this.pseudoCosts),
      work,
    };
    const merge = (explored: Explored & { work: number }): void => {
      lane.work += explored.work;
      this.work += explored.work;
      this.merge(explored);
      lane.underWay.shift();
      this.publishBound();
    };
    return task(EXPLORE_NODES, input, merge, lane.name);
  }

  private freeLane(): Lane | undefined {
    const { lanes } = this;
    const idle = lanes.find(({ underWay }) => underWay.length === 0);
    if (idle) return idle;
    const paidBack = lanes.length === 0 || this.work > lanes.length ** 3 * LANE_PAYBACK * this.setupWork;
    if (lanes.length < MOST_LANES && paidBack) {
      lanes.push({ name: `tree ${lanes.length}`, budgetEur: Infinity, work: Infinity, underWay: [] });
      return lanes.at(-1);
    }
    return lanes.find(({ underWay }) => underWay.length < TASKS_PER_LANE);
  }

  private setupOf(lane: Lane): LaneTask['setup'] {
    const { budgetEur, space } = this.root;
    const outdated = budgetEur < RENEWING_SHARE * lane.budgetEur || space !== lane.space;
    if (!outdated || lane.work < SETUP_PAYBACK * this.setupWork) return undefined;
    Object.assign(lane, { budgetEur, space, work: 0 });
    const { point, simplexWork } = this.shared.root;
    return { pricedRows: space.pricedRows, root: point, domain: this.root.domain(), simplexWork };
  }

  private merge({ open, leaves, sample, solved, observations, branched, setupWork }: Explored): void {
    const { samples, state } = this.shared;
    this.setupWork = setupWork || this.setupWork;
    this.solved += solved;
    for (const observation of observations) observe(this.pseudoCosts, observation);
    state.observer.count('node', solved);
    if (sample && samples.push(sample) > SAMPLES) samples.shift();
    if (branched) this.record(branched.key, branched.boundEur);
    const reopened = leaves.flatMap(({ node, selection }) => this.reopen(node, selection));
    this.open = [...this.open, ...open, ...reopened].sort((a, b) => a.boundEur - b.boundEur);
  }

  private record(key: number, boundEur: number): void {
    const { model } = this.shared.workspace;
    const decision = decisionOf(key);
    const kind = decision === undefined ? 'price' : model.decisions[decision].kind;
    const orders = decision !== undefined && kind === 'order' ? { orders: refsOf(model, [decision]) } : {};
    const detail = `Branched on ${BRANCHED_ON[kind]}`;
    this.shared.state.observer.record({ kind: 'branch', detail, upperBound: cents(boundEur), ...orders });
  }

  /** What is left of a node once its whole selection has been judged. */
  private reopen(node: Node, selection: Selection): Node[] {
    const [open] = node.boundEur > this.root.cutoffEur ? this.leaves.judge(selection, 'branch and bound') : [];
    if (open === undefined) return [node];
    return this.shared.problem.decisions[open].branches.map((_, branch) => {
      const child = { ...copyDomain(node), boundEur: node.boundEur };
      child.selection[open] = branch;
      return child;
    });
  }

  private publishBound(): void {
    const { state } = this.shared;
    const { cutoffEur } = this.root;
    const kept = this.open.findIndex(({ boundEur }) => boundEur > cutoffEur);
    const dropped = this.open.splice(0, kept < 0 ? this.open.length : kept);
    this.closedEur = Math.max(this.closedEur, dropped.at(-1)?.boundEur ?? -Infinity);
    const tops = this.lanes.flatMap(({ underWay }) => underWay).concat(this.open.at(-1)?.boundEur ?? []);
    const boundEur = Math.max(this.closedEur, this.leaves.unprovenEur, ...tops);
    const notable = tops.length === 0 || boundEur - cutoffEur < NOTABLE_SHARE * (this.loggedEur - cutoffEur);
    if (notable) this.loggedEur = boundEur;
    state.prove(boundEur, notable ? `Branch and bound, after ${this.solved} nodes` : undefined);
    this.shared.exhausted ||= tops.length === 0;
  }
}
