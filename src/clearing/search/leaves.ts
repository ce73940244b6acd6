// Settles the whole selections that master problems arrive at, and cuts them off (logic-based Benders cuts).
import { type Selection, UNDECIDED } from '../model/model.js';
import { BRANCHING_WORK, type Outcome, SETUP_WORK_PER_ELEMENT, settle, type Verdict } from '../settle/settle.js';
import { type Cut, cutOf, cutsForLosses, rulesOut } from './cuts.js';
import { type Repairer, refsOf } from './repair.js';
import type { Shared } from './subsolver.js';
import type { RootDomain } from './tree/root-domain.js';

const REASONS: Record<Verdict, string> = {
  valid: 'the selection has been valued',
  infeasible: 'no solution within the rules was found for the selection',
  losing: 'an order loses money',
  'idle-line': 'a lossy line is idle although its prices call for a flow',
  unsettled: 'the repairs to the selection did not settle',
};

/** Each time that a selection is settled again, it gets this many times the work. */
const ESCALATION = 4;
const REPAIR_WORK = 200_000;

/** A selection that has been cut off, although a better valid solution with it is not ruled out. */
interface Unproven {
  selection: Selection;
  ceilingEur: number;
  /** The budget that it ran out of; undefined when more would not help. */
  work: number | undefined;
}

export class Leaves {
  readonly cuts: Cut[] = [];
  /** The families that have lost money in some selection. */
  readonly losers = new Set<number>();
  private losingSelections = 0;
  private readonly unproven: Unproven[] = [];

  constructor(
    private readonly shared: Shared,
    private readonly root: RootDomain,
    private readonly repairer: Repairer,
  ) {}

  /** The most welfare that a selection which has been cut off might have. Each bound that rests on the cuts includes it. */
  get unprovenEur(): number {
    return this.unproven.reduce((most, { ceilingEur }) => Math.max(most, ceilingEur), -Infinity);
  }

  /**
   * Returns the open network decisions that its value turns on. If there are none, it is now cut off, and with `prices`
   * its losers get prices in the master problem.
   */
  judge(selection: Selection, source: string, prices: boolean = true): number[] {
    const { workspace, state } = this.shared;
    if (this.cuts.some((cut) => rulesOut(cut, selection))) return [];
    // While one selection holds the bound up, proofs for the others can wait.
    const work = state.incumbent && this.unprovenEur > this.root.cutoffEur ? 0 : BRANCHING_WORK;
    const outcome = settle(workspace, selection, work);
    const { candidate, verdict, ceilingEur, guessed } = outcome;
    if (candidate && verdict === 'valid') state.offer(candidate, source);
    if (verdict === 'losing' || !state.incumbent) this.repair(candidate?.selection ?? selection);
    const open = guessed.filter((index) => selection[index] === UNDECIDED);
    if (open.length > 0 && ceilingEur > state.welfareEur + state.negligibleEur) return open;
    if (ceilingEur > state.welfareEur) this.unproven.push({ selection, ceilingEur, work });
    const losses = candidate?.prices.losses.toSorted((a, b) => b.lossEur - a.lossEur) ?? [];
    const losing = losses.map(({ unit }) => unit);
    if (prices) this.root.price(losses);
    this.cutOff(selection, outcome, losing);
    return [];
  }

  private cutOff(selection: Selection, outcome: Outcome, losing: number[]): void {
    const { workspace, problem, state } = this.shared;
    const { candidate, verdict, restricted, proven, guessed, culprits } = outcome;
    const local = candidate && verdict === 'losing' && proven && !restricted && guessed.length === 0;
    const cuts = local ? cutsForLosses(workspace.model, candidate) : [];
    if (!cuts.some((cut) => rulesOut(cut, selection))) cuts.push(cutOf(selection, culprits));
    for (const unit of losing.flatMap((own) => problem.families[problem.familyOf[own]])) this.losers.add(unit);
    const orders = losing.length > 0 ? { orders: refsOf(workspace.model, losing) } : {};
    for (const cut of cuts) {
      this.cuts.push(cut);
      const detail = `${cut.length} decisions may not all stay as they are: ${REASONS[verdict]}`;
      state.observer.record({ kind: 'cut', detail, ...orders });
    }
  }

  /** Repairs soon repeat themselves, so once there is an incumbent only the 4th, 8th, 16th … losing selection gets one. */
  private repair(selection: Selection): void {
    const count = ++this.losingSelections;
    const { incumbent } = this.shared.state;
    if (incumbent && (count < 4 || !Number.isInteger(Math.log2(count)))) return;
    this.repairer.repair(selection.slice(), 'repairing a selection', undefined, incumbent ? REPAIR_WORK : Infinity);
  }

  /** Settles an unproven selection again with more work: of those that have had least, the highest. False when that can help with none. */
  revisit(): boolean {
    const { workspace, state } = this.shared;
    const open = this.unproven.filter(({ ceilingEur, work }) => work !== undefined && ceilingEur > this.root.cutoffEur);
    const [leaf] = open.sort((a, b) => (a.work ?? 0) - (b.work ?? 0) || b.ceilingEur - a.ceilingEur);
    if (!leaf) return false;
    const [before, work] = [workspace.solver.work, Math.max(ESCALATION * (leaf.work ?? 0), BRANCHING_WORK)];
    workspace.solver.watcher.checkpoint();
    const { candidate, verdict, ceilingEur } = settle(workspace, leaf.selection, work);
    if (candidate && verdict === 'valid') state.offer(candidate, 'branching on complementarity');
    const { program } = workspace.model;
    const needed =
      workspace.solver.work - before + SETUP_WORK_PER_ELEMENT * (program.columnCount + program.rowValues.length);
    leaf.ceilingEur = Math.min(leaf.ceilingEur, ceilingEur);
    leaf.work = 2 * needed > work ? work : undefined;
    return true;
  }
}
