// Long-term allocations make a region's domain the convex hull of the flow-based one and the rights that were sold:
//
//   position = y + Σ f out − Σ f in        Σ PTDF × y ≤ α × (RAM − preload)        0 ≤ α ≤ 1
//   −(1 − α) × backward ≤ f ≤ (1 − α) × forward
//
// α = 0 with no exchange is always a solution, so such a region forces none.
import { hoursOf } from '../../market/calendar.js';
import type { Allocation, Region } from '../../market/market.js';
import type { RegionResult } from '../../market/result.js';
import { clamp, type Entry, LAZY, type Program } from '../../solver/program.js';
import type { AuctionModel, RegionPeriod } from '../model/model.js';
import { round } from '../publish/round.js';

/** α's column runs up to this, so that its coefficients are of a PTDF's size and its tolerances are those of a MW. */
export const ALPHA_SCALE = 1000;

export function addAllocations(
  program: Program,
  { mtu }: Region,
  allocations: Allocation[],
  period: number,
): RegionPeriod['longTerm'] {
  const hours = hoursOf(mtu);
  const alpha = program.addColumn({ lower: 0, upper: ALPHA_SCALE });
  const flows = allocations.map(({ forwardMw, backwardMw }) => {
    const flow = program.addColumn({ lower: 0 - backwardMw[period], upper: forwardMw[period] });
    for (const [sign, mw] of [
      [1, forwardMw[period]],
      [-1, backwardMw[period]],
    ]) {
      const entries: Entry[] = [
        [alpha, (hours * mw) / ALPHA_SCALE],
        [flow, sign * hours],
      ];
      if (mw > 0) program.addRow(entries, -Infinity, hours * mw, LAZY);
    }
    return flow;
  });
  return { alpha, flows };
}

/** What a zone sends over the allocations. */
export function sentEntries({ longTerm: allocations = [] }: Region, { longTerm }: RegionPeriod, zone: number): Entry[] {
  return (longTerm?.flows ?? []).flatMap((column, k): Entry[] => {
    const sign = Number(allocations[k].from === zone) - Number(allocations[k].to === zone);
    return sign === 0 ? [] : [[column, sign]];
  });
}

/** y and f may cancel out, and then y is as large as f. */
export function allocatedMw({ longTerm = [] }: Region): number {
  return longTerm.reduce((sum, { forwardMw, backwardMw }) => sum + Math.max(...forwardMw, ...backwardMw), 0);
}

export function publishAllocations(
  { market, regions }: AuctionModel,
  index: number,
  values: Float64Array,
): Pick<RegionResult, 'alpha' | 'longTerm'> {
  const { longTerm: allocations } = market.regions[index];
  if (!allocations) return {};
  const periods = regions[index].flatMap(({ longTerm }) => longTerm ?? []);
  return {
    alpha: periods.map(({ alpha }) => round(clamp(values[alpha] / ALPHA_SCALE, 0, 1), 1e9)),
    longTerm: allocations.map(({ from, to }, k) => ({
      from: market.zones[from].id,
      to: market.zones[to].id,
      flow: periods.map(({ flows }) => round(values[flows[k]])),
    })),
  };
}
