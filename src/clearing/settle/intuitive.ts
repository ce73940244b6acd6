// A period is intuitive when its positions split into exchanges from cheap to dear. Where `tolls.ts` cannot bring that
// about, the period is guarded: its constraints also hold with no relief counted, which makes the duals intuitive (see
// `network/flow-based.ts`). A limit on a zone's net position can still set its price apart; the direction is then closed.
import { AT_BOUND } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { Lexicographic } from '../../solver/lexicographic.js';
import type { Box, Point } from '../../solver/program.js';
import { type AuctionModel, flowEntries, type RegionPeriod } from '../model/model.js';
import { addTo } from '../model/ranking.js';
import { adverseExchanges, type Direction, marginMwh } from '../pricing/directions.js';

/** The adverse exchanges that remain, by period. */
export type Unintuitive = Map<RegionPeriod, number[]>;

export function flows({ column }: Direction, values: Float64Array): boolean {
  return values[column] > 10 * AT_BOUND;
}

/** Reroutes the exchanges in `values` away from adverse directions. */
export function reroute(solver: Solver, model: AuctionModel, { values, duals }: Point, imposed: Box): Unintuitive {
  const adverse = adverseExchanges(model, duals);
  const remaining = (): Unintuitive => {
    const periods: Unintuitive = new Map();
    for (const direction of adverse) if (flows(direction, values)) addTo(periods, direction.at, direction.column);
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
  stages.minimise(adverse.map(({ column }) => ({ column, linear: 1 })));
  values.set(stages.values);
  return remaining();
}

export class Guards {
  /** By guarded period, its closed directions. */
  private readonly closed = new Map<RegionPeriod, number[]>();

  constructor(private readonly model: AuctionModel) {}

  get size(): number {
    return this.closed.size;
  }

  get columns(): number[] {
    return [...this.closed.keys()].flatMap(({ exchanges }) => exchanges.map(({ forward }) => forward));
  }

  apply(box: Box): void {
    for (const [at, closed] of this.closed) {
      at.constraints.forEach(({ slack, noReliefSlack = slack }, k) => {
        // A negative margin can only be met by relief, so that much is counted.
        box.upper[noReliefSlack] = Math.min(box.upper[noReliefSlack], Math.max(0, marginMwh(this.model, at, k)));
      });
      for (const column of closed) box.upper[column] = 0;
    }
  }

  /** Takes the next step in a period: a guard, or its adverse directions closed. */
  tighten(at: RegionPeriod, adverse: number[]): void {
    this.closed.set(at, this.closed.get(at)?.concat(adverse) ?? []);
  }
}
