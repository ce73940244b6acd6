// The day's welfare, prices and losses for given ratios, kept up to date as a few of them change.
// A change is tried, which clears only the submarkets that it touches, and then kept or dropped.
import { clamp } from '../../../solver/program.js';
import type { Problem } from '../problem.js';
import { drawSubmarkets, type PlacedSchedule, type Reference, type Submarkets } from './submarkets.js';
import { TrialValues } from './trial-values.js';

/** What a submarket that cannot balance counts for among the losses. */
const IMBALANCE_EUR = 1e6;
/** A divisible block may be this far from the money, in EUR/MWh, since its ratio is only found by trial. */
const NEAR_THE_MONEY = 0.05;
const NOISE_EUR = 1e-3;
/** Operations in a unit of work. */
const OPERATIONS = 450;

export class Dispatch {
  /** Less a constant. */
  welfareEur = 0;
  lossEur = 0;
  /** By unit; the trial's while there is one. */
  readonly ratios: TrialValues;
  /** By unit: what a ratio of 1 gains at the prices, by its own condition, apart from its schedules. */
  readonly margins: TrialValues;
  /** By unit, without regard to sign. */
  readonly energyMwh: Float64Array;
  /** By balance row: the units that trade in it. */
  readonly unitsIn: Int32Array[];
  readonly submarkets: Submarkets;
  private readonly mwhIn: Float64Array[];
  private readonly prices: TrialValues;
  /** By submarket. */
  private readonly costs: TrialValues;
  private readonly imbalances: TrialValues;
  /** By schedule, and summed by unit: what it gains by its order's condition. */
  private readonly scheduleSurplus: TrialValues;
  private readonly unitSurplus: TrialValues;
  private readonly familyLosses: TrialValues;
  private readonly trials: TrialValues[];
  private readonly schedulesOf: PlacedSchedule[][];
  private readonly firstSchedule: number[] = [];
  private readonly passedUp: Float64Array;
  private readonly cautionEur: Float64Array;
  private gainEur = 0;
  private trialLossEur = 0;
  private operations = 0;

  /** Starts at the reference's ratios. */
  constructor(
    private readonly problem: Problem,
    reference: Reference,
    cautionEur: Map<number, number>,
  ) {
    const { units, zonePeriods, families } = problem;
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
    const entries = zonePeriods.map((): [unit: number, mwh: number][] => []);
    units.forEach(({ rows, mwh, schedules: own }, unit) => {
      for (let k = 0; k < rows.length; k++) entries[rows[k]].push([unit, mwh[k]]);
      for (const row of own.flatMap((schedule) => schedule.rows)) if (!rows.includes(row)) entries[row].push([unit, 0]);
    });
    this.unitsIn = entries.map((own) => Int32Array.from(own, ([unit]) => unit));
    this.mwhIn = entries.map((own) => Float64Array.from(own, ([, mwh]) => mwh));
    this.energyMwh = Float64Array.from(units, ({ mwh }, unit) =>
      this.schedulesOf[unit].reduce(
        (sum, own) => sum + Math.abs(own.mwh) * own.rows.length * own.steps.knots[own.columns.length],
        mwh.reduce((sum, own) => sum + Math.abs(own), 0),
      ),
    );
    this.ratios = new TrialValues(units.length);
    this.margins = new TrialValues(units.length);
    this.unitSurplus = new TrialValues(units.length);
    this.prices = new TrialValues(zonePeriods.length);
    this.costs = new TrialValues(all.length);
    this.imbalances = new TrialValues(all.length);
    this.scheduleSurplus = new TrialValues(schedules);
    this.familyLosses = new TrialValues(families.length);
    this.trials = [this.ratios, this.margins, this.unitSurplus, this.prices, this.costs, this.imbalances];
    this.trials.push(this.scheduleSurplus, this.familyLosses);
    this.passedUp = new Float64Array(units.length);
    this.cautionEur = new Float64Array(units.length);
    units.forEach(({ column, askedEur }, unit) => {
      this.margins.set(unit, -askedEur);
      if (reference.values[column] > 1e-8) this.ratios.set(unit, Math.min(reference.values[column], 1));
    });
    for (let index = 0; index < all.length; index++) this.costs.set(index, 0);
    this.clear();
    this.price();
    this.keep();
    this.welfareEur = 0;
    this.calibrate(reference, cautionEur);
    this.operations += 60 * problem.program.rowValues.length;
  }

  /** In the solver's units. */
  get work(): number {
    return this.submarkets.all.reduce((sum, { simplex }) => sum + simplex.work, this.operations) / OPERATIONS;
  }

  get isValid(): boolean {
    return this.lossEur < NOISE_EUR;
  }

  charge(operations: number): void {
    this.operations += operations;
  }

  /** What welfare gains from a unit's whole ratio at the present prices. Moving them can only make that less. */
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

  /** What an accepted unit gains by its own condition. */
  surplusEur(unit: number): number {
    return this.ratios.values[unit] * this.margins.values[unit] + this.unitSurplus.values[unit];
  }

  /** Clears the ratios on trial, and returns the gain in welfare. */
  clear(): number {
    const { ratios, costs, problem } = this;
    let gainEur = 0;
    for (let k = 0; k < ratios.count; k++) {
      const unit = ratios.changed[k];
      gainEur -= problem.program.cost[problem.units[unit].column] * (ratios.values[unit] - ratios.before[k]);
      this.move(unit, ratios.before[k], ratios.values[unit]);
    }
    for (let k = 0; k < costs.count; k++) {
      const { simplex } = this.submarkets.all[costs.changed[k]];
      if (!simplex.solve()) gainEur = -Infinity;
      costs.values[costs.changed[k]] = simplex.cost;
      gainEur -= simplex.cost - costs.before[k];
    }
    this.gainEur = gainEur;
    return gainEur;
  }

  /** After `clear`: takes in the new prices, and returns the sum of all losses at them. */
  price(): number {
    const { costs, ratios, margins, unitSurplus, imbalances, familyLosses } = this;
    for (let k = 0; k < costs.count; k++) this.priceSubmarket(costs.changed[k]);
    for (let k = 0; k < ratios.count; k++) this.judge(ratios.changed[k]);
    for (let k = 0; k < unitSurplus.count; k++) this.judge(unitSurplus.changed[k]);
    for (let k = 0; k < margins.count; k++) if (ratios.values[margins.changed[k]] > 0) this.judge(margins.changed[k]);
    this.operations += 6 * margins.count;
    this.trialLossEur = this.lossEur + familyLosses.growth() + imbalances.growth();
    return this.trialLossEur;
  }

  /** After `price`. */
  keep(): void {
    this.welfareEur += this.gainEur;
    this.lossEur = this.trialLossEur < NOISE_EUR ? 0 : this.trialLossEur;
    for (const trial of this.trials) trial.keep();
  }

  /** The submarkets are not solved again until a trial needs them. */
  drop(): void {
    const { ratios } = this;
    if (this.costs.count > 0) {
      for (let k = 0; k < ratios.count; k++) {
        this.move(ratios.changed[k], ratios.values[ratios.changed[k]], ratios.before[k]);
      }
      for (const trial of this.trials) trial.drop();
    } else ratios.drop();
  }

  /** The reference is valid, so no unit that it accepts may count as losing there. */
  private calibrate({ valid }: Reference, cautionEur: Map<number, number>): void {
    const { ratios, problem } = this;
    for (const [unit, eur] of cautionEur) this.cautionEur[unit] = eur;
    for (const unit of problem.families.flat()) {
      if (ratios.values[unit] === 0) continue;
      const helpEur = problem.units[unit].children.reduce((sum, child) => sum + this.passedUp[child], 0);
      if (valid) this.cautionEur[unit] = Math.min(this.cautionEur[unit], this.surplusEur(unit) + helpEur);
      ratios.touch(unit);
    }
    this.gainEur = 0;
    this.price();
    this.keep();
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

  private priceSubmarket(index: number): void {
    const { prices, margins } = this;
    const { simplex, balanceRows, penalty, schedules } = this.submarkets.all[index];
    let balanced = true;
    for (let place = 0; place < balanceRows.length; place++) {
      const row = balanceRows[place];
      const { minPrice, maxPrice } = this.problem.zonePeriods[row];
      if (Math.abs(simplex.duals[place]) > 0.999 * penalty) balanced = false;
      const rise = clamp(simplex.duals[place], minPrice, maxPrice) - prices.values[row];
      if (Math.abs(rise) < 1e-7) continue;
      prices.set(row, prices.values[row] + rise);
      const units = this.unitsIn[row];
      const mwh = this.mwhIn[row];
      for (let k = 0; k < units.length; k++) margins.set(units[k], margins.values[units[k]] + mwh[k] * rise);
      this.operations += 1.5 * units.length;
    }
    this.imbalances.set(index, balanced ? 0 : IMBALANCE_EUR);
    for (let k = 0; k < schedules.length; k++) this.priceSchedule(schedules[k], this.firstSchedule[index] + k);
    this.operations += 4 * balanceRows.length + 8 * schedules.length;
  }

  private priceSchedule(schedule: PlacedSchedule, index: number): void {
    const { unit, steps } = schedule;
    let surplus = 0;
    if (schedule.whileOn && this.ratios.values[unit] > 0) {
      const mw = this.submarkets.all[schedule.submarket].simplex.value(schedule.place);
      const { variableTerm } = this.problem.units[unit];
      surplus = mw * this.earnedBy(schedule);
      if (variableTerm !== undefined) surplus -= mw * variableTerm * schedule.mwh * schedule.rows.length;
      for (let k = 0; variableTerm === undefined && steps.knots[k] < mw - 1e-6; k++) {
        surplus -= steps.marginals[k] * (Math.min(steps.knots[k + 1], mw) - steps.knots[k]);
      }
    }
    const growth = surplus - this.scheduleSurplus.values[index];
    if (growth === 0) return;
    this.scheduleSurplus.set(index, surplus);
    this.unitSurplus.set(unit, this.unitSurplus.values[unit] + growth);
  }

  /** Works out the loss of a unit's family, once a trial. A child with several parents pays each the same. */
  private judge(member: number): void {
    const { problem, passedUp } = this;
    const family = problem.familyOf[member];
    if (this.familyLosses.isChanged(family)) return;
    const members = problem.families[family];
    let lossEur = 0;
    for (let k = 0; k < members.length; k++) {
      const unit = members[k];
      const ratio = this.ratios.values[unit];
      passedUp[unit] = 0;
      if (ratio === 0) continue;
      const { children, parents, minRatio } = problem.units[unit];
      let surplus = this.surplusEur(unit) - this.cautionEur[unit];
      if (minRatio < 1) {
        const leeway = NEAR_THE_MONEY * this.energyMwh[unit];
        if (ratio > minRatio && surplus < 0) surplus = Math.min(surplus + leeway, 0);
        if (this.mayGrow(unit)) lossEur += (1 - ratio) * Math.max(this.margins.values[unit] - leeway, 0);
      }
      for (let child = 0; child < children.length; child++) surplus += passedUp[children[child]];
      if (surplus < -NOISE_EUR) lossEur -= surplus;
      else passedUp[unit] = surplus / parents.length;
    }
    this.operations += 8 * members.length;
    this.familyLosses.set(family, lossEur);
  }

  private mayGrow(unit: number): boolean {
    const { parents, groups } = this.problem.units[unit];
    return groups.length === 0 && parents.every((parent) => this.ratios.values[parent] > this.ratios.values[unit]);
  }
}
