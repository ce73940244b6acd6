// The largest volume along an hour's merit order that pays for itself: its last bid is no lower than the mean of the
// zones' prices, weighted by that volume. Just beyond it the next bid is lower, so there the imbalance is 0.
//
// That mean need not rise with the volume, since the weights shift. But more demand lowers no zone's price, so the prices
// of a smaller volume show how far up another could still pay. Where a network breaks that, the volume found still
// balances, and may not be the largest.
import type { NationalHour } from '../../model/model.js';

/** A jump in a price is located this closely, so that pricing sees both of its sides. */
const FINEST_MW = 2e-8;
/** In EUR/MWh: what the duals of a trial may be off by. */
const DUAL_NOISE = 1e-7;
/** After this many trials it only narrows down the best that it has. */
const PATIENT_TRIALS = 120;

/** Its lists go by the hour's `demands`. */
export interface Trial {
  mw: number;
  /** The least that the volume allows. */
  prices: number[];
  servedMw: number[];
  /** Whether the zone got less than it asked for. */
  short: boolean[];
}

export class Scan {
  /** The volume to try next, or the answer once `done`. */
  mw: number;
  done = false;
  /** Ascending. */
  private trials: Trial[] = [];
  private count = 0;
  private leapt = false;

  constructor(
    private readonly hour: NationalHour,
    guessMw: number,
  ) {
    this.mw = Math.min(Math.max(guessMw, 0), hour.totalMw);
  }

  learn(trial: Trial): void {
    this.trials = [...this.trials, trial].sort((a, b) => a.mw - b.mw);
    if (++this.count > PATIENT_TRIALS) this.trials.length = Math.min(this.trials.length, this.bestPlace + 2);
    const finestMw = Math.max(FINEST_MW, 1e-15 * this.hour.totalMw);
    for (let k = this.trials.length - 1; k >= 0; k--) {
      const [own, above] = [this.trials[k], this.trials.at(k + 1)];
      const reachMw = this.reachMw(own, above?.mw ?? this.hour.totalMw);
      const pays = this.pays(own);
      if (reachMw > own.mw + finestMw && (pays || this.count <= PATIENT_TRIALS)) {
        // Where prices stay as they are the reach is the answer. Halving in between keeps the worst case short.
        this.leapt = !this.leapt && reachMw < (above?.mw ?? Infinity) - finestMw;
        this.mw = this.leapt ? reachMw : (own.mw + reachMw) / 2;
        return;
      }
      if (!pays) continue;
      [this.mw, this.done] = [own.mw, true];
      return;
    }
    this.mw = 0;
  }

  private get bestPlace(): number {
    return this.trials.findLastIndex((trial) => this.pays(trial));
  }

  private pays({ mw, prices, servedMw }: Trial): boolean {
    const { price } = this.hour.ranks.find(({ endMw }) => endMw >= mw) ?? this.hour.ranks[0];
    return mw === 0 || servedMw.reduce((eur, own, k) => eur + own * (price + DUAL_NOISE - prices[k]), 0) >= 0;
  }

  /** The largest volume up to `mostMw` that would pay at a trial's prices. A zone that is short gets no more. */
  private reachMw({ mw: fromMw, prices, servedMw, short }: Trial, mostMw: number): number {
    for (const { price, startMw, endMw, beforeMw, mw } of this.hour.ranks.toReversed()) {
      if (startMw >= mostMw) continue;
      if (endMw <= fromMw) break;
      const gainEur = (atMw: number): number => {
        const share = (atMw - startMw) / (endMw - startMw);
        const zoneMw = (k: number): number => (short[k] ? servedMw[k] : beforeMw[k] + share * mw[k]);
        return prices.reduce((eur, own, k) => eur + zoneMw(k) * (price + DUAL_NOISE / 1000 - own), 0);
      };
      const [lowMw, highMw] = [Math.max(startMw, fromMw), Math.min(endMw, mostMw)];
      const [lowEur, highEur] = [gainEur(lowMw), gainEur(highMw)];
      if (highEur >= 0) return highMw;
      if (lowEur > 0) return lowMw + ((highMw - lowMw) * lowEur) / (lowEur - highEur);
    }
    return fromMw;
  }
}
