// A `local` zone does not export while it is curtailed: either it has no exports, or its price-taking volume is served
// in full. Barring exports comes first, and the other branch is kept for `settle.ts` to try.
//
// A bar that binds shows the zone's lines another price than its orders. Where a block or a complex order could move, and
// so answers to that price, the bar gives way to the least floor under the served volume that stops the exports.
import { AT_BOUND } from '../../solver/convex.js';
import type { Box } from '../../solver/program.js';
import { energyEntries } from '../model/balance.js';
import type { AuctionModel, PriceTaker } from '../model/model.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import { columnsOf } from '../pricing/surplus.js';
import { exportsWhileCurtailed, isCurtailed } from '../ties/restricted.js';

/** No exports; served in full so that it may export; or a floor in MW. */
export type Bars = Map<PriceTaker, 'no-export' | 'exporter' | number>;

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

  get columns(): number[] {
    return [...this.bars.keys()].map(({ column }) => column);
  }

  apply(box: Box): void {
    for (const [{ column, volumeMw, exportSlack = -1 }, bar] of this.bars) {
      if (bar === 'no-export') box.lower[exportSlack] = 0;
      else box.lower[column] = Math.max(box.lower[column], bar === 'exporter' ? volumeMw : bar);
    }
  }

  /** Whether a zone that was served in order to export imports instead. That case belongs to the other branch. */
  isStrayed(values: Float64Array): boolean {
    return [...this.bars].some(
      ([{ exportSlack = -1 }, bar]) => bar === 'exporter' && values[exportSlack] > 10 * AT_BOUND,
    );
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
        if (bar === undefined) this.alternatives.push(new Map(bars).set(taker, 'exporter'));
        bars.set(taker, bar === undefined ? 'no-export' : Math.min(volumeMw, values[column] - values[exportSlack]));
      }
      changed ||= bars.get(taker) !== bar;
    }
    return changed;
  }

  /** Turns each bar that keeps such an order from the lines' price into a floor. Returns whether there was any. */
  replaceBinding(values: Float64Array, duals: Float64Array, box: Box): boolean {
    const { rowOfSlack } = this.model.program;
    const binding = [...this.bars].filter(
      ([{ exportSlack = -1 }, bar]) => bar === 'no-export' && Math.abs(duals[rowOfSlack[exportSlack]]) > PRICE_NOISE,
    );
    if (binding.length === 0) return false;
    const { model } = this;
    const open = model.units.flatMap(columnsOf).filter((column) => box.lower[column] < box.upper[column]);
    const rows = new Set(open.flatMap((column) => energyEntries(model, column).map(([row]) => row)));
    const replaced = binding.filter(([{ zone, period }]) => rows.has(model.firstBalanceRow[zone] + period));
    for (const [taker] of replaced) this.bars.set(taker, values[taker.column]);
    return replaced.length > 0;
  }
}
