// Two ways to solve one program for many boxes. The simplex method is exact, and needs few pivots where the program is
// small. On a large network one order moves thousands of curves, each by a pivot or more, while the interior-point
// method needs ten steps whatever moves. Each solve takes the one that has lately been cheaper.
import { ConvexModel, EXACT, type Point } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { WorkingSet } from '../../solver/interior/working-set.js';
import { type Box, clamp } from '../../solver/program.js';
import { type Lagrangian, lagrangian } from '../model/lagrangian.js';
import type { AuctionModel } from '../model/model.js';
import { isCoupled, ROUGH } from './relaxation.js';

/** With no more than this at stake, the slack in a rough solution's bound would matter. */
const NARROW_EUR = 50;
/** Beyond this stake for each zone-period, the simplex method may be rougher still, up to so many EUR/MWh. */
const ROUGH_STAKE_EUR = 0.3;
const LOOSEST = 3;
/** The barrier to start from, and the slack that it may leave in a bound: shares of the stake, within limits in EUR. */
const BARRIER = { share: 2e-4, least: 10, most: 2000 };
const SLACK = { share: 0.03, least: 0.1, most: 200 };
/** What is out of play may add this many times that slack. */
const OMISSIONS = 5;
const LEAST_OMISSIONS_EUR = 5;

/** What the interior-point method is expected to take until it has been tried. */
const INTERIOR_WORK = { fixed: 60_000, perColumn: 4 };
/** Its solutions are rougher, and it can fail, so it must be this many times cheaper. */
const ROUGHNESS = 2;
/** The weight of the latest solve in the mean work of its route, and in the guess for the next. */
const RECENCY = 0.3;
/** While the simplex method rests, its mean work fades by this with each solve, so that it is tried again in time. */
const FORGETTING = 0.995;

export interface Relaxed {
  dual: Lagrangian;
  box: Box;
  values: Float64Array;
}

export interface Outlook {
  /** All boxes lie within this one. */
  box: Box;
  guess: Point;
  zonePeriods: number;
  /** What the simplex method is expected to take for a box. */
  simplexWork: number;
}

export class Routes {
  /** Its guess follows the solutions, so that it lies amid those that are being asked for. */
  readonly outlook: Outlook;
  private interiorWork: number;
  private convex: ConvexModel | undefined;
  private workingSet: WorkingSet | undefined;
  private solved = false;

  constructor(
    private readonly solver: Solver,
    private readonly model: Pick<AuctionModel, 'program' | 'offsetEur'>,
    outlook: Outlook,
  ) {
    this.outlook = { ...outlook };
    this.interiorWork = INTERIOR_WORK.fixed + INTERIOR_WORK.perColumn * model.program.columnCount;
  }

  /** If so, a box costs the less the nearer it is to the last. */
  get prefersSimplex(): boolean {
    return !isCoupled(this.model.program) && ROUGHNESS * this.interiorWork >= this.outlook.simplexWork;
  }

  /**
   * Undefined when infeasible. The bound's slack is small beside `stakeEur`.
   * With a bound at or below `cutoffEur`, the values may mean nothing.
   */
  solve(box: Box, stakeEur: number, cutoffEur: number): Relaxed | undefined {
    const before = this.solver.work;
    const interior = !this.prefersSimplex && (stakeEur > NARROW_EUR || !this.convex);
    const relaxed = (interior && this.byInteriorPoint(box, stakeEur, cutoffEur)) || this.bySimplex(box, stakeEur);
    if (interior) {
      this.interiorWork += RECENCY * (this.solver.work - before - this.interiorWork);
      this.outlook.simplexWork *= FORGETTING;
    }
    if (relaxed && relaxed.dual.boundEur > cutoffEur) this.follow(relaxed);
    return relaxed;
  }

  dispose(): void {
    this.convex?.dispose();
  }

  /** The slack in its bound grows with the square of the tolerance, and with the number of curves. */
  private bySimplex(box: Box, stakeEur: number): Relaxed | undefined {
    const { solver, model, outlook } = this;
    const [before, warm] = [solver.work, this.convex !== undefined];
    const rough = clamp(ROUGH * Math.sqrt(stakeEur / (ROUGH_STAKE_EUR * outlook.zonePeriods)), ROUGH, LOOSEST);
    this.convex ??= new ConvexModel(solver, model.program, outlook.box, outlook.guess);
    const point = this.convex.solve(box, stakeEur < NARROW_EUR ? EXACT : rough);
    if (warm) outlook.simplexWork += RECENCY * (solver.work - before - outlook.simplexWork);
    return point && { dual: lagrangian(model, box, point.duals), box, values: point.values };
  }

  /** Undefined when it fails. */
  private byInteriorPoint(box: Box, stakeEur: number, cutoffEur: number): Relaxed | undefined {
    const { solver, model } = this;
    this.workingSet ??= new WorkingSet(solver, model.program);
    const within = ({ share, least, most }: typeof SLACK): number => clamp(share * stakeEur, least, most);
    const allEur = Math.max(OMISSIONS * within(SLACK), SLACK.share * stakeEur, LEAST_OMISSIONS_EUR);
    let confirmed: Lagrangian | undefined;
    const rough = this.workingSet.solve(box, this.outlook.guess, {
      barrier: within(BARRIER),
      gap: within(SLACK),
      allGaps: allEur,
      mostCost: model.offsetEur - cutoffEur + allEur,
      confirms: (duals) => {
        const dual = lagrangian(model, box, duals);
        confirmed = dual.boundEur <= cutoffEur ? dual : undefined;
        return confirmed !== undefined;
      },
    });
    return rough && { dual: confirmed ?? lagrangian(model, box, rough.duals), box, values: rough.values };
  }

  private follow({ values, dual: { duals } }: Relaxed): void {
    const { guess } = this.outlook;
    const mix = (old: Float64Array, latest: Float64Array): Float64Array =>
      this.solved && this.workingSet ? old.map((own, k) => own + RECENCY * (latest[k] - own)) : latest;
    this.outlook.guess = { values: mix(guess.values, values), duals: mix(guess.duals, duals) };
    this.solved = true;
  }
}
