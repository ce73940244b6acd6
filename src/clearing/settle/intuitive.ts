// Intuitive mode. A period whose positions cannot be split into exchanges from cheap to dear is guarded: its
// constraints also hold with no relief counted, which makes the duals intuitive (see `model/flow-based.ts`).
// That wastes the relief which the exchanges do give, so it is credited back for as long as the period stays intuitive.
import type { Region } from '../../market/market.js';
import { AT_BOUND, type Point } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { Lexicographic, type Term } from '../../solver/lexicographic.js';
import type { Box } from '../../solver/program.js';
import { meanOver, rowsUnder } from '../model/balance.js';
import { type AuctionModel, flowEntries, type RegionPeriod } from '../model/model.js';
import { PRICE_NOISE } from '../pricing/prices.js';

export interface Adverse {
  at: RegionPeriod;
  column: number;
}

/** The directions of intuitive borders that lead from dear to cheap. */
export function adverseExchanges(model: AuctionModel, duals: Float64Array): Adverse[] {
  const adverse: Adverse[] = [];
  model.market.regions.forEach(({ mtu, borders }: Region, index: number): void => {
    model.regions[index].forEach((at: RegionPeriod, period: number): void => {
      const priceOf = (zone: number): number => meanOver(rowsUnder(model, zone, mtu, period), duals);
      at.exchanges.forEach(({ forward, backward }, border: number): void => {
        const spread = priceOf(borders[border].to) - priceOf(borders[border].from);
        if (backward === undefined || Math.abs(spread) <= PRICE_NOISE) return;
        adverse.push({ at, column: spread < 0 ? forward : backward });
      });
    });
  });
  return adverse;
}

/** Reroutes the exchanges in `values` away from adverse directions. Returns the periods where some remain. */
export function reroute(
  solver: Solver,
  model: AuctionModel,
  { values, duals }: Point,
  imposed: Box,
): Set<RegionPeriod> {
  const adverse = adverseExchanges(model, duals);
  const remaining = (): Adverse[] => adverse.filter(({ column }: Adverse): boolean => values[column] > 10 * AT_BOUND);
  const periods = new Set(remaining().map(({ at }: Adverse): RegionPeriod => at));
  if (periods.size === 0) return periods;
  const box = { lower: values.slice(), upper: values.slice() };
  for (const { exchanges, constraints } of periods) {
    const slacks = constraints.flatMap(({ noReliefSlack }): number[] =>
      noReliefSlack === undefined ? [] : [noReliefSlack],
    );
    for (const column of exchanges.flatMap((own): number[] => flowEntries(own).map(([j]) => j)).concat(slacks)) {
      box.lower[column] = imposed.lower[column];
      box.upper[column] = imposed.upper[column];
    }
  }
  const stages = new Lexicographic(solver, model.program, values, box);
  stages.minimise(adverse.map(({ column }: Adverse): Term => ({ column, linear: 1 })));
  values.set(stages.values);
  return new Set(remaining().map(({ at }: Adverse): RegionPeriod => at));
}

interface Guard {
  /** For each constraint, in MWh; the last entry is in force, and the others are there to step back to. */
  credits: number[][];
  closed: boolean;
}

export class Guards {
  private readonly guards = new Map<RegionPeriod, Guard>();

  constructor(private readonly model: AuctionModel) {}

  get size(): number {
    return this.guards.size;
  }

  apply(box: Box): void {
    for (const [{ constraints }, { credits }] of this.guards) {
      constraints.forEach(({ slack, noReliefSlack }, k: number): void => {
        if (noReliefSlack !== undefined) box.upper[noReliefSlack] = box.upper[slack] + credits[credits.length - 1][k];
      });
    }
  }

  /** Guards each of the periods, or takes back its last credit. False when nothing is left to try for one. */
  tighten(periods: Set<RegionPeriod>): boolean {
    for (const at of periods) {
      const guard = this.guards.get(at);
      if (guard?.credits.length === 1) return false;
      guard?.credits.pop();
      // A negative margin can only be met by relief, so that much is counted from the start.
      const first = at.constraints.map(({ slack }): number => Math.max(0, -this.model.program.upper[slack]));
      this.guards.set(at, guard ? { ...guard, closed: true } : { credits: [first], closed: false });
    }
    return true;
  }

  /** Credits the relief that `point` gives, in periods where a guard binds. Returns whether there was any. */
  credit({ values, duals }: Point): boolean {
    let credited = false;
    for (const [{ constraints }, guard] of this.guards) {
      if (guard.closed) continue;
      const last = guard.credits[guard.credits.length - 1];
      let gains = false;
      const relief = constraints.map(({ slack, noReliefSlack = slack }, k: number): number => {
        const given = values[noReliefSlack] - values[slack];
        gains ||= given > last[k] + 1e-3 && duals[this.model.program.rowOfSlack[noReliefSlack]] < -PRICE_NOISE;
        return given;
      });
      if (gains) guard.credits.push(relief);
      credited ||= gains;
    }
    return credited;
  }
}
