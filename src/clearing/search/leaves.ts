// Settles the whole selections that master problems arrive at, and cuts them off (logic-based Benders cuts).
import { type Selection, UNDECIDED } from '../model/model.js';
import { settle, type Verdict } from '../settle/settle.js';
import { type Cut, cutOf, cutsForLosses } from './cuts.js';
import { refsOf } from './repair.js';
import type { Shared } from './subsolver.js';
import type { RootDomain } from './tree/root-domain.js';

const REASONS: Record<Verdict, string> = {
  valid: 'the selection has been valued',
  infeasible: 'no solution within the rules was found for the selection',
  losing: 'an order loses money',
  'idle-line': 'a lossy line is idle although its prices call for a flow',
  unsettled: 'the repairs to the selection did not settle',
};

export class Leaves {
  readonly cuts: Cut[] = [];
  /** The most welfare that a selection which has been cut off might have. Every bound that rests on the cuts includes it. */
  unprovenEur = -Infinity;

  constructor(
    private readonly shared: Shared,
    private readonly root: RootDomain,
  ) {}

  /** Returns the open network decisions that its value turns on. If there are none, it is now cut off, and with `prices` its losers get prices in the master problem. */
  judge(selection: Selection, source: string, prices: boolean = true): number[] {
    const { workspace, state } = this.shared;
    const { model } = workspace;
    const holds = (cut: Cut): boolean => cut.every(([index, branch]) => selection[index] === branch);
    if (this.cuts.some(holds)) return [];
    const { candidate, verdict, ceilingEur, restricted, proven, guessed, culprits } = settle(workspace, selection);
    if (candidate && verdict === 'valid') state.offer(candidate, source);
    const open = guessed.filter((index) => selection[index] === UNDECIDED);
    if (open.length > 0 && ceilingEur > state.welfareEur + state.negligibleEur) return open;
    this.unprovenEur = Math.max(this.unprovenEur, ceilingEur);
    const local = candidate && verdict === 'losing' && proven && !restricted && guessed.length === 0;
    const cuts = local ? cutsForLosses(model, candidate) : [];
    if (!cuts.some(holds)) cuts.push(cutOf(selection, culprits));
    const losing = candidate?.prices.losses.toSorted((a, b) => b.lossEur - a.lossEur).map(({ unit }) => unit) ?? [];
    const losers = refsOf(model, losing);
    if (prices) this.root.price(losing);
    for (const cut of cuts) {
      this.cuts.push(cut);
      const detail = `${cut.length} decisions may not all stay as they are: ${REASONS[verdict]}`;
      state.observer.record({ kind: 'cut', detail, ...(losers.length > 0 ? { orders: losers } : {}) });
    }
    return [];
  }
}
