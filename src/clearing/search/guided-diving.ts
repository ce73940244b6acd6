// Dives again, guided by the incumbent: most of what it rejects stays banned, and so do a few of the orders that it
// accepts. The others are left to the relaxation, rounded and repaired. It is far slower than a walk, but it solves the
// true model, so stable flows, directions and the rules' repairs follow the orders, which in a walk they cannot.
import { ON, type Selection } from '../model/model.js';
import { boxOf, keyOf, switchOff, undecided } from '../model/selection.js';
import { estimate } from '../settle/estimate.js';
import { welfareOf } from '../settle/outcome.js';
import { Random } from './random.js';
import { ROUGH } from './relaxation.js';
import type { Repairer } from './repair.js';
import { roundOrders } from './rounding.js';
import { type Shared, type Subsolver, type Task, taskInPlace } from './subsolver.js';

/** The range of how many of the rejected orders are let in, and of the accepted ones are banned. */
const LET_IN = { least: 1, most: 30 };
const BANNED = { least: 0.2, most: 4 };
/** It waits until the others have done this many times the work of the way to the first result. */
const WAITING = 2;
/** Where the walks see all that matters, it has little to add. */
const PROMISE = { blindWalks: 1, otherwise: 0.05 };
/** This many dives that bring nothing halve its promise. */
const PATIENT_DIVES = 30;
const SOURCE = 'guided diving';

export class GuidedDiving implements Subsolver {
  readonly name = 'guided-diving';
  readonly waitingWork: number;
  private readonly firstWork: number;
  private readonly tried = new Set<string>();
  private barrenDives = 0;

  constructor(
    private readonly shared: Shared,
    private readonly repairer: Repairer,
  ) {
    this.firstWork = shared.workspace.solver.work;
    this.waitingWork = WAITING * this.firstWork;
  }

  promise(): number {
    const { state, problem } = this.shared;
    const networkDecided = state.incumbent?.selection.some((branch, k) => k >= problem.units.length && branch >= 0);
    const blind = networkDecided || this.repairer.restricted;
    return (blind ? PROMISE.blindWalks : PROMISE.otherwise) / (1 + this.barrenDives / PATIENT_DIVES);
  }

  nextTask(work: number, serial: number): Task | undefined {
    const { state, exhausted, workspace, problem } = this.shared;
    if (!state.incumbent || exhausted || problem.units.length === 0) return undefined;
    return taskInPlace(() => {
      const random = new Random(serial);
      const deadline = workspace.solver.work + work;
      do this.dive(random, work);
      while (workspace.solver.work < deadline && !state.closed);
    });
  }

  private dive(random: Random, mostWork: number): void {
    const { state, workspace } = this.shared;
    const { model } = workspace;
    const { incumbent } = state;
    const point = incumbent && estimate(workspace, boxOf(model, this.bansAround(incumbent.selection, random)), ROUGH);
    if (point && state.gains(welfareOf(model, point.values))) {
      const selection = roundOrders(model, point.values, random.between(0.3, 1));
      const key = keyOf(selection);
      if (!this.tried.has(key)) this.repairer.repair(selection, SOURCE, undefined, mostWork + this.firstWork);
      this.tried.add(key);
    }
    this.barrenDives = state.incumbent === incumbent ? this.barrenDives + 1 : 0;
  }

  private bansAround(guide: Selection, random: Random): Selection {
    const { workspace, root } = this.shared;
    const { model } = workspace;
    const bans = undecided(model);
    const wanted = (unit: number): boolean => root.point.values[model.units[unit].column] > 0;
    const units = [...model.units.keys()];
    const accepted = units.filter((unit) => guide[unit] === ON);
    const rejected = units.filter((unit) => guide[unit] !== ON && wanted(unit));
    const letIn = Math.min(random.between(LET_IN.least, LET_IN.most) / rejected.length, 0.7);
    const banned = random.between(BANNED.least, BANNED.most) / accepted.length;
    for (const unit of rejected) if (random.next() > letIn) switchOff(model, bans, unit);
    for (const unit of accepted) if (random.next() < banned) switchOff(model, bans, unit);
    return bans;
  }
}
