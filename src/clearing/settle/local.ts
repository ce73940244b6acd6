// A `local` zone does not export while it is curtailed: either it has no exports, or its price-taking volume is served
// in full. Barring exports comes first, and the other branch is kept for `settle.ts` to try.
//
// A bar that binds would show the zone's lines another price than its orders. It then gives way to the least floor under
// the served volume that stops the exports, at which both see one price beyond the limit.
import type { Box } from '../../solver/program.js';
import type { AuctionModel, PriceTaker } from '../model/model.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import { exportsWhileCurtailed, isCurtailed } from '../ties/restricted.js';

/** No exports, or a floor in MW. */
export type Bars = Map<PriceTaker, 'no-export' | number>;

export class LocalBars {
  /** The branches that were not taken. */
  readonly alternatives: Bars[] = [];
  private readonly bars: Bars;

  constructor(
    private readonly model: AuctionModel,
    start: Bars,
  ) {
    this.bars = new Map(start);
  }

  get size(): number {
    return this.bars.size;
  }

  apply(box: Box): void {
    for (const [{ column, exportSlack = -1 }, bar] of this.bars) {
      if (bar === 'no-export') box.lower[exportSlack] = 0;
      else box.lower[column] = Math.max(box.lower[column], bar);
    }
  }

  /** Returns whether any bar changed. */
  revise(values: Float64Array): boolean {
    const { bars } = this;
    let changed = false;
    for (const taker of this.model.takers) {
      const { column, volumeMw, exportSlack } = taker;
      if (exportSlack === undefined) continue;
      const bar = bars.get(taker);
      if (bar === 'no-export') {
        // With its curtailment ended, the bar may be holding back spare energy.
        if (!isCurtailed(taker, values)) bars.set(taker, volumeMw);
      } else if (exportsWhileCurtailed(taker, values)) {
        if (bar === undefined) this.alternatives.push(new Map(bars).set(taker, volumeMw));
        bars.set(taker, bar === undefined ? 'no-export' : Math.min(volumeMw, values[column] - values[exportSlack]));
      }
      changed ||= bars.get(taker) !== bar;
    }
    return changed;
  }

  /** Turns each bar that has a price of its own into a floor. Returns whether there was any. */
  replaceBinding(values: Float64Array, duals: Float64Array): boolean {
    const { rowOfSlack } = this.model.program;
    const binding = [...this.bars].filter(
      ([{ exportSlack = -1 }, bar]) => bar === 'no-export' && Math.abs(duals[rowOfSlack[exportSlack]]) > PRICE_NOISE,
    );
    for (const [taker] of binding) this.bars.set(taker, values[taker.column]);
    return binding.length > 0;
  }
}
