// Where ramps or orders tie hours together, each may be right with the others held, and yet no prices suit them all.
// This is a Newton step for all at once. Each hour's marginal bids trade in the welfare program at the zonal price at
// which they would just pay, less what their own weight adds to the national price.
import { AT_BOUND } from '../../../solver/convex.js';
import { CostCurve } from '../../../solver/cost-curve.js';
import type { Solver } from '../../../solver/highs.js';
import { type Box, clamp, type Entry, type Program } from '../../../solver/program.js';
import { solveProgram } from '../../../solver/solve.js';
import type { AuctionModel, NationalHour, Rank } from '../../model/model.js';
import { excessOf, meanPaid, standingOf } from '../../pricing/national.js';

/** In EUR/MWh for each MW. It keeps a volume that is indifferent where it is. */
const LEAST_SLOPE = 1e-4;
const NO_EXCESS = 1e-7;

export interface Position {
  /** By hour: the volume along its merit order. */
  volumesMw: number[];
  values: Float64Array;
  box: Box;
  duals: Float64Array;
  published: Float64Array;
}

export class JointSteps {
  /** By hour. A zone with little weight has to move its price by more than the excess. */
  private readonly gains: number[];
  private readonly lastExcess: number[];

  constructor(
    private readonly solver: Solver,
    private readonly model: AuctionModel,
  ) {
    this.gains = model.national.map(() => 1);
    this.lastExcess = model.national.map(() => 0);
  }

  /** The next volumes, or undefined when there is no step. */
  from(at: Position): number[] | undefined {
    const program = this.model.program.copy();
    for (const column of program.lower.keys()) {
      [program.lower[column], program.upper[column]] = [at.box.lower[column], at.box.upper[column]];
    }
    const readers = this.model.national.map((hour, index) => this.free(program, hour, index, at));
    const values = solveProgram(this.solver, program);
    return values && readers.map((read) => read(values));
  }

  /** Lets an hour's marginal rank move, and returns how to read its volume off a solution. */
  private free(program: Program, hour: NationalHour, index: number, at: Position): (values: Float64Array) => number {
    const [mw, { demands }] = [at.volumesMw[index], hour];
    const standing = standingOf(this.model, hour, at.values, at.box);
    const excess = excessOf(standing, at.published);
    for (const { column } of demands) program.upper[column] = program.lower[column];
    const rank = marginalRank(hour, mw, excess);
    const open = [...demands.keys()].filter(
      (k) => rank && rank.mw[k] > 0 && !standing.short.some(([row]) => row === demands[k].row),
    );
    if (!rank || open.length === 0) return () => mw;

    const before = this.lastExcess[index];
    const inside = mw > rank.startMw + AT_BOUND && mw < rank.endMw - AT_BOUND;
    if (excess * before < 0) this.gains[index] /= 2;
    else if (inside && Math.abs(excess) > Math.abs(before) / 2 && before !== 0) this.gains[index] *= 2;
    this.lastExcess[index] = excess;

    const gain = this.gains[index];
    const sizeMw = rank.endMw - rank.startMw;
    const share = clamp((mw - rank.startMw) / sizeMw, 0, 1);
    const paid = meanPaid(standing, at.published);
    const rise = open.reduce((sum, k) => sum + rank.mw[k] * (at.published[demands[k].row] - paid), 0);
    for (const k of open) {
      const { row, firm } = demands[k];
      const slope = Math.max((gain * rise) / Math.max(standing.servedMw, 1) / rank.mw[k], LEAST_SLOPE);
      const [lower, upper] = [-share * rank.mw[k], (1 - share) * rank.mw[k]];
      const value = at.duals[row] + gain * excess;
      program.curve[firm] = new CostCurve([lower, upper], [slope * lower - value], [slope * upper - value]);
      [program.lower[firm], program.upper[firm]] = [lower, upper];
    }
    const inShares = (k: number, sign: number): Entry => [demands[k].firm, (sign * sizeMw) / rank.mw[k]];
    const [first, ...others] = open;
    for (const k of others) program.addRow([inShares(first, 1), inShares(k, -1)], 0, 0);
    return (values) => clamp(mw + (values[demands[first].firm] * sizeMw) / rank.mw[first], rank.startMw, rank.endMw);
  }
}

/** Between two ranks, that towards which the excess pushes; none while π is free there. */
function marginalRank({ ranks }: NationalHour, mw: number, excess: number): Rank | undefined {
  const above = ranks.find(({ endMw }) => endMw > mw + AT_BOUND);
  const below = ranks.findLast(({ startMw }) => startMw < mw - AT_BOUND);
  if (excess > NO_EXCESS) return above;
  return excess < -NO_EXCESS || above === below ? below : undefined;
}
