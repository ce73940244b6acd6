// Mehrotra's primal-dual interior-point method, from a guess that need not be feasible, for
//
//   minimise Σ_p (cost_p s_p + ½ slope_p s_p²)    such that    A x = rhs,    x_j = base_j + Σ its pieces' s_p,    0 ≤ s_p ≤ width_p
import type { Solver } from '../highs.js';
import { clamp, type Point } from '../program.js';
import { NewtonSystem, type Step } from './newton-system.js';
import type { PiecewiseProgram } from './pieces.js';
import { Projection } from './projection.js';

/** A start with the barrier μ expects prices to move by this times √μ. */
const PRICE_PER_ROOT_BARRIER = 0.16;
/** The least slope of a column whose coefficients add up to 1. It keeps the linear system well enough conditioned. */
const DAMPING = 1e-9;
const TO_THE_BOUNDARY = 0.99;
const MOST_ITERATIONS = 40;
/** The rows count as met once their residuals have shrunk to this share. */
const FEASIBLE_SHARE = 0.01;
/** The barrier falls at least to this share, so that it shows which bounds hold. */
const PURE_SHARE = 1e-3;
/** Beyond this, rounding errors would show in a bound that is worked out from the duals. */
const LARGEST_DUAL = 1e8;
/** A piece is at a bound once it has come this much nearer than it started. */
const ARRIVED = 0.1;
/** From this barrier on, a piece whose distance from a bound is less than this times its multiplier is taken to be there. */
const SHARP = { barrier: 1e-8, mobility: 30 };
const MOST_PROJECTIONS = 5;
const WORK = { perPiece: 0.07, perEntry: 0.015, perOperation: 0.001, orderingPerEntry: 0.15 };

export type Ending = 'converged' | 'beyond-cutoff' | 'stalled';

export class PredictorCorrector {
  private readonly system: NewtonSystem;
  /** By piece: the distance to each bound, and each bound's multiplier. */
  private readonly below: Float64Array;
  private readonly above: Float64Array;
  private readonly lift: Float64Array;
  private readonly push: Float64Array;
  private readonly margins: Float64Array;
  /** By piece: its move is  mobility × (the change in its column's earnings + pull). */
  private readonly mobility: Float64Array;
  private readonly pull: Float64Array;
  private readonly moves: Float64Array;
  /** By piece: what the products of distance and multiplier aim at, and then the multipliers' changes. */
  private readonly liftAims: Float64Array;
  private readonly pushAims: Float64Array;
  /** By column. */
  private readonly earnings: Float64Array;
  private readonly columnMobility: Float64Array;
  private readonly drift: Float64Array;
  private readonly residual: Float64Array;
  private readonly step: Step;
  /** The mean product of distance and multiplier; and at the present duals, the values' regret and the least cost. */
  private barrier: number;
  private regret = 0;
  private leastCost = 0;
  private guessCost = 0;

  /** `values` and `duals` are the guess, and are moved in place. The poorer it is, the higher the first `barrier` must be. */
  constructor(
    private readonly solver: Solver,
    private readonly program: PiecewiseProgram,
    readonly values: Float64Array,
    readonly duals: Float64Array,
    barrier: number,
  ) {
    const byPiece = (): Float64Array => new Float64Array(program.widths.length);
    const byColumn = (): Float64Array => new Float64Array(values.length);
    [this.below, this.above, this.lift, this.push, this.margins] = Array.from({ length: 5 }, byPiece);
    [this.mobility, this.pull, this.moves, this.liftAims, this.pushAims] = Array.from({ length: 5 }, byPiece);
    [this.earnings, this.columnMobility, this.drift] = Array.from({ length: 3 }, byColumn);
    this.residual = new Float64Array(duals.length);
    this.step = { duals: new Float64Array(duals.length), earnings: byColumn(), values: byColumn() };
    this.system = new NewtonSystem(program.matrix, duals.length, this.columnMobility);
    solver.charge(WORK.orderingPerEntry * this.system.factors.entries);
    this.barrier = barrier;
    this.centre(barrier);
  }

  get iterationWork(): number {
    const { entries, operations } = this.system.factors;
    return WORK.perPiece * this.below.length + WORK.perEntry * entries + WORK.perOperation * operations;
  }

  /** Until the regret is within `gap`, or the least cost is more than `mostRise` above the guess's cost. */
  run(gap: number, mostRise: number, mostResidual: number = Infinity): Ending {
    const lastBarrier = PURE_SHARE * this.barrier;
    let infeasibility = 1;
    for (let iteration = 0; iteration < MOST_ITERATIONS && this.linearise(); iteration++) {
      if (this.leastCost - this.guessCost > mostRise) return 'beyond-cutoff';
      const feasible = infeasibility < FEASIBLE_SHARE && this.residual.every((own) => Math.abs(own) < mostResidual);
      if (this.regret < gap && feasible && this.barrier < lastBarrier) return 'converged';
      infeasibility *= 1 - this.iterate();
    }
    return 'stalled';
  }

  /** Goes on to an exact optimum. Undefined when it fails. */
  finish(): Point | undefined {
    let projections = 0;
    for (let iteration = 0; iteration < MOST_ITERATIONS && this.linearise(); iteration++) {
      if (this.barrier < SHARP.barrier) {
        const projection = this.projection();
        const optimal = projection.run(this.step);
        this.solver.charge(projection.attempts * this.iterationWork);
        if (optimal) return projection;
        if (++projections === MOST_PROJECTIONS) break;
        this.linearise();
      }
      this.iterate();
    }
    return undefined;
  }

  /** The values with each piece that has all but reached a bound put there. */
  purified(): Float64Array {
    const { firstPiece, widths, base } = this.program;
    const { below, above, margins } = this;
    return base.map((value, j) => {
      let sum = value;
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        if (below[p] > ARRIVED * margins[p]) sum += above[p] > ARRIVED * margins[p] ? below[p] : widths[p];
      }
      return sum;
    });
  }

  private projection(): Projection {
    const { firstPiece, widths, weights } = this.program;
    const { below, above, lift, push } = this;
    const [fills, free] = [below.slice(), new Uint8Array(below.length)];
    for (let j = 0; j < weights.length; j++) {
      const sharp = SHARP.mobility / (weights[j] || 1) ** 2;
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        const [low, high] = [below[p] / lift[p], above[p] / push[p]];
        if (Math.min(low, high) > sharp) free[p] = 1;
        else fills[p] = low < high ? 0 : widths[p];
      }
    }
    return new Projection(this.program, this.system, fills, free, this.duals.slice());
  }

  /** Returns the length of the primal step. */
  private iterate(): number {
    this.solver.watcher.checkpoint();
    this.solver.charge(this.iterationWork);
    this.system.factorise();
    this.liftAims.fill(0);
    this.pushAims.fill(0);
    this.aim(...this.direction());
    const [primal, dual] = this.direction();
    this.advance(primal, dual);
    return primal;
  }

  /** Moves the guess off its bounds, the further the less that costs, and gives each bound the same product. */
  private centre(barrier: number): void {
    const priceMove = PRICE_PER_ROOT_BARRIER * Math.sqrt(barrier);
    const { matrix, firstPiece, widths, costs, slopes, base, weights } = this.program;
    for (let j = 0; j < base.length; j++) {
      let earned = 0;
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++)
        earned += matrix.values[k] * this.duals[matrix.rows[k]];
      this.earnings[j] = earned;
      let left = this.values[j] - base[j];
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; left -= widths[p++]) {
        const guess = clamp(left, 0, widths[p]);
        const loss = Math.abs(costs[p] + slopes[p] * guess - earned) + priceMove * weights[j];
        const margin = Math.min(widths[p] / 4, barrier / loss, Math.sqrt(barrier / slopes[p]));
        this.guessCost += guess * (costs[p] + (slopes[p] * guess) / 2);
        this.margins[p] = margin;
        this.below[p] = clamp(guess, margin, widths[p] - margin);
        this.above[p] = Math.max(widths[p] - this.below[p], margin);
        this.lift[p] = barrier / this.below[p];
        this.push[p] = barrier / this.above[p];
        this.values[j] += this.below[p] - guess;
      }
    }
  }

  /** Works out the residuals, the mobilities and the figures that `run` goes by. False once the duals have run away. */
  private linearise(): boolean {
    const { matrix, rhs, firstPiece, widths, costs, slopes, weights } = this.program;
    const { below, above, lift, push, mobility, residual, values, duals } = this;
    const { starts, rows, values: coefficients } = matrix;
    residual.set(rhs);
    let [products, regret, cost] = [0, 0, 0];
    for (let j = 0; j < values.length; j++) {
      for (let k = starts[j]; k < starts[j + 1]; k++) residual[rows[k]] -= coefficients[k] * values[j];
      const damping = DAMPING * weights[j] * weights[j];
      let sum = 0;
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        mobility[p] = 1 / (slopes[p] + damping + lift[p] / below[p] + push[p] / above[p]);
        sum += mobility[p];
        products += lift[p] * below[p] + push[p] * above[p];
        const loss = costs[p] + slopes[p] * below[p] - this.earnings[j];
        const room = loss > 0 ? below[p] : above[p];
        const move = Math.abs(loss) < slopes[p] * room ? Math.abs(loss) / slopes[p] : room;
        regret += move * (Math.abs(loss) - (slopes[p] * move) / 2);
        cost += below[p] * (costs[p] + (slopes[p] * below[p]) / 2);
      }
      this.columnMobility[j] = sum;
    }
    for (let row = 0; row < duals.length; row++) cost += duals[row] * residual[row];
    this.barrier = products / (2 * widths.length);
    this.regret = regret;
    this.leastCost = cost - regret;
    return duals.every((dual) => Math.abs(dual) < LARGEST_DUAL);
  }

  /** The Newton step toward the aims, which it replaces by the multipliers' changes. Returns how far it can go. */
  private direction(): [primal: number, dual: number] {
    const { firstPiece, costs, slopes } = this.program;
    const { below, above, lift, push, mobility, pull, moves, liftAims, pushAims, earnings, drift, step } = this;
    for (let j = 0; j < drift.length; j++) {
      let sum = 0;
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        pull[p] = earnings[j] - costs[p] - slopes[p] * below[p] + liftAims[p] / below[p] - pushAims[p] / above[p];
        sum += mobility[p] * pull[p];
      }
      drift[j] = sum;
    }
    this.system.solve(this.residual, drift, step);
    let primal = 1 / TO_THE_BOUNDARY;
    let dual = primal;
    for (let j = 0; j < drift.length; j++) {
      const alone = firstPiece[j + 1] === firstPiece[j] + 1;
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        // The system's own answer is the more exact.
        const move = alone ? step.values[j] : mobility[p] * (step.earnings[j] + pull[p]);
        const lifted = (liftAims[p] - lift[p] * move) / below[p] - lift[p];
        const pushed = (pushAims[p] + push[p] * move) / above[p] - push[p];
        moves[p] = move;
        liftAims[p] = lifted;
        pushAims[p] = pushed;
        if (below[p] + primal * move < 0) primal = -below[p] / move;
        if (above[p] - primal * move < 0) primal = above[p] / move;
        if (lift[p] + dual * lifted < 0) dual = -lift[p] / lifted;
        if (push[p] + dual * pushed < 0) dual = -push[p] / pushed;
      }
    }
    return [TO_THE_BOUNDARY * primal, TO_THE_BOUNDARY * dual];
  }

  /** After the predictor: aims the lower the further it could go, and takes off its second-order error. */
  private aim(primal: number, dual: number): void {
    const { below, above, lift, push, moves, liftAims, pushAims } = this;
    let products = 0;
    for (let p = 0; p < moves.length; p++) {
      products += (below[p] + primal * moves[p]) * (lift[p] + dual * liftAims[p]);
      products += (above[p] - primal * moves[p]) * (push[p] + dual * pushAims[p]);
    }
    const barrier = this.barrier * (products / (2 * moves.length) / this.barrier) ** 3;
    for (let p = 0; p < moves.length; p++) {
      liftAims[p] = barrier - moves[p] * liftAims[p];
      pushAims[p] = barrier + moves[p] * pushAims[p];
    }
  }

  private advance(primal: number, dual: number): void {
    const { firstPiece } = this.program;
    const { below, above, lift, push, moves, liftAims, pushAims, values, duals, earnings, step } = this;
    for (let j = 0; j < values.length; j++) {
      earnings[j] += dual * step.earnings[j];
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        values[j] += primal * moves[p];
        below[p] += primal * moves[p];
        above[p] -= primal * moves[p];
        lift[p] += dual * liftAims[p];
        push[p] += dual * pushAims[p];
      }
    }
    for (let row = 0; row < duals.length; row++) duals[row] += dual * step.duals[row];
  }
}
