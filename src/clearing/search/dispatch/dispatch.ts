// The valuation on the true curves: a trial clears the submarkets that it touches again.
import { clamp } from '../../../solver/program.js';
import type { Problem, Terms } from '../problem.js';
import type { Random } from '../random.js';
import type { PlacedSchedule, Reference } from './submarket.js';
import { drawSubmarkets, type Submarkets } from './submarkets.js';
import { TrialValues } from './trial-values.js';
import { Valuation } from './valuation.js';

/** What a submarket that cannot balance counts for among the losses. */
const IMBALANCE_EUR = 1e6;
/** The operations that drawing up the submarkets takes, for each coefficient of the program. */
const DRAWING_OPERATIONS = 150;

export class Dispatch extends Valuation {
  readonly submarkets: Submarkets;
  /** By balance row: the units that trade in it, and what a ratio of 1 sells there. Those with only steps there come last. */
  private readonly unitsIn: Int32Array[];
  private readonly mwhIn: Float64Array[];
  private readonly prices: TrialValues;
  /** By submarket. */
  private readonly costs: TrialValues;
  private readonly imbalances: TrialValues;
  private readonly firstSchedule: number[] = [];
  /** By schedule: its unit, or −1 if it is open while that is off. */
  private readonly earners: Int32Array;
  /** By schedule: what it gains by its order's condition. */
  private readonly scheduleSurplus: TrialValues;
  private readonly schedulesOf: PlacedSchedule[][];

  /** Starts at the reference's ratios. */
  constructor(problem: Problem, reference: Reference, cautionEur: Map<number, number>) {
    super(problem);
    const { units, zonePeriods } = problem;
    this.submarkets = drawSubmarkets(problem, reference);
    const { all } = this.submarkets;
    this.schedulesOf = units.map(() => []);
    let schedules = 0;
    for (const { simplex, schedules: own } of all) {
      this.firstSchedule.push(schedules);
      schedules += own.length;
      for (const schedule of own) {
        this.schedulesOf[schedule.unit].push(schedule);
        simplex.setOpen(schedule.place, !schedule.whileOn);
      }
    }
    this.earners = Int32Array.from(
      all.flatMap((own) => own.schedules.map(({ unit, whileOn }) => (whileOn ? unit : -1))),
    );
    [this.unitsIn, this.mwhIn] = byRow(units, zonePeriods.length);
    this.prices = new TrialValues(zonePeriods.length);
    this.costs = new TrialValues(all.length);
    this.imbalances = new TrialValues(all.length);
    this.scheduleSurplus = new TrialValues(schedules);
    this.trials.push(this.prices, this.costs, this.imbalances, this.scheduleSurplus);
    units.forEach(({ column, askedEur }, unit) => {
      this.margins.set(unit, -askedEur);
      if (reference.values[column] > 1e-8) this.ratios.set(unit, Math.min(reference.values[column], 1));
    });
    for (let index = 0; index < all.length; index++) this.costs.touch(index);
    this.clear();
    this.price();
    this.keep();
    this.welfareEur = 0;
    this.calibrate(reference.valid, cautionEur);
    this.operations += DRAWING_OPERATIONS * problem.program.rowValues.length;
  }

  worthEur(unit: number): number {
    const { askedEur, column } = this.problem.units[unit];
    let worth = this.margins.values[unit] + askedEur - this.problem.program.cost[column];
    for (const schedule of this.schedulesOf[unit]) {
      const { knots, marginals } = schedule.steps;
      const earned = this.earnedBy(schedule);
      for (let k = 0; k < marginals.length && marginals[k] < earned; k++) {
        worth += (schedule.whileOn ? 1 : -1) * (earned - marginals[k]) * (knots[k + 1] - knots[k]);
      }
      this.operations += 10;
    }
    return worth;
  }

  protected override conditionEur(unit: number): number {
    let gainEur = this.margins.values[unit];
    for (const schedule of this.schedulesOf[unit]) {
      if (schedule.whileOn) gainEur += this.surplusOn(schedule, this.willingMw(schedule));
      this.operations += 10;
    }
    return gainEur;
  }

  neighbourOf(unit: number, random: Random): number {
    const { tradingRows } = this.problem.units[unit];
    if (tradingRows.length === 0) return -1;
    let row = tradingRows[random.below(tradingRows.length)];
    const { balanceRows } = this.submarkets.all[this.submarkets.submarketOf[row]];
    if (balanceRows.length > 1 && random.next() < 0.5) row = balanceRows[random.below(balanceRows.length)];
    const units = this.unitsIn[row];
    return units.length === 0 ? -1 : units[random.below(units.length)];
  }

  clear(): number {
    const { ratios, costs, problem } = this;
    let gainEur = 0;
    for (let k = 0; k < ratios.count; k++) {
      const unit = ratios.changed[k];
      gainEur -= problem.program.cost[problem.units[unit].column] * (ratios.values[unit] - ratios.before[k]);
      this.move(unit, ratios.before[k], ratios.values[unit]);
    }
    for (let k = 0; k < costs.count; k++) {
      const index = costs.changed[k];
      if (!this.solve(index)) gainEur = -Infinity;
      costs.values[index] = this.submarkets.all[index].simplex.cost;
      gainEur -= costs.values[index] - costs.before[k];
    }
    this.gainEur = gainEur;
    return gainEur;
  }

  price(): number {
    const { costs } = this;
    for (let k = 0; k < costs.count; k++) this.priceSubmarket(costs.changed[k]);
    this.trialLossEur = this.lossEur + this.judgeChanges() + this.imbalances.growth();
    return this.trialLossEur;
  }

  /** The submarkets are not solved again until a trial needs them. */
  override drop(): void {
    const { ratios } = this;
    for (let k = 0; k < ratios.count && this.costs.count > 0; k++) {
      this.move(ratios.changed[k], ratios.values[ratios.changed[k]], ratios.before[k]);
    }
    super.drop();
  }

  private solve(index: number): boolean {
    const { simplex } = this.submarkets.all[index];
    const before = simplex.work;
    const solved = simplex.solve();
    this.operations += simplex.work - before;
    return solved;
  }

  private move(unit: number, from: number, to: number): void {
    const { all, submarketOf, placeOf } = this.submarkets;
    const { rows, mwh } = this.problem.units[unit];
    for (let k = 0; k < rows.length; k++) {
      all[submarketOf[rows[k]]].simplex.inject(placeOf[rows[k]], mwh[k] * (to - from));
      this.costs.touch(submarketOf[rows[k]]);
    }
    for (const { submarket, place, whileOn } of this.schedulesOf[unit]) {
      all[submarket].simplex.setOpen(place, whileOn === to > 0);
      this.costs.touch(submarket);
    }
    this.operations += 10 + 6 * rows.length + 15 * this.schedulesOf[unit].length;
  }

  private earnedBy({ rows, mwh }: PlacedSchedule): number {
    let earned = 0;
    for (let k = 0; k < rows.length; k++) earned += mwh * this.prices.values[rows[k]];
    return earned;
  }

  private willingMw(schedule: PlacedSchedule): number {
    const { knots, marginals } = schedule.steps;
    const earned = this.earnedBy(schedule);
    let k = 0;
    while (k < marginals.length && marginals[k] < earned) k++;
    return knots[k];
  }

  private published(row: number, dual: number): number {
    const { minPrice, maxPrice } = this.problem.zonePeriods[row];
    return clamp(dual, minPrice, maxPrice);
  }

  private priceSubmarket(index: number): void {
    const { prices, margins } = this;
    const { simplex, balanceRows, penalty } = this.submarkets.all[index];
    let balanced = true;
    for (let place = 0; place < balanceRows.length; place++) {
      const row = balanceRows[place];
      if (Math.abs(simplex.duals[place]) > 0.999 * penalty) balanced = false;
      const rise = this.published(row, simplex.duals[place]) - prices.values[row];
      if (Math.abs(rise) < 1e-7) continue;
      prices.set(row, prices.values[row] + rise);
      const units = this.unitsIn[row];
      const mwh = this.mwhIn[row];
      for (let k = 0; k < mwh.length; k++) margins.set(units[k], margins.values[units[k]] + mwh[k] * rise);
      this.operations += 1.5 * mwh.length;
    }
    this.imbalances.set(index, balanced ? 0 : IMBALANCE_EUR);
    this.operations += 4 * balanceRows.length;
    this.priceSchedules(index);
  }

  private priceSchedules(index: number): void {
    const { earners, scheduleSurplus, stepSurplus } = this;
    const { simplex, schedules } = this.submarkets.all[index];
    const ratios = this.ratios.values;
    for (let k = 0, own = this.firstSchedule[index]; k < schedules.length; k++, own++) {
      const unit = earners[own];
      const on = unit >= 0 && ratios[unit] > 0;
      const surplus = on ? this.surplusOn(schedules[k], simplex.value(schedules[k].place)) : 0;
      const growth = surplus - scheduleSurplus.values[own];
      this.operations += on ? 12 : 2;
      if (growth === 0) continue;
      scheduleSurplus.set(own, surplus);
      stepSurplus.set(unit, stepSurplus.values[unit] + growth);
    }
  }

  private surplusOn(schedule: PlacedSchedule, mw: number): number {
    const { knots, marginals } = schedule.steps;
    const { variableTerm } = this.problem.units[schedule.unit];
    let surplus = mw * this.earnedBy(schedule);
    if (variableTerm !== undefined) return surplus - mw * variableTerm * schedule.mwh * schedule.rows.length;
    for (let k = 0; knots[k] < mw - 1e-6; k++) surplus -= marginals[k] * (Math.min(knots[k + 1], mw) - knots[k]);
    return surplus;
  }
}

function byRow(units: Terms[], rowCount: number): [units: Int32Array[], mwh: Float64Array[]] {
  const [members, sales] = [0, 1].map(() => Array.from({ length: rowCount }, (): number[] => []));
  units.forEach(({ rows, mwh }, unit) => {
    rows.forEach((row, k) => {
      members[row].push(unit);
      sales[row].push(mwh[k]);
    });
  });
  units.forEach(({ rows, tradingRows }, unit) => {
    for (const row of tradingRows.slice(rows.length)) members[row].push(unit);
  });
  return [members.map((own) => Int32Array.from(own)), sales.map((own) => Float64Array.from(own))];
}
