// The optimum within a box under the rules that need no prices beyond its own duals: one way for each line, tolls on
// adverse exchanges, and floors under served volume. Each of them narrows the box.
import { AT_BOUND, EXACT } from '../../solver/convex.js';
import { type Box, copyBox, type Point, setBounds } from '../../solver/program.js';
import { type Selection, UNDECIDED } from '../model/model.js';
import { brokenNetworkDecisions, distances, nearestBranch } from '../model/selection.js';
import { isCurtailed } from '../ties/restricted.js';
import { curtailmentFloors, type Floors } from './curtailment.js';
import { type Workspace, welfareOf } from './outcome.js';
import { Surroundings } from './surroundings.js';
import type { Tolls } from './tolls.js';

const MOST_FLOOR_ROUNDS = 4;
/** Floors that cost no more than this leave prices much as they were. */
const FREE_SHARING_EUR = 1;
/** Surroundings that have proved too small this often give way to the whole day. */
const MOST_WIDENINGS = 4;

export interface Optimum extends Point {
  box: Box;
}

export class Optimiser {
  /** The first solution without tolls, before any decision was imposed on it. */
  relaxed: Point | undefined;
  /** Set once the boxes take an order off its equilibrium, so that their optima bound nothing. */
  departed = false;
  readonly guessed: number[] = [];
  private readonly reversed = new Set<number>();
  floorCount = 0;
  sharingCosts = false;

  /** Guesses are written into `selection`. */
  constructor(
    private readonly workspace: Workspace,
    private readonly selection: Selection,
    private readonly tolls: Tolls,
  ) {}

  /** Undefined when infeasible. Tolls that have not settled in their rounds leave exchanges adverse. */
  solve(imposed: Box, witness?: Float64Array): Optimum | undefined {
    const { tolls } = this;
    const { schedule } = tolls;
    const box = copyBox(imposed);
    let tolerance = tolls.active ? schedule.tolerance : EXACT;
    for (let round = 0; ; round++) {
      const point = this.solveOneWay(box, tolerance, witness);
      if (!point) return undefined;
      const moved =
        tolls.active && round < schedule.mostRounds && tolls.revise(point, round < schedule.loweringRounds).size > 0;
      if (!moved && tolerance === EXACT) return { ...point, box };
      if (!moved) tolerance = EXACT;
    }
  }

  /** `box`, with each direction that has been taken so far imposed, even where no solution runs both ways. */
  withDirections(box: Box): Box {
    const directed = copyBox(box);
    this.workspace.model.decisions.forEach(({ kind, branches }, index) => {
      const branch = this.selection[index];
      if (kind === 'direction' && branch !== UNDECIDED) setBounds(directed, branches[branch]);
    });
    return directed;
  }

  /** Opens these columns where a guess has shut them, once for each. Returns whether there was any. */
  reverseGuesses(shut: number[]): boolean {
    const { selection, reversed } = this;
    const { decisions } = this.workspace.model;
    const wrong = this.guessed.filter(
      (index) => !reversed.has(index) && shut.includes(decisions[index].branches[selection[index]][0].column),
    );
    for (const index of wrong) {
      selection[index] = 1 - selection[index];
      reversed.add(index);
    }
    return wrong.length > 0;
  }

  /** Undefined when no solution was found that meets the floors. */
  share(start: Optimum): Optimum | undefined {
    const { model } = this.workspace;
    const { takers } = model;
    let optimum = start;
    this.floorCount = 0;
    // Floors move the solution, which can curtail another period.
    let curtailed = takers.some((taker) => isCurtailed(taker, start.values));
    for (let round = 0; curtailed && round < MOST_FLOOR_ROUNDS; round++) {
      const { values } = optimum;
      const { floors, shared } = this.underFloors(optimum);
      if (!floors) break;
      this.floorCount += floors.servedMw.size;
      if (!shared) return undefined;
      optimum = shared;
      curtailed = takers.some(
        (taker) => isCurtailed(taker, shared.values) && !isCurtailed(taker, values) && !floors.servedMw.has(taker),
      );
    }
    const [beforeEur, afterEur] = [start, optimum].map(({ values }) => welfareOf(model, values));
    this.sharingCosts ||= beforeEur - afterEur > FREE_SHARING_EUR;
    return optimum;
  }

  /** Floors from the surroundings alone are the fairest if the rest of the day can follow, at no cost to its own buyers. */
  private underFloors(optimum: Optimum): { floors?: Floors; shared?: Optimum } {
    const { solver, model } = this.workspace;
    const { values } = optimum;
    const capped = copyBox(optimum.box);
    this.tolls.cap(capped, optimum);
    const surroundings = new Surroundings(model);
    for (let widenings = 1; ; widenings++) {
      const floors = curtailmentFloors(solver, model, optimum, capped, surroundings);
      if (!floors) return {};
      const { servedMw, witness } = floors;
      const box = copyBox(optimum.box);
      for (const [{ column }, mw] of servedMw) box.lower[column] = Math.max(box.lower[column], mw);
      const shared = this.solve(box, witness);
      const followed =
        shared &&
        model.takers.every(
          ({ column }) => shared.values[column] >= Math.min(values[column], witness[column]) - AT_BOUND,
        );
      if (followed || widenings > MOST_WIDENINGS || !surroundings.includeBroken(capped, witness))
        return { floors, shared };
      if (widenings === MOST_WIDENINGS) surroundings.includeAll();
    }
  }

  /** Takes each network decision that the optimum leaves between branches: as a known solution has it, if any. */
  private solveOneWay(box: Box, tolerance: number, witness?: Float64Array): Point | undefined {
    const { model, convex } = this.workspace;
    for (;;) {
      const point = convex.solve(box, tolerance, this.tolls.surcharges);
      if (!point) return undefined;
      if (!this.tolls.active && !this.departed) this.relaxed ??= point;
      const broken = brokenNetworkDecisions(model, point.values);
      if (broken.length === 0) return point;
      for (const index of broken) {
        const decision = model.decisions[index];
        let branch = this.selection[index];
        const fits = witness && branch !== UNDECIDED && distances(decision, witness)[branch] <= AT_BOUND;
        if (witness && !fits) branch = nearestBranch(decision, witness);
        if (branch === UNDECIDED) {
          branch = nearestBranch(decision, point.values);
          this.selection[index] = branch;
          this.guessed.push(index);
        }
        setBounds(box, decision.branches[branch]);
      }
    }
  }
}
