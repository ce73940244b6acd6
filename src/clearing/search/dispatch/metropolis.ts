// A Metropolis walk over selections, valid or not, that maximises  welfare − weight × losses.
// The weight rises while the walk is among invalid selections and falls while it is among valid ones, so it keeps
// crossing the border between them, where the best results lie (strategic oscillation). Where even the greatest weight
// leaves a loss, the walk is in a local minimum of losses, and those that persist count ever more (the breakout method).
import type { Solver } from '../../../solver/highs.js';
import type { Random } from '../random.js';
import { Moves } from './moves.js';
import { NOISE_EUR, type Valuation } from './valuation.js';

const LEAST_WEIGHT = 0.02;
const MOST_WEIGHT = 20;
const SEVERITY = { rise: 1.04, fall: 0.99 };
const REPAIR_WEIGHT = 1000;
const WEIGHT_STEP = 1.06;
const MOVES_PER_WEIGHT = 100;
/** The chance that a move takes in one more unit. */
const CHAINING = 0.5;
/** The chance that a move starts at or near a loser, while there is one. */
const AIMED = 0.1;
const LONGEST_CHAIN = 4;
/** The share of a newcomer's loss at the present prices that a move is taken to leave, and how often one is cleared anyway. */
const LASTING_LOSS = 0.6;
const LONG_SHOTS = 0.05;
const LEAST_GAIN_EUR = 0.01;

export interface Visited {
  ratios: Float64Array;
  /** As the valuation counts it. */
  welfareEur: number;
}

export class Metropolis {
  /** The best valid selection since this was last cleared. */
  best: Visited | undefined;
  weight = 1;
  readonly moves: Moves;
  tried = 0;

  constructor(
    private readonly valuation: Valuation,
    private readonly random: Random,
    private readonly solver: Solver,
  ) {
    this.moves = new Moves(valuation, random);
    this.remember();
  }

  /** Lowers the temperature geometrically, over `work` or `sweeps` moves for each unit, whichever runs out first. */
  cool(units: readonly number[], [fromEur, toEur]: [number, number], work: number, sweeps: number): void {
    const [firstWork, firstMove] = [this.valuation.work, this.tried];
    for (let progress = 0; progress < 1 && units.length > 0; ) {
      this.solver.watcher.checkpoint();
      this.walk(units, fromEur * (toEur / fromEur) ** progress);
      progress = Math.max(
        (this.valuation.work - firstWork) / Math.max(work, 1),
        (this.tried - firstMove) / (sweeps * units.length),
      );
    }
  }

  /** Tries a few moves, each starting from one of `units`, and then adjusts the weight. */
  private walk(units: readonly number[], temperatureEur: number): void {
    const { valuation, random } = this;
    const losers = valuation.losers();
    for (let k = 0; k < MOVES_PER_WEIGHT; k++) {
      const aimed = losers.length > 0 && random.next() < AIMED;
      this.attempt(aimed ? this.near(losers) : units[random.below(units.length)], temperatureEur);
    }
    valuation.charge(30 * MOVES_PER_WEIGHT);
    valuation.reweigh(this.weight === MOST_WEIGHT ? SEVERITY.rise : 1, SEVERITY.fall);
    this.weight = valuation.isValid
      ? Math.max(this.weight / WEIGHT_STEP, LEAST_WEIGHT)
      : Math.min(this.weight * WEIGHT_STEP, MOST_WEIGHT);
  }

  /** Descends toward a valid selection by at most `moves` moves among the losers and their neighbours. */
  repair(moves: number): void {
    const { valuation } = this;
    this.weight = 1;
    for (let k = 0; k < moves && !valuation.isValid; k++) {
      const losers = valuation.losers();
      if (losers.length === 0) return;
      this.weight *= REPAIR_WEIGHT ** (1 / moves);
      this.attempt(this.near(losers), 0);
    }
  }

  /** Rejects the worst loser again and again, as the dive does, for as long as the walk is ahead of its best. */
  rejectLosers(): void {
    const { valuation, moves } = this;
    while (!valuation.isValid && valuation.welfareEur > (this.best?.welfareEur ?? -Infinity)) {
      this.solver.watcher.checkpoint();
      const perMwh = (unit: number): number => valuation.lossOf(unit) / (valuation.energyMwh[unit] + 1);
      const [worst] = valuation
        .losers()
        .filter((unit) => moves.free[unit])
        .sort((a, b) => perMwh(b) - perMwh(a));
      if (worst !== undefined && moves.set(worst, 0) && this.force()) continue;
      valuation.drop();
      return;
    }
  }

  private near(losers: number[]): number {
    const loser = losers[this.random.below(losers.length)];
    return this.random.next() < 0.4 ? loser : this.valuation.neighbourOf(loser, this.random);
  }

  private attempt(first: number, temperatureEur: number): void {
    const { valuation } = this;
    this.tried++;
    if (first >= 0 && this.draw(first) && this.accepts(temperatureEur * Math.log(this.random.next()))) {
      valuation.keep();
      this.remember();
    } else valuation.drop();
  }

  /** Changes these units together, if that gains welfare and leaves no loss. */
  improveBy(units: readonly number[]): void {
    const { valuation, moves } = this;
    this.tried++;
    valuation.charge(20);
    const gains = units.every((unit) => moves.change(unit)) && valuation.mostGainEur() > LEAST_GAIN_EUR;
    if (gains && valuation.clear() > LEAST_GAIN_EUR && valuation.price() < NOISE_EUR) {
      valuation.keep();
      this.remember();
    } else valuation.drop();
  }

  /** Lets the others settle around a unit that may not change meanwhile. */
  holding(unit: number, firstWeight: number, settle: () => void): void {
    this.weight = firstWeight;
    this.moves.free[unit] = 0;
    settle();
    this.moves.free[unit] = 1;
  }

  /** Makes the change on trial, whatever it costs. */
  force(): boolean {
    const { valuation } = this;
    if (valuation.clear() === -Infinity) {
      valuation.drop();
      return false;
    }
    valuation.price();
    valuation.keep();
    this.remember();
    return true;
  }

  goTo(ratios: Float64Array): boolean {
    const own = this.valuation.ratios;
    for (let unit = 0; unit < ratios.length; unit++) if (own.values[unit] !== ratios[unit]) own.set(unit, ratios[unit]);
    this.valuation.charge(ratios.length);
    return this.force();
  }

  /** Goes to whole ratios near these, as far as links and groups allow. Units that are not free stay as they are.
   * `inOneTrial` spares a slow valuation, but then one unit that cannot follow stops them all.
   */
  roundTo(ratios: Float64Array, inOneTrial: boolean = false): void {
    const { valuation, moves, random } = this;
    for (const unit of [...ratios.keys()].sort((a, b) => ratios[a] - ratios[b])) {
      const { minRatio } = valuation.problem.units[unit];
      const ratio =
        ratios[unit] >= minRatio ? Math.min(ratios[unit], 1) : random.next() * minRatio < ratios[unit] ? minRatio : 0;
      if (Math.abs(ratio - valuation.ratios.values[unit]) < 1e-6) continue;
      const followed = moves.set(unit, ratio);
      if (inOneTrial) continue;
      if (followed) this.force();
      else valuation.drop();
    }
    if (inOneTrial) this.force();
  }

  private draw(first: number): boolean {
    const { moves, random } = this;
    if (!moves.change(first)) return false;
    for (let length = 1, last = first; length < LONGEST_CHAIN && random.next() < CHAINING; length++) {
      last = moves.partnerOf(random.next() < 0.5 ? first : last);
      if (last < 0) break;
      if (!moves.change(last)) return false;
    }
    return true;
  }

  /** Each test is dearer than the one before, and most moves fail the first. */
  private accepts(leastGainEur: number): boolean {
    const { valuation, weight } = this;
    const neededEur = leastGainEur - weight * valuation.lossEur;
    const mostGainEur = valuation.mostGainEur();
    if (mostGainEur < neededEur) return false;
    const likelyGainEur = mostGainEur - weight * LASTING_LOSS * valuation.newcomersLossEur();
    if (likelyGainEur < neededEur && this.random.next() > LONG_SHOTS) return false;
    const gainEur = valuation.clear();
    return gainEur >= neededEur && gainEur - weight * valuation.price() >= neededEur;
  }

  private remember(): void {
    const { welfareEur, isValid, ratios } = this.valuation;
    if (!isValid || welfareEur < (this.best?.welfareEur ?? -Infinity) + LEAST_GAIN_EUR) return;
    this.best = { ratios: ratios.values.slice(), welfareEur };
  }
}
