// Intuitive mode. A period whose positions cannot be split into exchanges from cheap to dear is guarded: its
// constraints also hold with no relief counted, which makes the duals intuitive (see `model/flow-based.ts`).
// That wastes the relief which the exchanges do give, so it is credited back for as long as the period stays intuitive.
// A limit on a zone's net position can still set its price apart; the adverse direction is then closed.
import { AT_BOUND, type Point } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { Lexicographic, type Term } from '../../solver/lexicographic.js';
import type { Box } from '../../solver/program.js';
import { type AuctionModel, flowEntries, type RegionPeriod } from '../model/model.js';
import { addTo } from '../model/ranking.js';
import { adverseExchanges, type Direction } from '../pricing/directions.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';

/** The adverse exchanges that remain, by period. */
export type Unintuitive = Map<RegionPeriod, number[]>;

/** Reroutes the exchanges in `values` away from adverse directions. */
export function reroute(solver: Solver, model: AuctionModel, { values, duals }: Point, imposed: Box): Unintuitive {
  const adverse = adverseExchanges(model, duals);
  const remaining = (): Unintuitive => {
    const periods: Unintuitive = new Map();
    for (const { at, column } of adverse) if (values[column] > 10 * AT_BOUND) addTo(periods, at, column);
    return periods;
  };
  const periods = remaining();
  if (periods.size === 0) return periods;
  const box = { lower: values.slice(), upper: values.slice() };
  const release = (column: number): void => {
    box.lower[column] = imposed.lower[column];
    box.upper[column] = imposed.upper[column];
  };
  for (const { exchanges, constraints } of periods.keys()) {
    for (const own of exchanges) for (const [column] of flowEntries(own)) release(column);
    for (const { noReliefSlack } of constraints) if (noReliefSlack !== undefined) release(noReliefSlack);
  }
  const stages = new Lexicographic(solver, model.program, values, box);
  stages.minimise(adverse.map(({ column }: Direction): Term => ({ column, linear: 1 })));
  values.set(stages.values);
  return remaining();
}

interface Guard {
  /** For each constraint, in MWh; the last entry is in force, and the others are there to step back to. */
  credits: number[][];
  /** Set once a credit has been taken back. */
  final: boolean;
  closed: number[];
}

export class Guards {
  private readonly guards = new Map<RegionPeriod, Guard>();

  constructor(private readonly model: AuctionModel) {}

  get periods(): Set<RegionPeriod> {
    return new Set(this.guards.keys());
  }

  apply(box: Box): void {
    for (const [{ constraints }, { credits, closed }] of this.guards) {
      constraints.forEach(({ slack, noReliefSlack = slack }, k: number): void => {
        const creditedMwh = box.upper[slack] + credits[credits.length - 1][k];
        box.upper[noReliefSlack] = Math.min(box.upper[noReliefSlack], creditedMwh);
      });
      for (const column of closed) box.upper[column] = 0;
    }
  }

  /** Takes the next step for each period: a guard, a credit taken back, or its adverse directions closed. */
  tighten(periods: Unintuitive): void {
    for (const [at, columns] of periods) {
      const guard = this.guards.get(at);
      if (!guard) {
        // A negative margin can only be met by relief, so that much is counted from the start.
        const first = at.constraints.map(({ slack }): number => Math.max(0, -this.model.program.upper[slack]));
        this.guards.set(at, { credits: [first], final: false, closed: [] });
        continue;
      }
      guard.final = true;
      if (guard.credits.length > 1) guard.credits.pop();
      else guard.closed.push(...columns);
    }
  }

  /** Credits the relief that `point` gives, in periods where a guard binds. Returns whether there was any. */
  credit({ values, duals }: Point): boolean {
    let credited = false;
    for (const [{ constraints }, guard] of this.guards) {
      if (guard.final) continue;
      const last = guard.credits[guard.credits.length - 1];
      let gains = false;
      const relief = constraints.map(({ slack, noReliefSlack = slack }, k: number): number => {
        const given = values[noReliefSlack] - values[slack];
        gains ||=
          this.model.program.upper[slack] < Infinity &&
          given > last[k] + 1e-3 &&
          duals[this.model.program.rowOfSlack[noReliefSlack]] < -PRICE_NOISE;
        return given;
      });
      if (gains) guard.credits.push(relief);
      credited ||= gains;
    }
    return credited;
  }
}
