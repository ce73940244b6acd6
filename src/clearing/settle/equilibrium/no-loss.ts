// What the no-loss rule demands of the published prices, whatever the volumes within a box. It is a relaxation:
//
// - Where a family's ratios are open, each counts as 1. A child's ratio is at most its parent's, so per unit of ratio
//   a transfer is worth no more to the parent than it costs the child.
// - An open step of a complex order adds at most its margin on the least volume, or on the most.
import { AT_BOUND } from '../../../solver/convex.js';
import type { Box, Entry } from '../../../solver/program.js';
import { energyEntries } from '../../model/balance.js';
import { type AuctionModel, scaled, type Unit } from '../../model/model.js';
import { isAccepted } from '../../model/selection.js';
import { askedEur, columnsOf, energyMwh, familyOf } from '../../pricing/surplus.js';
import { ANY, atMost, MISS_COST, type PriceProgram } from './price-program.js';

/** In EUR/MWh: for rounding errors. */
const LEEWAY = 2e-6;

/** `published` gives the column of each balance row's published price. */
export function addNoLoss(model: AuctionModel, prices: PriceProgram, published: number[], box: Box): void {
  const transfers = new Map<number, Entry[]>();
  model.units.forEach(({ column }, index) => {
    if (isAccepted(box.lower[column])) transfers.set(index, []);
  });
  for (const [child, own] of transfers) {
    for (const parent of model.units[child].parents) {
      const transfer = prices.program.addColumn({ lower: 0, upper: Infinity });
      own.push([transfer, -1]);
      transfers.get(parent)?.push([transfer, 1]);
    }
  }
  const isOpen = (column: number): boolean => box.upper[column] - box.lower[column] > 1e-9;
  const incomeOf = (column: number, size: number): Entry[] =>
    energyEntries(model, column).map(([row, mwh]) => [published[row], size * mwh]);
  const addOpenStep = (unit: Unit, column: number): number => {
    const surplus = prices.program.addColumn({ lower: -Infinity, upper: Infinity });
    const ends = [box.lower[column], box.upper[column]];
    const scale = 1 / Math.max(ends[1], 1);
    const limits = ends.map((mw) => -scale * mw * askedEur(model, unit, column));
    const levels: number[] = ends.map((mw, end) =>
      prices.addCondition(scaled([[surplus, 1], ...incomeOf(column, -mw)], scale), MISS_COST.openStep, () => ({
        range: (values) => (Number(values[column] > ends[0] + AT_BOUND) === end ? [-Infinity, limits[end]] : ANY),
        split: (_, at) => {
          const bounds = levels.map((level, k) => atMost(level, limits[k]));
          const met = bounds.some(({ column: level, upper }) => at[level] <= upper + AT_BOUND);
          return met ? [] : bounds.map((bound) => ({ prices: [bound] }));
        },
      })),
    );
    return surplus;
  };
  for (const [index, entries] of transfers) {
    const unit = model.units[index];
    const openRatios = familyOf(model, index).some((relative) => isOpen(model.units[relative].column));
    let [neededEur, mwh] = [0, 0];
    for (const column of columnsOf(unit)) {
      const size = column === unit.column && openRatios ? 1 : box.upper[column];
      mwh += size * energyMwh(model, column);
      if (column !== unit.column && isOpen(column)) entries.push([addOpenStep(unit, column), 1]);
      else {
        entries.push(...incomeOf(column, size));
        neededEur += size * askedEur(model, unit, column);
      }
    }
    mwh = Math.max(mwh, 1);
    prices.program.addRow(scaled(entries, 1 / mwh), neededEur / mwh - LEEWAY, Infinity);
  }
}
