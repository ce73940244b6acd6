// A valuation that is far cheaper than clearing, for a few hundred units near the money. Around a solution,
//
//   welfare ≈ welfare₀ + Σ worth × Δr − ½ Δrᵀ H Δr,        margins ≈ margins₀ − H Δr
//
// H says how far one unit's margin falls when another is accepted. It comes from `price-response.ts`.

import type { Random } from '../random.js';
import { type Response, worthAt } from './price-response.js';
import { Valuation } from './valuation.js';
import type { WholeDay } from './whole-day.js';

/** With more leeway, a walk would resize divisible blocks to move a price, which the true model undoes. */
const NEAR_THE_MONEY = 0.01;

const NEIGHBOURS = 24;
/** What a price response takes, for each row. */
const RESPONSE_OPERATIONS = 40;

export class QuadraticModel extends Valuation {
  /** By unit: its place among the members, or −1. */
  private readonly placeOf: Int32Array;
  /** H, by rows. */
  private readonly pressure: Float64Array[];
  /** By place: the members that it presses on most, for their size. */
  private readonly neighbours: number[][];
  /** By unit: its worth less its margin, which is 0 but for a complex order. */
  private readonly excessEur: Float64Array;

  /** By unit: what `learn` adds to its caution while the centre rejects it, and always. */
  private readonly surprisesEur: Float64Array;
  readonly sparesEur: Float64Array;

  /** `members` are whole families. */
  constructor(
    private readonly day: WholeDay,
    private readonly members: number[],
    respond: Response,
  ) {
    super(day.problem, NEAR_THE_MONEY);
    this.placeOf = new Int32Array(this.problem.units.length).fill(-1);
    this.excessEur = new Float64Array(this.problem.units.length);
    this.surprisesEur = new Float64Array(this.problem.units.length);
    this.sparesEur = new Float64Array(this.problem.units.length);
    members.forEach((unit, place) => {
      this.placeOf[unit] = place;
    });
    const profiles = members.map((unit) => day.profiles[unit]);
    this.pressure = profiles.map((own) => {
      const falls = respond(own);
      const row = new Float64Array(profiles.length);
      for (let place = 0; place < row.length; place++) row[place] = worthAt(profiles[place], falls);
      this.operations += RESPONSE_OPERATIONS * falls.length + profiles.length * own.rows.length;
      return row;
    });
    const sizes = this.pressure.map((row, place) => Math.sqrt(Math.abs(row[place]) + 1e-9));
    this.neighbours = this.pressure.map((row) => {
      const closeness = row.map((value, place) => Math.abs(value) / sizes[place]);
      const least = closeness.toSorted().at(-NEIGHBOURS) ?? 0;
      const nearest = members.filter((_, place) => closeness[place] > least);
      return nearest.length > 0 ? nearest : members;
    });
    this.operations += 40 * members.length ** 2;

    this.recentre();
  }

  /** Takes over the day's ratios, welfare and margins as they now are. */
  recentre(): void {
    const { day, ratios, margins } = this;
    ratios.values.set(day.ratios.values);
    for (const unit of this.members) {
      margins.set(unit, day.profiles[unit].gainEur);
      ratios.touch(unit);
      this.cautionEur[unit] =
        day.cautionEur[unit] + this.sparesEur[unit] + (ratios.values[unit] === 0 ? this.surprisesEur[unit] : 0);
      this.excessEur[unit] = day.worthEur(unit) - margins.values[unit];
    }
    this.trialLossEur = this.lossEur + this.judgeChanges();
    this.gainEur = day.welfareEur - this.welfareEur;
    this.keep();
  }

  /**
   * With the model and the day at the same ratios: where the day shows a loss, the model has overstated a margin. For a
   * newcomer to `centre` that is likely to recur whenever it comes in. Any other unit must have a surplus to spare.
   */
  learn(centre: Float64Array): void {
    const { day } = this;
    for (const unit of day.losers()) {
      if (centre[unit] === 0)
        this.surprisesEur[unit] = Math.max(this.margins.values[unit] - day.margins.values[unit], 0);
      else this.sparesEur[unit] += day.lossOf(unit) / 2;
    }
  }

  worthEur(unit: number): number {
    return this.margins.values[unit] + this.excessEur[unit];
  }

  neighbourOf(unit: number, random: Random): number {
    const own = this.neighbours[this.placeOf[unit]];
    return own[random.below(own.length)];
  }

  neighboursOf(unit: number): number[] {
    return this.neighbours[this.placeOf[unit]];
  }

  clear(): number {
    const { changed, values, before, count } = this.ratios;
    let gainEur = 0;
    for (let k = 0; k < count; k++) {
      const row = this.pressure[this.placeOf[changed[k]]];
      let fallEur = 0;
      for (let l = 0; l < count; l++) fallEur += row[this.placeOf[changed[l]]] * (values[changed[l]] - before[l]);
      gainEur += (values[changed[k]] - before[k]) * (this.worthEur(changed[k]) - fallEur / 2);
    }
    this.operations += 10 + 3 * count * count;
    this.gainEur = gainEur;
    return gainEur;
  }

  /** Only accepted units can lose, so the others' margins wait until the trial is kept. */
  price(): number {
    const { members, margins } = this;
    const { values } = this.ratios;
    for (let place = 0; place < members.length; place++) {
      const unit = members[place];
      if (values[unit] === 0) continue;
      const before = margins.values[unit];
      const after = before - this.fallEur(place);
      const safe = before > this.cautionEur[unit] && after > this.cautionEur[unit] && this.standsAlone(unit);
      if (!safe) margins.set(unit, after);
    }
    this.operations += (2 + this.ratios.count) * members.length;
    this.trialLossEur = this.lossEur + this.judgeChanges();
    return this.trialLossEur;
  }

  override keep(): void {
    const { members, margins } = this;
    for (let place = 0; place < members.length; place++) {
      if (!margins.isChanged(members[place])) margins.values[members[place]] -= this.fallEur(place);
    }
    this.operations += (2 + this.ratios.count) * members.length;
    super.keep();
  }

  /** Whole, and with no relatives to pay. */
  private standsAlone(unit: number): boolean {
    const { families, familyOf } = this.problem;
    return this.ratios.values[unit] === 1 && families[familyOf[unit]].length === 1;
  }

  private fallEur(place: number): number {
    const { changed, values, before, count } = this.ratios;
    let fallEur = 0;
    for (let k = 0; k < count; k++) {
      fallEur += this.pressure[this.placeOf[changed[k]]][place] * (values[changed[k]] - before[k]);
    }
    return fallEur;
  }
}
