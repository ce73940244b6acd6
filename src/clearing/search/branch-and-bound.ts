// Branch and bound on the master problem with prices (see `tree/formulation.ts`). This file keeps the open nodes, hands
// the highest out to lanes that explore them, and settles the whole selections that come back.
import { type Selection, UNDECIDED } from '../model/model.js';
import { undecided } from '../model/selection.js';
import { type Outcome, settle } from '../settle/settle.js';
import { type Cut, cutOf, cutsForLosses } from './cuts.js';
import { affordable, branchRegrets, forcedBranch } from './reduced-costs.js';
import { refsOf } from './repair.js';
import { type Shared, type Subsolver, type Task, task } from './subsolver.js';
import { copyDomain, type Domain, Space } from './tree/domain.js';
import type { Explored, Node } from './tree/explorer.js';
import { EXPLORE_NODES, type LaneTask } from './tree/lane.js';
import { OFF_GRAPH } from './tree/price-graph.js';
import { choosePricedRows } from './tree/priced-rows.js';

const MOST_LANES = 4;
const TASKS_PER_LANE = 2;
/** A lane is set up, or set up again, only after this many times the work that that takes. */
const SETUP_PAYBACK = 6;
/** A lane is set up again once the gap has shrunk to this share, which narrows its master problem. */
const RENEWING_SHARE = 0.3;
const MOST_NODES_PER_TASK = 12;
/** A task dives as far as this share of the gap below the highest bound. */
const PLUNGE = +(process.env.PLUNGE ?? 0.25);
const SAMPLES = 16;

const REASONS: Record<Outcome['verdict'], string> = {
  valid: 'the selection has been valued',
  infeasible: 'no solution within the rules was found for the selection',
  losing: 'an order loses money',
  'idle-line': 'a lossy line is idle although its prices call for a flow',
  unsettled: 'the repairs to the selection did not settle',
};

interface Lane {
  name: string;
  /** The regret that its master problem allows for, and the work done since it was set up. */
  budgetEur: number;
  work: number;
  /** The highest bound in each of its tasks under way. */
  underWay: number[];
}

export class BranchAndBound implements Subsolver {
  readonly name = 'branch-and-bound';
  private readonly space: Space;
  private readonly regrets: number[][];
  /** Every solution has more welfare than this. */
  private readonly floorEur: number;
  /** By rising bound. */
  private open: Node[];
  private readonly lanes: Lane[] = [];
  private readonly cuts: Cut[] = [];
  /** The most welfare that anything closed so far might have. */
  private closedEur = -Infinity;
  private setupWork = Infinity;
  private solved = 0;
  private anyFeasible = false;

  constructor(private readonly shared: Shared) {
    const { problem, root } = shared;
    const { program } = problem;
    this.space = new Space(problem, choosePricedRows(problem, root.point), root.point.duals);
    this.regrets = branchRegrets(problem, root.dual);
    const dearest = (column: number): number =>
      Math.max(program.costOf(column, program.lower[column]), program.costOf(column, program.upper[column]));
    this.floorEur = program.rowOfSlack.reduce((eur, row, j) => eur - (row < 0 ? dearest(j) : 0), problem.offsetEur - 1);
    this.open = [{ ...this.wholeDomain(), boundEur: root.dual.boundEur }];
  }

  nextTask(work: number): Task | undefined {
    const lane = this.open.length > 0 ? this.freeLane() : undefined;
    if (!lane) return undefined;
    const { cutoffEur } = this;
    const topEur = this.open[this.open.length - 1].boundEur;
    const deferEur = topEur - PLUNGE * (topEur - cutoffEur);
    const count = Math.min(Math.ceil(this.open.length / (2 * this.lanes.length + 1)), MOST_NODES_PER_TASK);
    const nodes = this.open
      .splice(-count)
      .reverse()
      .filter((node) => this.narrow(node));
    const bearsOn = (cut: Cut, { selection }: Node): boolean =>
      cut.every(([index, branch]) => selection[index] === branch || selection[index] === UNDECIDED);
    const cuts = this.cuts.filter((cut) => nodes.some((node) => bearsOn(cut, node)));
    this.closedEur = Math.max(this.closedEur, cutoffEur);
    lane.underWay.push(topEur);
    const input: LaneTask = { lane: lane.name, setup: this.setupOf(lane), nodes, cutoffEur, deferEur, cuts, work };
    const merge = (explored: Explored & { work: number }): void => {
      lane.work += explored.work;
      this.merge(explored);
      lane.underWay.shift();
      this.publishBound();
    };
    return task(EXPLORE_NODES, input, merge, lane.name);
  }

  private get cutoffEur(): number {
    const { standing } = this.shared;
    return Math.max(standing.welfareEur + standing.negligibleEur, this.floorEur);
  }

  /** The regret that a solution worth finding can have. */
  private get budgetEur(): number {
    return Math.max(this.shared.root.dual.boundEur - this.cutoffEur, 0) + 1e-3;
  }

  private wholeDomain(): Domain {
    return { selection: undecided(this.shared.workspace.model), windows: this.space.graphs.map(({ whole }) => whole) };
  }

  /** By the relaxation's reduced costs. False when nothing is left. */
  private narrow(domain: Domain): boolean {
    const { space, budgetEur } = this;
    const { problem, root } = this.shared;
    for (const [unit, regrets] of this.regrets.entries()) {
      const branch = forcedBranch(regrets, budgetEur);
      if (domain.selection[unit] === UNDECIDED) domain.selection[unit] = branch;
      else if (branch !== UNDECIDED && branch !== domain.selection[unit]) return false;
    }
    return space.pricedRows.every((row, place) => {
      const column = problem.zonePeriods[row].curve ?? -1;
      const curve = problem.program.curve[column];
      if (!curve) return true;
      const [lowMw, highMw] = affordable(curve, root.dual.earnings[column], budgetEur);
      return space.narrow(domain, place, { lowMw: lowMw - OFF_GRAPH, highMw: highMw + OFF_GRAPH });
    });
  }

  private freeLane(): Lane | undefined {
    const { lanes } = this;
    const idle = lanes.find(({ underWay }) => underWay.length === 0);
    if (idle) return idle;
    const paidBack = lanes.every(({ work }) => work > SETUP_PAYBACK * this.setupWork);
    if (lanes.length < MOST_LANES && paidBack) {
      lanes.push({ name: `tree ${lanes.length}`, budgetEur: Infinity, work: Infinity, underWay: [] });
      return lanes.at(-1);
    }
    return lanes.find(({ underWay }) => underWay.length < TASKS_PER_LANE);
  }

  private setupOf(lane: Lane): LaneTask['setup'] {
    if (this.budgetEur > RENEWING_SHARE * lane.budgetEur || lane.work < SETUP_PAYBACK * this.setupWork)
      return undefined;
    const domain = this.wholeDomain();
    this.narrow(domain);
    Object.assign(lane, { budgetEur: this.budgetEur, work: 0 });
    return { pricedRows: this.space.pricedRows, root: this.shared.root.point, domain };
  }

  private merge({ open, leaves, sample, solved, setupWork }: Explored): void {
    const { samples, standing } = this.shared;
    this.setupWork = setupWork || this.setupWork;
    this.solved += solved;
    standing.observer.count('node', solved);
    if (sample && samples.push(sample) > SAMPLES) samples.shift();
    const reopened = leaves.flatMap(({ node, selection }) => this.judge(node, selection));
    this.open = [...this.open, ...open, ...reopened].sort((a, b) => a.boundEur - b.boundEur);
  }

  private publishBound(): void {
    const { standing } = this.shared;
    const { cutoffEur } = this;
    const kept = this.open.findIndex(({ boundEur }) => boundEur > cutoffEur);
    const dropped = this.open.splice(0, kept < 0 ? this.open.length : kept);
    this.closedEur = Math.max(this.closedEur, dropped.at(-1)?.boundEur ?? -Infinity);
    const tops = [
      ...this.lanes.flatMap(({ underWay }) => underWay),
      ...this.open.slice(-1).map(({ boundEur }) => boundEur),
    ];
    const boundEur = Math.max(this.closedEur, ...tops);
    const lower = boundEur < standing.boundEur - 0.02 * Math.min(standing.boundEur - cutoffEur, 1e9);
    standing.prove(boundEur, lower || tops.length === 0 ? `Branch and bound, after ${this.solved} nodes` : undefined);
    this.shared.exhausted = tops.length === 0;
    standing.infeasible = tops.length === 0 && !standing.best && !this.anyFeasible;
  }

  /** Settles a node's whole selection and cuts it off. Returns what is left of the node. */
  private judge(node: Node, selection: Selection): Node[] {
    const { workspace, standing } = this.shared;
    const { model } = workspace;
    const holds = (cut: Cut): boolean => cut.every(([index, branch]) => selection[index] === branch);
    if (node.boundEur <= this.cutoffEur || this.cuts.some(holds)) return [node];
    const outcome = settle(workspace, selection);
    const { candidate, verdict, ceilingEur, restricted, proven } = outcome;
    this.anyFeasible ||= outcome.relaxed !== undefined;
    if (candidate && verdict === 'valid') standing.offer(candidate, 'branch and bound');
    const guessed = outcome.guessed.find((index) => node.selection[index] === UNDECIDED);
    if (guessed !== undefined && ceilingEur > this.cutoffEur) {
      return model.decisions[guessed].branches.map((_, branch) => {
        const child = { ...copyDomain(node), boundEur: node.boundEur };
        child.selection[guessed] = branch;
        return child;
      });
    }
    this.closedEur = Math.max(this.closedEur, ceilingEur);
    const local = candidate && verdict === 'losing' && proven && !restricted && outcome.guessed.length === 0;
    const cuts = local ? cutsForLosses(model, candidate) : [];
    if (!cuts.some(holds)) cuts.push(cutOf(selection));
    const losers = refsOf(model, candidate?.prices.losses.map(({ unit }) => unit) ?? []);
    for (const cut of cuts) {
      this.cuts.push(cut);
      const detail = `${cut.length} decisions may not all stay as they are: ${REASONS[verdict]}`;
      standing.observer.record({ kind: 'cut', detail, ...(losers.length > 0 ? { orders: losers } : {}) });
    }
    return [node];
  }
}
