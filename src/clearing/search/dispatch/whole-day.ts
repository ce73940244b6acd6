// The valuation on the true model: a trial solves the whole day again. It is far too slow to walk on, but unlike the
// submarkets it follows every row that spans hours. Directions, stable flows and the rules' repairs stay as the
// reference has them, and whatever else sets the reference's prices apart from the model's is taken to stay the same.
import type { Solver } from '../../../solver/highs.js';
import { type Box, clamp, copyBox, type Point, setBounds } from '../../../solver/program.js';
import { OFF, ON } from '../../model/model.js';
import { isAccepted } from '../../model/selection.js';
import type { Problem, Schedule } from '../problem.js';
import type { Random } from '../random.js';
import { Routes } from '../routes.js';
import { type Supply, worthAt } from './price-response.js';
import { Valuation } from './valuation.js';
import type { Outset } from './walk.js';

/** The share of the gap that is at stake in one trial. */
const STAKE_SHARE = 0.15;

/** A unit's whole ratio, as it trades or would trade at the present prices. */
interface Profile extends Supply {
  /** By its own condition, and to welfare. */
  gainEur: number;
  worthEur: number;
}

export class WholeDay extends Valuation {
  /** The latest solution, and its profiles by unit. */
  point: Point;
  profiles: Profile[] = [];

  /** What the latest trial took. */
  trialWork = 0;
  private readonly routes: Routes;

  /** The model's welfare at the reference's ratios, and by balance row, the reference's price less the model's. */
  private baseEur: number | undefined;
  private readonly offsets: Float64Array;

  /** The caller disposes of it. */
  constructor(
    private readonly solver: Solver,
    problem: Problem,
    private readonly outset: Outset,
  ) {
    super(problem);
    const { program, zonePeriods } = problem;
    const { reference, simplexWork } = outset;
    const outlook = { box: program.box(), guess: reference, zonePeriods: zonePeriods.length, simplexWork };
    this.routes = new Routes(solver, problem, outlook);
    this.point = reference;
    this.offsets = new Float64Array(zonePeriods.length);
  }

  /** Goes to the reference's ratios. */
  begin(): void {
    const { program, offsetEur } = this.problem;
    const { reference, cautionEur } = this.outset;
    this.readRatios();
    if (reference.valid && this.clear() > -Infinity) {
      for (const row of this.offsets.keys()) this.offsets[row] = reference.duals[row] - this.point.duals[row];
    } else this.baseEur = offsetEur - program.objective(reference.values);
    this.price();
    this.keep();
    this.calibrate(reference.valid, cautionEur);
  }

  worthEur(unit: number): number {
    return this.profiles[unit].worthEur;
  }

  /** Only a small day is ever walked on, and there all are near. */
  neighbourOf(_unit: number, random: Random): number {
    return random.below(this.problem.units.length);
  }

  clear(): number {
    const { gapEur } = this.outset;
    const cutoffEur = (this.baseEur ?? -Infinity) - 2 * gapEur;
    const before = this.solver.work;
    const relaxed = this.routes.solve(this.boxOfTrial(), STAKE_SHARE * gapEur, cutoffEur);
    this.trialWork = this.solver.work - before;
    if (!relaxed || relaxed.dual.boundEur <= cutoffEur) return -Infinity;
    this.baseEur ??= relaxed.dual.boundEur;
    this.point = { values: relaxed.values, duals: relaxed.dual.duals };
    this.readRatios();
    this.gainEur = relaxed.dual.boundEur - this.baseEur - this.welfareEur;
    return this.gainEur;
  }

  price(): number {
    const { problem, point, offsets } = this;
    const prices = offsets.map((offset, row) => {
      const { minPrice, maxPrice } = problem.zonePeriods[row];
      return clamp(point.duals[row] + offset, minPrice, maxPrice);
    });
    this.profiles = problem.units.map((_, unit) => this.profileAt(unit, prices));
    for (const [unit, { gainEur }] of this.profiles.entries()) this.margins.set(unit, gainEur);
    this.operations += 3 * problem.program.rowValues.length;
    this.trialLossEur = this.lossEur + this.judgeChanges();
    return this.trialLossEur;
  }

  dispose(): void {
    this.routes.dispose();
  }

  private boxOfTrial(): Box {
    const { program, units, decisions } = this.problem;
    const { box: given, values, valid } = this.outset.reference;
    const box = copyBox(given);
    units.forEach(({ column }, unit) => {
      const on = this.ratios.values[unit] > 0;
      if (valid && on === isAccepted(values[column])) return;
      const { branches } = decisions[unit];
      for (const { column: own } of branches.flat())
        [box.lower[own], box.upper[own]] = [program.lower[own], program.upper[own]];
      setBounds(box, branches[on ? ON : OFF]);
    });
    return box;
  }

  /** The model, and not the trial, says how much of a divisible unit is accepted. */
  private readRatios(): void {
    this.problem.units.forEach(({ column }, unit) => {
      const ratio = isAccepted(this.point.values[column]) ? Math.min(this.point.values[column], 1) : 0;
      if (ratio !== this.ratios.values[unit]) this.ratios.set(unit, ratio);
    });
  }

  private profileAt(unit: number, prices: Float64Array): Profile {
    const { cost, upper } = this.problem.program;
    const { rows, mwh, column, askedEur, schedules, stops, variableTerm } = this.problem.units[unit];
    const incomeEur = worthAt({ rows, mwh }, prices);
    const own = { rows, mwh, gainEur: incomeEur - askedEur, worthEur: incomeEur - cost[column] };
    if (schedules.length + stops.length === 0) return own;
    Object.assign(own, { rows: [...rows], mwh: [...mwh] });
    const add = (schedule: Schedule, whileOn: boolean): void => {
      const open = this.ratios.values[unit] > 0 === whileOn;
      const earned = schedule.rows.reduce((sum, row) => sum + schedule.mwh * prices[row], 0);
      let [mw, surplusEur] = [0, 0];
      for (const step of schedule.columns) {
        const acceptedMw = open ? this.point.values[step] : cost[step] < earned ? upper[step] : 0;
        mw += acceptedMw;
        surplusEur += acceptedMw * (earned - cost[step]);
      }
      own.worthEur += whileOn ? surplusEur : -surplusEur;
      if (!whileOn) return;
      own.gainEur +=
        variableTerm === undefined ? surplusEur : mw * (earned - variableTerm * schedule.mwh * schedule.rows.length);
      own.rows.push(...schedule.rows);
      own.mwh.push(...schedule.rows.map(() => schedule.mwh * mw));
    };
    for (const schedule of schedules) add(schedule, true);
    for (const schedule of stops) add(schedule, false);
    return own;
  }
}
