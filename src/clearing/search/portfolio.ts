// Hands out tasks to subsolvers by what each has been earning, and merges them strictly in the order handed out.
// A task sees only what was merged before it began, and all budgets are counted work, so threads and clocks decide when
// a step happens, and never what it does.
import { clamp } from '../../solver/program.js';
import { MOST_THREADS, type ThreadPool } from '../../threads/pool.js';
import type { Shared, Submitted, Subsolver } from './subsolver.js';

/** Tasks grow with the work done so far, so that an easy session ends early. */
const TASK_WORK = { least: 10_000, share: 0.04, most: 250_000 };
/** Until a subsolver has run, its tasks are taken to need at least this for each coefficient of the model. */
const FIRST_TASK_WORK = 2;
/** What is under way may be this share of the work done; more tasks would build on stale results. */
const UNDER_WAY_SHARE = 0.25;
const LEAST_UNDER_WAY = 4;
/** While one waits for its own tasks, others fill in only up to this much beyond their shares. */
const MOST_AHEAD = 0.5;
/** The first subsolver has this much work to itself, which is all that an easy session needs. */
const HEAD_START = 600_000;
/** The best earner's share is this many times what its promise alone would give it. */
const REWARD = 4;
/** The whole reward needs a pace at which as much work again would take this off the gap's logarithm. */
const GOOD_PACE = 2;
/** With each task of a subsolver, what it did before fades to this. */
const FADING = 0.6;
/** A task's earnings count up to this, so that the easy gains at the start are soon forgotten. */
const MOST_EARNED = 0.1;

interface Account {
  subsolver: Subsolver;
  /** Its fading sums of work, and of the falls in the gap's logarithm. */
  work: number;
  earned: number;
  /** Its work so far, each task's divided by its share at the time. The least goes next. */
  pass: number;
  /** How much more than asked its last task took. */
  overrun: number;
}

interface UnderWay extends Submitted {
  account: Account;
  asked: number;
  expected: number;
  share: number;
}

export class Portfolio {
  private readonly accounts: Account[];
  private readonly underWay: UnderWay[] = [];
  /** The way to the first result included. */
  private work: number;
  private headStart = HEAD_START;
  private serial = 0;

  constructor(
    private readonly shared: Shared,
    private readonly pool: ThreadPool,
    subsolvers: Subsolver[],
  ) {
    this.work = shared.workspace.solver.work;
    const overrun = Math.max(1, (FIRST_TASK_WORK * shared.problem.program.rowValues.length) / this.taskWork());
    this.accounts = subsolvers.map((subsolver) => ({
      subsolver,
      work: 0,
      earned: 0,
      pass: subsolver.waitingWork ?? 0,
      overrun,
    }));
  }

  /** Until the gap is closed, no subsolver has a task left, or `patience` work has passed without any result and the caller `givesUp`. */
  run(patience: number, givesUp: () => boolean): void {
    const { state, workspace } = this.shared;
    const lastHope = this.work + patience;
    while (!state.closed && (state.incumbent || this.work < lastHope || !givesUp())) {
      while (this.hasRoom() && this.handOut());
      const next = this.underWay.shift();
      if (!next) break;
      const work = next.job ? this.pool.wait(next.job, () => state.observer.poll()).work : 0;
      workspace.solver.watcher.checkpoint();
      state.observer.count(next.account.subsolver.name);
      const [gapEur, workBefore] = [this.gapEur(), workspace.solver.work];
      next.merge();
      this.book(next, work + workspace.solver.work - workBefore, Math.log(gapEur / this.gapEur()));
    }
    this.pool.abandon();
  }

  private gapEur(): number {
    const { boundEur, welfareEur } = this.shared.state;
    return Math.min(boundEur - welfareEur, 1e15) + 1;
  }

  private taskWork(): number {
    return Math.min(TASK_WORK.least + TASK_WORK.share * this.work, TASK_WORK.most);
  }

  private hasRoom(): boolean {
    const { length } = this.underWay;
    const expected = this.underWay.reduce((sum, own) => sum + own.expected, 0);
    const least = Math.min(LEAST_UNDER_WAY, 1 + Math.floor(this.work / TASK_WORK.least / 10));
    return length < least || (length < MOST_THREADS && expected < UNDER_WAY_SHARE * this.work);
  }

  private handOut(): boolean {
    const asked = this.taskWork();
    const ahead = this.accounts.slice(0, this.underWay.length > 0 ? 1 : undefined);
    const waiting = this.headStart > 0 ? ahead : this.accounts.toSorted((a, b) => a.pass - b.pass);
    const busy = waiting.find((account) => this.underWay.some((own) => own.account === account));
    for (const [rank, account] of waiting.entries()) {
      if (busy && account.pass > busy.pass + MOST_AHEAD * this.work) return false;
      const submitted = account.subsolver.nextTask(asked, this.serial)?.submit(this.pool);
      if (!submitted) continue;
      // One that had nothing to do saves up no more than a few tasks' worth.
      for (const idle of waiting.slice(0, rank).filter((own) => own !== busy))
        idle.pass = Math.max(idle.pass, (busy ?? account).pass - 10 * asked * idle.overrun);
      const [expected, share] = [asked * account.overrun, this.shareOf(account)];
      account.pass += expected / share;
      this.underWay.push({ ...submitted, account, asked, expected, share });
      this.headStart -= expected;
      this.serial++;
      return true;
    }
    return false;
  }

  private shareOf(account: Account): number {
    const rate = ({ earned, work }: Account): number => earned / (work + 1);
    const best = Math.max(...this.accounts.map(rate), GOOD_PACE / (this.work + 1));
    const weight = (own: Account): number => own.subsolver.promise() * (1 + ((REWARD - 1) * rate(own)) / best);
    return weight(account) / this.accounts.reduce((sum, own) => sum + weight(own), 0);
  }

  private book({ account, asked, expected, share }: UnderWay, work: number, earned: number): void {
    this.work += work;
    if (this.headStart > 0) this.headStart -= work - expected;
    account.work = FADING * account.work + work;
    account.earned = FADING * account.earned + clamp(earned, 0, MOST_EARNED);
    account.pass += work / this.shareOf(account) - expected / share;
    account.overrun = (account.overrun + work / asked) / 2;
  }
}
