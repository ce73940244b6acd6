// A Metropolis walk over selections, valid or not, that maximises  welfare − weight × losses.
// The weight rises while the walk is among invalid selections and falls while it is among valid ones, so it keeps
// crossing the border between them, where the best results lie (strategic oscillation).
import type { Problem } from '../problem.js';
import type { Random } from '../random.js';
import type { Dispatch } from './dispatch.js';
import { Moves } from './moves.js';

const LEAST_WEIGHT = 0.02;
const MOST_WEIGHT = 1000;
const WEIGHT_STEP = 1.1;
/** The chance that a move takes in one more unit. */
const CHAINING = 0.5;
const LONGEST_CHAIN = 4;
const LEAST_GAIN_EUR = 0.01;

export interface Visited {
  ratios: Float64Array;
  /** As the dispatch counts it. */
  welfareEur: number;
}

export class Metropolis {
  /** The best valid selection since this was last cleared. */
  best: Visited | undefined;
  weight = 1;
  readonly moves: Moves;
  tried = 0;

  constructor(
    private readonly problem: Problem,
    private readonly dispatch: Dispatch,
    private readonly random: Random,
  ) {
    this.moves = new Moves(problem, dispatch, random);
    this.remember();
  }

  /** Tries as many moves as there are `units`, each starting from one of them. */
  sweep(units: readonly number[], temperatureEur: number): void {
    const { dispatch, random } = this;
    for (let k = 0; k < units.length; k++) {
      this.tried++;
      if (this.draw(units[random.below(units.length)]) && this.accepts(temperatureEur * Math.log(random.next()))) {
        dispatch.keep();
        this.remember();
      } else dispatch.drop();
    }
    dispatch.charge(40 * units.length);
    this.weight = dispatch.isValid
      ? Math.max(this.weight / WEIGHT_STEP, LEAST_WEIGHT)
      : Math.min(this.weight * WEIGHT_STEP, MOST_WEIGHT);
  }

  /** Makes the change on trial, whatever it costs. */
  force(): boolean {
    const { dispatch } = this;
    if (dispatch.clear() === -Infinity) {
      dispatch.drop();
      return false;
    }
    dispatch.price();
    dispatch.keep();
    this.remember();
    return true;
  }

  goTo(ratios: Float64Array): boolean {
    const own = this.dispatch.ratios;
    for (let unit = 0; unit < ratios.length; unit++) if (own.values[unit] !== ratios[unit]) own.set(unit, ratios[unit]);
    this.dispatch.charge(ratios.length);
    return this.force();
  }

  /** Goes to whole ratios near these, as far as links and groups allow. Units that are not free stay as they are. */
  roundTo(ratios: Float64Array): void {
    const { dispatch, moves, random, problem } = this;
    for (const unit of [...ratios.keys()].sort((a, b) => ratios[a] - ratios[b])) {
      const { minRatio } = problem.units[unit];
      const ratio =
        ratios[unit] >= minRatio ? Math.min(ratios[unit], 1) : random.next() * minRatio < ratios[unit] ? minRatio : 0;
      if (Math.abs(ratio - dispatch.ratios.values[unit]) < 1e-6) continue;
      if (moves.set(unit, ratio)) this.force();
      else dispatch.drop();
    }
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
    const { dispatch, weight } = this;
    const { ratios } = dispatch;
    const neededEur = leastGainEur - weight * dispatch.lossEur;
    let mostGainEur = 0;
    for (let k = 0; k < ratios.count; k++) {
      const unit = ratios.changed[k];
      mostGainEur += (ratios.values[unit] - ratios.before[k]) * dispatch.worthEur(unit);
    }
    if (mostGainEur < neededEur) return false;
    const gainEur = dispatch.clear();
    return gainEur >= neededEur && gainEur - weight * dispatch.price() >= neededEur;
  }

  private remember(): void {
    const { welfareEur, isValid, ratios } = this.dispatch;
    if (!isValid || welfareEur < (this.best?.welfareEur ?? -Infinity) + LEAST_GAIN_EUR) return;
    this.best = { ratios: ratios.values.slice(), welfareEur };
  }
}
