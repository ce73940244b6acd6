// Welfare and losses for given ratios, kept up to date as a few of them change. A change is put on trial by setting
// ratios, is valued by `clear` and then `price`, and is kept or dropped.
import { clamp } from '../../../solver/program.js';
import type { Problem } from '../problem.js';
import type { Random } from '../random.js';
import { TrialValues } from './trial-values.js';

export const NOISE_EUR = 1e-3;
const MOST_SEVERITY = 1000;
/** Operations in a unit of work. */
const OPERATIONS = 300;

export abstract class Valuation {
  /** Less a constant. */
  welfareEur = 0;
  /** Each family's times its severity. */
  lossEur = 0;
  /** By unit, without regard to sign. */
  readonly energyMwh: Float64Array;
  /** By unit; the trial's while there is one. */
  readonly ratios: TrialValues;
  /** By unit: what a ratio of 1 gains at the prices, by its own condition, apart from `stepSurplus`. */
  readonly margins: TrialValues;
  /** By unit: what it must gain beyond its condition. */
  readonly cautionEur: Float64Array;
  protected readonly stepSurplus: TrialValues;
  /** By unit: what each of its parents may draw on. */
  protected readonly passedUp: Float64Array;
  protected readonly familyLosses: TrialValues;
  protected readonly trials: TrialValues[];
  protected gainEur = 0;
  protected trialLossEur = 0;
  protected operations = 0;
  /** By family: what its loss is multiplied by. */
  private readonly severities: Float64Array;
  /** The families with a loss, or with a severity above 1. */
  private readonly watched = new Set<number>();

  /** A divisible block may be `nearTheMoney` EUR/MWh from the money, since its ratio is only found by trial. */
  constructor(
    readonly problem: Problem,
    private readonly nearTheMoney: number = 0.05,
  ) {
    const { length } = problem.units;
    this.energyMwh = Float64Array.from(problem.units, ({ energyMwh }) => energyMwh);
    this.ratios = new TrialValues(length);
    this.margins = new TrialValues(length);
    this.stepSurplus = new TrialValues(length);
    this.familyLosses = new TrialValues(problem.families.length);
    this.trials = [this.ratios, this.margins, this.stepSurplus, this.familyLosses];
    this.severities = new Float64Array(problem.families.length).fill(1);
    this.passedUp = new Float64Array(length);
    this.cautionEur = new Float64Array(length);
  }

  /** In the solver's units. */
  get work(): number {
    return this.operations / OPERATIONS;
  }

  get isValid(): boolean {
    return this.lossEur < NOISE_EUR;
  }

  charge(operations: number): void {
    this.operations += operations;
  }

  /** What welfare gains from a unit's whole ratio at the present prices. Moving them can only make that less. */
  abstract worthEur(unit: number): number;

  /** What the trial would gain if it moved no price. */
  mostGainEur(): number {
    const { changed, before, values, count } = this.ratios;
    let gainEur = 0;
    for (let k = 0; k < count; k++) gainEur += (values[changed[k]] - before[k]) * this.worthEur(changed[k]);
    return gainEur;
  }

  /** What the units that the trial switches on would lose at the present prices, where no child can make up for it. */
  newcomersLossEur(): number {
    const { changed, before, values, count } = this.ratios;
    let lossEur = 0;
    for (let k = 0; k < count; k++) {
      const unit = changed[k];
      if (before[k] > 0 || this.problem.units[unit].children.length > 0) continue;
      lossEur += values[unit] * Math.max(-this.conditionEur(unit), 0);
    }
    return lossEur;
  }

  /** What a unit's whole ratio gains at the present prices, by its own condition. */
  protected conditionEur(unit: number): number {
    return this.margins.values[unit];
  }

  /** Some unit that trades at about the same time and place, or −1. */
  abstract neighbourOf(unit: number, random: Random): number;

  /** Returns the trial's gain in welfare. */
  abstract clear(): number;

  /** Returns the sum of all losses at the trial's prices. */
  abstract price(): number;

  keep(): void {
    this.welfareEur += this.gainEur;
    this.lossEur = this.trialLossEur < NOISE_EUR ? 0 : this.trialLossEur;
    const { changed, values, count } = this.familyLosses;
    for (let k = 0; k < count; k++) if (values[changed[k]] > 0) this.watched.add(changed[k]);
    for (const trial of this.trials) trial.keep();
  }

  drop(): void {
    for (const trial of this.trials) if (trial.count > 0) trial.drop();
  }

  /** The accepted units of families with a loss. */
  losers(): number[] {
    const found: number[] = [];
    for (const family of this.watched) {
      if (this.familyLosses.values[family] === 0) continue;
      for (const unit of this.problem.families[family]) if (this.ratios.values[unit] > 0) found.push(unit);
    }
    this.operations += 10 * this.watched.size;
    return found;
  }

  /** Of its family, unweighted. */
  lossOf(unit: number): number {
    const family = this.problem.familyOf[unit];
    return this.familyLosses.values[family] / this.severities[family];
  }

  /** Multiplies the severity of each family that is losing by `rise`, and of the others by `fall`, down to 1. */
  reweigh(rise: number, fall: number): void {
    const { severities, watched } = this;
    const losses = this.familyLosses.values;
    for (const family of watched) {
      const severity = clamp(severities[family] * (losses[family] > 0 ? rise : fall), 1, MOST_SEVERITY);
      const lossEur = (losses[family] * severity) / severities[family];
      this.lossEur += lossEur - losses[family];
      losses[family] = lossEur;
      severities[family] = severity;
      if (lossEur === 0 && severity === 1) watched.delete(family);
    }
    this.operations += 10 * watched.size;
  }

  /** Where the present ratios are known to be valid, nothing may count as a loss there. */
  protected calibrate(valid: boolean, cautionEur: Map<number, number>): void {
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

  /** What an accepted unit gains by its own condition. */
  protected surplusEur(unit: number): number {
    return this.ratios.values[unit] * this.margins.values[unit] + this.stepSurplus.values[unit];
  }

  /** By how much the trial has changed the families' losses. */
  protected judgeChanges(): number {
    const { ratios, margins, stepSurplus } = this;
    for (let k = 0; k < ratios.count; k++) this.judge(ratios.changed[k]);
    for (let k = 0; k < stepSurplus.count; k++) this.judge(stepSurplus.changed[k]);
    for (let k = 0; k < margins.count; k++) if (ratios.values[margins.changed[k]] > 0) this.judge(margins.changed[k]);
    this.operations += 4 * margins.count;
    return this.familyLosses.growth();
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
        const leeway = this.nearTheMoney * this.energyMwh[unit];
        if (ratio > minRatio && surplus < 0) surplus = Math.min(surplus + leeway, 0);
        if (this.mayGrow(unit)) lossEur += (1 - ratio) * Math.max(this.margins.values[unit] - leeway, 0);
      }
      for (let child = 0; child < children.length; child++) surplus += passedUp[children[child]];
      if (surplus < -NOISE_EUR) lossEur -= surplus;
      else passedUp[unit] = surplus / parents.length;
    }
    this.operations += 8 * members.length;
    this.familyLosses.set(family, lossEur * this.severities[family]);
  }

  private mayGrow(unit: number): boolean {
    const { parents, groups } = this.problem.units[unit];
    if (groups.length > 0) return false;
    for (const parent of parents) if (this.ratios.values[parent] <= this.ratios.values[unit]) return false;
    return true;
  }
}
