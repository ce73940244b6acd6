// Fractional diving. It fixes a batch of the orders that the LP splits, and solves again with all others still open, so
// that they make room. A batch that is infeasible or costly is undone and halved; where every branch of one order is,
// the dive backtracks. Once no order is split, those that lose money are banned, and the LP chooses others instead.
import type { Point } from '../../solver/convex.js';
import { OFF, ON, type Selection, UNDECIDED } from '../model/model.js';
import { boxOf, isAccepted, switchOff, undecided } from '../model/selection.js';
import type { Workspace } from '../settle/settle.js';
import { ROUGH } from './relaxation.js';
import { type Repairer, refsOf } from './repair.js';
import { isFractional, roundOrders } from './rounding.js';
import type { SearchState } from './search-state.js';

/** Of the split orders, the share that one batch fixes. */
const BATCH_SHARE = 0.5;
/** A step is costly when it loses more than this share of the welfare. */
const COSTLY_SHARE = 1e-5;
/** The members of a group are often much alike. After this many of them have lost, the whole group is tried off. */
const LOSSES_PER_GROUP = 3;
/** Some costly steps cannot be avoided, so the dive backs away from only this many. */
const MOST_RETREATS = 30;
const SOURCE = 'fractional diving';

interface Fixing {
  units: number[];
  branch: typeof ON | typeof OFF;
}

/** The ways to settle a split order, the most promising first. */
type Branching = Fixing[];

interface Node {
  /** A ban overrides them. */
  fixings: Fixing[];
  selection: Selection;
  point: Point;
  welfareEur: number;
}

/** A branch not taken, with a bound on its welfare. */
interface Alternative {
  fixings: Fixing[];
  boundEur: number;
}

export class FractionalDive {
  private readonly bans: Selection;
  /** By unit: its exclusive groups. */
  private readonly groupsOf: number[][][];
  private readonly losses = new Map<number[], number>();
  private readonly alternatives: Alternative[] = [];
  private retreats = 0;
  private deadline = 0;

  /** `surcharges` are negative, and draw columns to their upper bounds. They steer the dive, and touch no result. */
  constructor(
    private readonly workspace: Workspace,
    private readonly state: SearchState,
    private readonly repairer: Repairer,
    private readonly surcharges: ReadonlyMap<number, number> = new Map(),
  ) {
    const { model } = workspace;
    this.bans = undecided(model);
    this.groupsOf = model.units.map(() => []);
    for (const group of model.exclusive) for (const unit of group) this.groupsOf[unit].push(group);
  }

  /** Offers what it finds. After `mostWork` it rounds and repairs what is left, for at most half as much again. */
  run(root: Point, mostWork: number): void {
    const { solver, model } = this.workspace;
    this.state.observer.count('fractional-dive');
    this.deadline = solver.work + mostWork;
    let node: Node | undefined = this.surcharges.size > 0 ? this.solve([]) : this.nodeAt([], this.bans.slice(), root);
    while (node && this.state.gains(node.welfareEur)) {
      const split = this.splitOrders(node);
      if (this.isSpent()) {
        this.repairer.repair(roundOrders(model, node.point.values, 0.5), SOURCE, undefined, mostWork / 2);
        return;
      }
      node = split.length > 0 ? this.fixBatch(node, split) : this.banLosers(node);
    }
  }

  /**
   * The clearest cases first. A group is settled as a whole, by its largest ratio or by going without: with only one
   * member off, the LP would split the next one just the same.
   */
  private splitOrders({ selection, point: { values } }: Node): Branching[] {
    const { units } = this.workspace.model;
    const share = (unit: number): number => values[units[unit].column] / units[unit].minRatio;
    const isOpen = (unit: number): boolean => selection[unit] === UNDECIDED;
    const isSplit = (unit: number): boolean => isOpen(unit) && isFractional(units[unit], values);
    const seen = new Set<number[]>();
    const split = [...units.keys()].filter(isSplit).sort((a, b) => share(b) - share(a));
    return split.flatMap((unit): Branching[] => {
      const [group = [unit]] = this.groupsOf[unit];
      if (seen.has(group)) return [];
      seen.add(group);
      const on: Fixing = { units: [unit], branch: ON };
      const off: Fixing = { units: [unit], branch: OFF };
      if (group.filter(isSplit).reduce((sum, member) => sum + share(member), 0) >= 0.5) return [[on, off]];
      const unfilled = group.filter(
        (member) => isOpen(member) && (isSplit(member) || !isAccepted(values[units[member].column])),
      );
      return [unfilled.length > 1 ? [{ units: unfilled, branch: OFF }, on, off] : [off, on]];
    });
  }

  private fixBatch(node: Node, split: Branching[]): Node | undefined {
    const firstOf = (count: number): Fixing[] => [...node.fixings, ...split.slice(0, count).map(([first]) => first)];
    for (let size = Math.ceil(BATCH_SHARE * split.length); size > 1; size >>= 1) {
      const child = this.solve(firstOf(size));
      if (child && !isCostly(node.welfareEur, child)) {
        split.slice(0, size).forEach(([, ...others], k) => {
          for (const other of others)
            this.alternatives.push({ fixings: [...firstOf(k), other], boundEur: node.welfareEur });
        });
        return child;
      }
      if (this.isSpent()) return node;
    }
    return this.descend(
      node,
      split[0].map((fixing) => [...node.fixings, fixing]),
    );
  }

  private banLosers(node: Node): Node | undefined {
    const { model } = this.workspace;
    const evaluation = this.repairer.evaluate(roundOrders(model, node.point.values, 1), SOURCE);
    if (!evaluation?.losers.length) return undefined;
    const losers = this.repairer.worstOf(evaluation.losers);
    this.state.observer.record({
      kind: 'heuristic',
      detail: 'Banned for losing money',
      orders: refsOf(model, losers),
    });
    this.ban(losers);
    const hopeless: Fixing[] = [];
    for (const group of losers.flatMap((unit) => this.groupsOf[unit])) {
      const losses = (this.losses.get(group) ?? 0) + 1;
      this.losses.set(group, losses);
      if (losses >= LOSSES_PER_GROUP) hopeless.push({ units: group, branch: OFF });
    }
    const { fixings } = node;
    return this.descend(node, hopeless.length > 0 ? [[...fixings, ...hopeless], fixings, []] : [fixings, []]);
  }

  private ban(units: number[]): void {
    for (const unit of units) switchOff(this.workspace.model, this.bans, unit);
  }

  /** Takes the first of the children that is not costly. Failing that, it goes on from the best bound anywhere. */
  private descend(parent: Node, children: Fixing[][]): Node | undefined {
    const { alternatives } = this;
    for (const fixings of children.toReversed()) alternatives.push({ fixings, boundEur: parent.welfareEur });
    let best: Node | undefined;
    for (let tried = 0; alternatives.length > 0; tried++) {
      let at = alternatives.length - 1;
      if (tried >= children.length) {
        const topEur = alternatives.reduce((most, { boundEur }) => Math.max(most, boundEur), -Infinity);
        if (this.isSpent()) return best ?? parent;
        if (best && (!isCostly(topEur, best) || this.retreats++ >= MOST_RETREATS)) break;
        at = alternatives.findLastIndex(({ boundEur }) => !isCostly(topEur, { welfareEur: boundEur }));
      }
      const [{ fixings, boundEur }] = alternatives.splice(at, 1);
      const child = this.solve(fixings);
      if (!child || !this.state.gains(child.welfareEur)) continue;
      if (!best || child.welfareEur > best.welfareEur) best = child;
      if (!isCostly(boundEur, child)) break;
    }
    return best;
  }

  private isSpent(): boolean {
    return this.workspace.solver.work >= this.deadline;
  }

  /** Undefined when infeasible. */
  private solve(fixings: Fixing[]): Node | undefined {
    const { model, convex } = this.workspace;
    const selection = this.bans.slice();
    for (const { units, branch } of fixings) {
      for (const unit of units) {
        if (branch === OFF) switchOff(model, selection, unit);
        else this.switchOn(selection, unit);
      }
    }
    const point = convex.solve(boxOf(model, selection), ROUGH, this.surcharges);
    return point && this.nodeAt(fixings, selection, point);
  }

  /** Rivals for which there is no room are switched off, which spares the LP their links. */
  private switchOn(selection: Selection, unit: number): void {
    const { model } = this.workspace;
    if (selection[unit] === OFF) return;
    selection[unit] = ON;
    for (const group of this.groupsOf[unit]) {
      let room = 1;
      for (const member of group) if (selection[member] === ON) room -= model.units[member].minRatio;
      for (const rival of group) {
        if (selection[rival] === UNDECIDED && model.units[rival].minRatio > room + 1e-9)
          switchOff(model, selection, rival);
      }
    }
  }

  private nodeAt(fixings: Fixing[], selection: Selection, point: Point): Node {
    const { offsetEur, program } = this.workspace.model;
    let welfareEur = offsetEur - program.objective(point.values);
    for (const [column, eur] of this.surcharges) welfareEur += eur * (program.upper[column] - point.values[column]);
    return { fixings, selection, point, welfareEur };
  }
}

function isCostly(beforeEur: number, { welfareEur }: Pick<Node, 'welfareEur'>): boolean {
  return beforeEur - welfareEur > COSTLY_SHARE * Math.abs(beforeEur);
}
